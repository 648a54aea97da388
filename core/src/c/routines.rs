//! Translates plans to C functions.

use super::arithmetic::Calculator;
use super::text::TagNames;
use crate::plan::{Argument, Case, Op, Place, Plan, Plans, Tag, Value};
use crate::{Hand, PairPort};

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
         auxiliary port, the word there or the place to write one. It gives the fuel back. */\n\n\
         {prototypes}{bodies}\nstatic void (*const entries[])(Word, Word) = {{\n    interpret,\n{}    wake,\n}};\n",
        plans.all_tags().map(entry).collect::<String>()
    )
}

struct Routine<'a> {
    plans: &'a Plans,
    names: &'a TagNames,
    tag: Tag,
    trace: bool,
}

fn name(value: Value) -> String {
    format!("v{}", value.index())
}

fn port(at: PairPort) -> String {
    match (at.hand, at.port) {
        (Hand::Left, 0) => "facing".to_owned(),
        (Hand::Left, port) => format!("fields(facing)[{}]", port - 1),
        (Hand::Right, port) => name(Value::new(port - 1)),
    }
}

impl Routine<'_> {
    fn ports(&self) -> impl Iterator<Item = (usize, bool)> {
        self.plans.kind(self.tag).is_output.iter().copied().enumerate()
    }

    fn prototype(&self) -> String {
        let parameter =
            |(port, is_output)| format!(", Word {}v{port}", if is_output { "*" } else { "" });
        format!(
            "static inline int64_t run_{}(int64_t fuel, Word facing{})",
            &self.names[self.tag],
            self.ports().map(parameter).collect::<String>()
        )
    }

    /// The way in from the stack of pairs.
    fn entry(&self) -> String {
        let (own, arity) = (&self.names[self.tag], self.ports().count());
        let mut lines: Vec<String> = Vec::new();
        let mut arguments = String::new();
        for (port, is_output) in self.ports() {
            let output = if is_output { format!(", out{port}") } else { String::new() };
            lines.push(format!("Word v{port} = fields(node)[{port}]{output};"));
            arguments += &if is_output { format!(", &out{port}") } else { format!(", v{port}") };
        }
        lines.push(if arity > 0 {
            format!("release({arity}, node);")
        } else {
            "(void)node;".to_owned()
        });
        lines.push(format!("counter = run_{own}(counter, facing{arguments});"));
        lines.extend(
            self.ports()
                .filter(|port| port.1)
                .map(|(port, _)| format!("link_words(out{port}, v{port});")),
        );
        format!("static void enter_{own}(Word node, Word facing) {{\n{}}}\n", indented(&lines))
    }

    fn definition(&self) -> String {
        let kind = self.plans.kind(self.tag);
        // The cases share their variables, so that a frame stays small without optimisation.
        let plans = || kind.cases.iter().flat_map(Case::plans);
        let numbers = plans().flat_map(|plan| &plan.numbers).map(|(value, _)| *value);
        let mut assigned: Vec<Value> =
            plans().flat_map(|plan| &plan.ops).flat_map(Op::assigned).chain(numbers).collect();
        assigned.sort_unstable();
        assigned.dedup();
        let mut lines = Vec::new();
        if !assigned.is_empty() {
            lines.push(format!(
                "Word {};",
                assigned.into_iter().map(name).collect::<Vec<_>>().join(", ")
            ));
        }

        let calls = plans().flat_map(Plan::calls).count();
        lines.extend((calls > self.loop_count()).then(|| "CHECK_STACK();".to_owned()));

        lines.push("again: if (UNLIKELY(fuel < 0)) goto unusual;".to_owned());
        let (numbers, nodes): (Vec<_>, Vec<_>) =
            kind.cases.iter().partition(|case| self.plans.is_number(case.facing));
        let block = |head: String, case| {
            let inner = self.case(case).into_iter().map(|line| format!("    {line}"));
            [head].into_iter().chain(inner).chain(["}".to_owned()])
        };
        lines.extend(
            numbers.into_iter().flat_map(|case| block("if (is_number(facing)) {".to_owned(), case)),
        );
        lines.push("switch (facing & TAG_MASK) {".to_owned());
        lines.extend(nodes.into_iter().flat_map(|case| {
            block(format!("case TAG_{} << 1: {{", &self.names[case.facing]), case)
        }));
        lines.push("}".to_owned());
        lines.push("unusual: if (take_from_wire(&facing)) goto again;".to_owned());
        lines.push("counter = fuel;".to_owned());
        let cast = |is_output| if is_output { "(Word)(uintptr_t)" } else { "" };
        lines.extend(
            self.ports().map(|(port, is_output)| {
                format!("parameters[{port}] = {}v{port};", cast(is_output))
            }),
        );
        let suspend = format!("suspend(TAG_{}, facing)", &self.names[self.tag]);
        if self.plans.has_numbers {
            lines.push(format!("if (!{suspend}) return counter;"));
            let inputs = self.ports().filter(|(_, is_output)| !is_output);
            lines.extend(inputs.map(|(port, _)| format!("v{port} = parameters[{port}];")));
            lines.push("goto again;".to_owned());
        } else {
            lines.push(format!("return {suspend}, counter;"));
        }

        format!("{} {{\n{}}}\n", self.prototype(), indented(&lines))
    }

    /// How many cases end in a call to the routine itself, which is written as a jump.
    fn loop_count(&self) -> usize {
        let cases = &self.plans.kind(self.tag).cases;
        cases.iter().flat_map(Case::plans).filter_map(|plan| plan.loop_position(self.tag)).count()
    }

    /// Whatever is unusual is left to the runtime.
    fn case(&self, case: &Case) -> Vec<String> {
        let values: Vec<String> = case.values.iter().map(|&at| port(at)).collect();
        let test = format!("if (UNLIKELY(!is_number({}))) goto unusual;", values.join(" & "));
        let mut lines = Vec::from_iter((!values.is_empty()).then_some(test));
        let mut guards = Calculator::new(&case.guards, 'g', port, &mut lines);
        for (guard, plan) in &case.branches {
            let Some(guard) = guard else {
                lines.extend(self.plan(case, plan));
                break;
            };
            let test = format!("if ({} != NUMBER(0)) {{", guards.word(*guard, &mut lines));
            let inner = self.plan(case, plan).into_iter().map(|line| format!("    {line}"));
            lines.extend([test].into_iter().chain(inner).chain(["}".to_owned()]));
        }
        lines
    }

    fn plan(&self, case: &Case, plan: &Plan) -> Vec<String> {
        let mut lines = Vec::new();
        let mut calculator = Calculator::new(&plan.expressions, 'e', port, &mut lines);
        for &(to, id) in &plan.numbers {
            let word = calculator.word(id, &mut lines);
            lines.push(format!("{} = {word};", name(to)));
        }
        lines.extend(self.trace.then(|| format!("trace(fuel, {});", case.rule.index())));

        lines.push(format!("fuel += FUEL(-{}, {});", plan.interactions, plan.node_change));
        for (position, op) in plan.ops.iter().enumerate() {
            match op {
                Op::Load { to, field } => {
                    lines.push(format!("{} = fields(facing)[{field}];", name(*to)))
                }
                Op::Release => lines
                    .push(format!("release({}, facing);", self.plans.kind(case.facing).arity())),
                Op::Wire { to } => lines.push(format!("{} = new_wire();", name(*to))),
                Op::Build { to, tag, fields, reuses } => {
                    let (to, own) = (name(*to), &self.names[*tag]);
                    lines.push(match (fields.len(), reuses) {
                        (0, _) => format!("{to} = word_of(TAG_{own}, NULL);"),
                        (_, true) if *tag == case.facing => format!("{to} = facing;"),
                        (_, true) => format!("{to} = word_of(TAG_{own}, fields(facing));"),
                        (arity, false) => format!("{to} = word_of(TAG_{own}, allocate({arity}));"),
                    });
                    let stores = fields
                        .iter()
                        .enumerate()
                        .filter_map(|(field, value)| Some((field, name((*value)?))));
                    lines.extend(
                        stores.map(|(field, value)| format!("fields({to})[{field}] = {value};")),
                    );
                }
                Op::Link(a, b) => lines.push(format!("link_words({}, {});", name(*a), name(*b))),
                Op::Output { parameter, word } => {
                    lines.push(format!("*{} = {};", name(*parameter), name(*word)))
                }
                Op::Call { facing, arguments, .. }
                    if plan.loop_position(self.tag) == Some(position) =>
                {
                    lines.extend(self.next_round(*facing, &spelled(arguments)));
                    return lines;
                }
                Op::Call { tag, facing, arguments } => {
                    let arguments: String =
                        spelled(arguments).iter().map(|argument| format!(", {argument}")).collect();
                    let call = format!(
                        "fuel = run_{}(fuel, {}{arguments});",
                        &self.names[*tag],
                        name(*facing)
                    );
                    lines.push(with_outputs(call, op));
                }
            }
        }
        lines.push("return fuel;".to_owned());
        lines
    }

    /// Assigns all parameters at once, since each may be computed from the others.
    fn next_round(&self, facing: Value, arguments: &[String]) -> Vec<String> {
        let changed = || {
            self.ports()
                .zip(arguments)
                .filter(|((port, _), argument)| **argument != format!("v{port}"))
        };
        let copies = changed().map(|((port, is_output), new)| {
            format!("Word {}next{port} = {new}; ", if is_output { "*" } else { "" })
        });
        let assignments = changed().map(|((port, _), _)| format!("v{port} = next{port}; "));
        let block: String = copies.chain(assignments).collect();
        let block = (!block.is_empty()).then(|| format!("{{ {block}}}"));
        std::iter::once(format!("facing = {};", name(facing)))
            .chain(block)
            .chain(["goto again;".to_owned()])
            .collect()
    }
}

/// The outputs' array ends with the call, because a C compiler makes no tail call while a local
/// whose address has been given away is in scope.
fn with_outputs(call: String, op: &Op) -> String {
    let take = |(index, value)| format!(" {} = out[{index}];", name(value));
    let taken: Vec<String> = op.local_outputs().enumerate().map(take).collect();
    match taken.len() {
        0 => call,
        count => format!("{{ Word out[{count}]; {call}{} }}", taken.concat()),
    }
}

fn spelled(arguments: &[Argument]) -> Vec<String> {
    let mut locals = 0..;
    let argument = |argument: &Argument| match *argument {
        Argument::Word(value) | Argument::Place(Place::Parameter(value)) => name(value),
        Argument::Place(Place::Field(node, field)) => format!("&fields({})[{field}]", name(node)),
        Argument::Place(Place::Local(_)) => format!("&out[{}]", locals.next().unwrap_or(0)),
    };
    arguments.iter().map(argument).collect()
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("    {line}\n")).collect()
}
