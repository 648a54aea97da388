//! The C function of each routine, around its steps.

use super::steps::{value, variable};
use super::text::TagNames;
use crate::code::{Code, Step, Value, Variable};
use crate::plan::{Plans, Tag};

pub(super) fn routines(plans: &Plans, names: &TagNames, trace: bool) -> String {
    let routines = || plans.routines().map(|tag| Routine { plans, names, tag, trace });
    let prototypes: String = routines().map(|routine| routine.prototype() + ";\n").collect();
    let bodies: String = routines()
        .map(|routine| format!("\n{}\n{}", routine.definition(), routine.entry()))
        .collect();
    let entry = |tag: Tag| match plans.kind(tag).cases.as_slice() {
        [] => "    interpret,\n".to_owned(),
        _ => format!("    enter_{},\n", &names[tag]),
    };
    format!(
        "/* The rules. A symbol's function takes the fuel, the word that faces it and, for each\n   \
         auxiliary port, the word there or the place to write one. It gives the fuel back,\n   \
         and may return its one output with it. */\n\n\
         {prototypes}{bodies}\nstatic void (*const entries[])(Word, Word) = {{\n    interpret,\n{}    wake,\n}};\n",
        plans.all_tags().map(entry).collect::<String>()
    )
}

pub(super) struct Routine<'a> {
    pub(super) plans: &'a Plans,
    pub(super) names: &'a TagNames,
    tag: Tag,
    pub(super) trace: bool,
}

impl Routine<'_> {
    /// The facing word, and then those of the auxiliary ports.
    pub(super) fn parameters(&self) -> impl Iterator<Item = Value> {
        let ports = self.plans.kind(self.tag).parameters().map(|port| 1 + port);
        std::iter::once(0).chain(ports).map(Value::new)
    }

    fn prototype(&self) -> String {
        let result = self.plans.kind(self.tag).returned.map_or("int64_t", |_| "Output");
        let parameters: String =
            self.parameters().map(|own| format!(", Word {}", value(own))).collect();
        format!("static {result} run_{}(int64_t fuel{parameters})", &self.names[self.tag])
    }

    /// The way in from the stack of pairs.
    fn entry(&self) -> String {
        let (own, kind) = (&self.names[self.tag], self.plans.kind(self.tag));
        let declaration = |port: usize| match kind.is_output[port] && kind.returned.is_none() {
            true => format!("Word v{port} = fields(node)[{port}], out{port};"),
            false => format!("Word v{port} = fields(node)[{port}];"),
        };
        let mut lines: Vec<String> = (0..kind.arity()).map(declaration).collect();
        lines.push(match kind.arity() {
            0 => "(void)node;".to_owned(),
            arity => format!("release({arity}, fields(node));"),
        });
        let argument = |port: usize| match kind.is_output[port] {
            true => format!(", address(&out{port})"),
            false => format!(", v{port}"),
        };
        let arguments: String = kind.parameters().map(argument).collect();
        let call = format!("run_{own}(counter, facing{arguments})");
        if let Some(port) = kind.returned {
            lines.push(format!("Output out = {call};"));
            lines.push(format!("counter = out.fuel, link_words(out.word, v{port});"));
        } else {
            lines.push(format!("counter = {call};"));
            lines.extend(kind.outputs().map(|port| format!("link_words(out{port}, v{port});")));
        }
        format!("static void enter_{own}(Word node, Word facing) {{\n{}}}\n", indented(&lines))
    }

    fn definition(&self) -> String {
        let code = Code::new(self.plans, self.tag);
        let values = code.steps.iter().filter_map(|step| match step {
            Step::Let(to, _) => Some(value(*to)),
            _ => None,
        });
        let variables = (0..code.variable_count).map(|own| variable(Variable::new(own)) + " = 0");
        let declared: Vec<String> = values.chain(variables).collect();
        let mut lines = Vec::from_iter(
            (!declared.is_empty()).then(|| format!("Word {};", declared.join(", "))),
        );
        let is_call = |step: &Step| matches!(step, Step::Call { .. } | Step::TailCall { .. });
        lines.extend(code.steps.iter().any(is_call).then(|| "CHECK_STACK();".to_owned()));
        let hold = code.holder.map(|place| format!(" *block_at({}) = v0;", value(place)));
        lines.push(format!("start:{}", hold.unwrap_or(";".to_owned())));
        lines.push("again: if (UNLIKELY(fuel < 0)) goto unusual;".to_owned());
        lines.extend(code.steps.iter().map(|step| self.statement(step)));
        lines.extend(self.unusual());
        format!("{} {{\n{}}}\n", self.prototype(), indented(&lines))
    }

    /// Whatever is unusual is left to the runtime.
    fn unusual(&self) -> Vec<String> {
        let kind = self.plans.kind(self.tag);
        let mut lines = vec![
            "unusual: COLD_LABEL; if (take_from_wire(&v0)) goto start;".to_owned(),
            "counter = fuel;".to_owned(),
        ];
        lines.extend(kind.parameters().map(|port| format!("parameters[{port}] = v{};", 1 + port)));
        lines.extend(
            kind.returned.map(|port| format!("parameters[{port}] = address(parameters + {port});")),
        );
        let result = match kind.returned {
            Some(port) => format!("(Output){{counter, parameters[{port}]}}"),
            None => "counter".to_owned(),
        };
        lines.push(format!("if (!suspend(TAG_{}, v0)) return {result};", &self.names[self.tag]));
        lines.extend(kind.parameters().map(|port| format!("v{} = parameters[{port}];", 1 + port)));
        lines.push("goto again;".to_owned());
        lines
    }
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("    {line}\n")).collect()
}
