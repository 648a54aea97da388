//! The C functions of each routine and its entry, around their steps.

use super::steps::{value, variable};
use super::text::{TagNames, array};
use crate::code::{Code, Step, Variable};
use crate::plan::{Plans, Table, Tag};

pub(super) fn routines(plans: &Plans, names: &TagNames, trace: bool) -> String {
    let table = |(index, table): (usize, &Table)| {
        array("MAYBE_UNUSED uint32_t", &format!("table{index}"), table.words())
    };
    let tables: String = plans.tables.iter().enumerate().map(table).collect();
    let (mut prototypes, mut bodies) = (String::new(), String::new());
    for tag in plans.routines() {
        let result = plans.kind(tag).returned.map_or("int64_t", |_| "Output");
        let routine = Function { plans, names, trace, code: Code::routine(plans, tag) };
        let head = routine.head(result, "run", tag);
        // A view or a family has no entry, and each call of it may have been settled at compile time.
        prototypes += &format!("{head} MAYBE_UNUSED;\n");
        let is_call = |step: &Step| matches!(step, Step::Call { .. } | Step::TailCall { .. });
        bodies += &format!("\n{head} {}", routine.body(routine.code.steps.iter().any(is_call)));
    }
    for tag in plans.owners() {
        let code = Code::whole_entry(plans, tag).unwrap_or_else(|| Code::entry(plans, tag));
        let entry = Function { plans, names, trace, code };
        bodies += &format!("\n{} {}", entry.head("int64_t", "enter", tag), entry.body(false));
    }
    let entry = |tag: Tag| match plans.kind(tag).cases.as_slice() {
        [] => "    interpret,\n".to_owned(),
        _ => format!("    enter_{},\n", &names[tag]),
    };
    format!(
        "/* The rules. A symbol's function takes the fuel, the word that faces it and, for each\n   \
         auxiliary port, the word there or the place to write one. It gives the fuel back,\n   \
         and may return its one output with it. Its entry takes a pair from the stack. */\n\n\
         {tables}{prototypes}{bodies}\nstatic Entry *const entries[MARK] = {{\n    interpret,\n{}    wake,\n}};\n",
        plans.all_tags().map(entry).collect::<String>()
    )
}

pub(super) struct Function<'a> {
    pub(super) plans: &'a Plans,
    pub(super) names: &'a TagNames,
    pub(super) trace: bool,
    pub(super) code: Code,
}

impl Function<'_> {
    fn head(&self, result: &str, prefix: &str, tag: Tag) -> String {
        let parameter = |&own| format!(", Word {}", value(own));
        let parameters: String = self.code.parameters.iter().map(parameter).collect();
        format!("static {result} {prefix}_{}(int64_t fuel{parameters})", &self.names[tag])
    }

    fn body(&self, checks_stack: bool) -> String {
        let Code { steps, holder, variable_count, .. } = &self.code;
        let values = steps.iter().filter_map(|step| match step {
            Step::Let(to, _) => Some(value(*to)),
            _ => None,
        });
        let variables = (0..*variable_count).map(|own| variable(Variable::new(own)) + " = 0");
        let declared: Vec<String> = values.chain(variables).collect();
        // A family that only makes tail calls never sets its result.
        let mut lines = Vec::from_iter(
            (!declared.is_empty()).then(|| format!("MAYBE_UNUSED Word {};", declared.join(", "))),
        );
        lines.extend(checks_stack.then(|| "CHECK_STACK();".to_owned()));
        lines.extend(holder.map(|place| format!("*block_at({}) = v0;", value(place))));
        let repeats = steps.iter().any(|step| matches!(step, Step::Repeat(_)));
        lines.push(if repeats { "again:;" } else { "(void)v0;" }.to_owned());
        lines.extend(steps.iter().map(|step| self.statement(step)));
        format!("{{\n{}}}\n", lines.iter().map(|line| format!("    {line}\n")).collect::<String>())
    }
}
