//! Translates a routine's steps to C statements.

use std::ops::RangeInclusive;

use super::routines::Function;
use super::rules::operation;
use crate::Operator;
use crate::code::{Argument, Label, Mark, Source, Step, Test, Value, Variable, Word};
use crate::plan::{Table, Tag};

pub(super) fn value(value: Value) -> String {
    format!("v{}", value.index())
}

pub(super) fn variable(variable: Variable) -> String {
    format!("r{}", variable.index())
}

fn label(label: Label) -> String {
    format!("l{}", label.index())
}

impl Function<'_> {
    fn word(&self, word: Word) -> String {
        match word {
            Word::Value(own) => value(own),
            Word::Number(number) => format!("NUMBER(INT64_C({number}))"),
            Word::Nothing => "0".to_owned(),
            Word::Atom(tag) => format!("word_of(TAG_{}, NULL)", &self.names[tag]),
        }
    }

    /// The word without an address.
    fn bits(&self, mark: Mark) -> String {
        let word = self.word(mark.word());
        if let Mark::Like(_) = mark { format!("({word} & TAG_MASK)") } else { word }
    }

    fn joined(&self, words: &[Word], separator: &str) -> String {
        words.iter().map(|&word| self.word(word)).collect::<Vec<_>>().join(separator)
    }

    pub(super) fn statement(&self, step: &Step) -> String {
        match *step {
            Step::Let(to, source) => format!("{} = {};", value(to), self.source(source)),
            Step::Set(to, word) => format!("{} = {};", variable(to), self.word(word)),
            Step::Store { address, field, word } => {
                format!("block_at({})[{field}] = {};", value(address), self.word(word))
            }
            Step::Free { address, fields } => {
                format!("release({fields}, block_at({}));", value(address))
            }
            Step::Link(a, b) => format!("link_words({});", self.joined(&[a, b], ", ")),
            Step::Meet(a, b) => format!("fuel = meet(fuel, {});", self.joined(&[a, b], ", ")),
            Step::Fill { wire, node } => {
                format!("*fields({}) = {};", self.word(wire), self.word(node))
            }
            Step::Suspend { node, facing } => {
                format!("fuel = suspend(fuel, {});", self.joined(&[node, facing], ", "))
            }
            Step::Defer { node, facing } => {
                format!("defer(fuel, {});", self.joined(&[node, facing], ", "))
            }
            Step::Gather(list) => format!("gather(fuel, {});", self.word(list)),
            Step::Prefetch(word) => format!("PREFETCH(fields({}));", self.word(word)),
            Step::Count { rule, interactions, node_change } => {
                let trace = self.trace.then(|| format!("trace(fuel, {}); ", rule.index()));
                format!(
                    "{}fuel += FUEL(-{interactions}, {node_change});",
                    trace.unwrap_or_default()
                )
            }
            Step::CountFolded => "folded++;".to_owned(),
            Step::CountRound { .. } => unreachable!("plans for one thread count no rounds"),
            Step::Call { tag, ref arguments, result } => self.call(tag, arguments, result),
            Step::Require { ref test, otherwise } => {
                format!("if ({}) goto {};", self.fails(test), label(otherwise))
            }
            Step::Label { label: own, is_cold } => {
                format!("{}:{};", label(own), if is_cold { " COLD_LABEL" } else { "" })
            }
            Step::Jump(to) => format!("goto {};", label(to)),
            Step::Switch { word, ref cases, otherwise } => self.switch(word, cases, otherwise),
            Step::Repeat(ref words) => self.next_round(words),
            Step::TailCall { tag, ref arguments } => {
                format!("return run_{}(fuel, {});", &self.names[tag], self.joined(arguments, ", "))
            }
            Step::Return(None) => "return fuel;".to_owned(),
            Step::Return(Some(word)) => format!("return (Output){{fuel, {}}};", self.word(word)),
        }
    }

    fn fails(&self, test: &Test) -> String {
        match *test {
            Test::HasFuel => "UNLIKELY(fuel < 0)".to_owned(),
            Test::IsBeforeLook => "UNLIKELY(fuel < look)".to_owned(),
            Test::IsWire(word) => format!("!is_wire({})", self.word(word)),
            Test::IsWord(content) => format!("!{}", self.word(content)),
            Test::IsAmong(word, ref tags) => {
                let [start, end] = [tags.start(), tags.end()].map(|&tag| &self.names[tag]);
                format!("!is_among({}, TAG_{start}, TAG_{end})", self.word(word))
            }
            Test::AreNumbers(ref words) => {
                format!("UNLIKELY(!is_number({}))", self.joined(words, " & "))
            }
            Test::IsTrue(word) => format!("{} == NUMBER(0)", self.word(word)),
        }
    }

    fn source(&self, source: Source) -> String {
        match source {
            Source::Variable(own) => variable(own),
            Source::Address(word) => format!("address(fields({}))", self.word(word)),
            Source::Load(address, field) => format!("block_at({})[{field}]", value(address)),
            Source::Content(cell) => format!("*block_at({})", value(cell)),
            Source::Field(address, field) => {
                format!("address(block_at({}) + {field})", value(address))
            }
            Source::Node(mark, address) => {
                format!("word_of(0, block_at({})) | {}", value(address), self.bits(mark))
            }
            Source::Atom(node) => self.bits(Mark::Like(node)),
            Source::LookUp(id, marks) => {
                let Table { stride, bias, .. } = self.plans.tables[id.index()];
                // A view's tag has no name, since no word holds it.
                let [owner, facing] = marks.map(|mark| match mark {
                    Mark::Known(tag) => format!("2 * {}", tag.0),
                    _ => self.bits(mark),
                });
                format!("look_up(table{}, {facing} * {stride} - 2 * {bias}, {owner})", id.index())
            }
            Source::Allocation(fields) => format!("address(allocate({fields}))"),
            Source::Wire => "new_wire()".to_owned(),
            Source::Binary(operator, a, b) => {
                format!("{}({})", operation(operator), self.joined(&[a, b], ", "))
            }
            Source::Select(test, a, b) => {
                format!("selected({}, {})", self.truth(test), self.joined(&[a, b], ", "))
            }
            Source::Wrap32(number) => format!("wrap32({})", self.word(number)),
            Source::Random(bound) => format!("random_below({})", self.word(bound)),
            Source::Fresh => "NUMBER(draw())".to_owned(),
        }
    }

    /// A byte that is zero just if the number is. A remainder by a small power of two needs only a mask.
    fn truth(&self, number: Word) -> String {
        let masked = self.code.steps.iter().find_map(|step| match *step {
            Step::Let(to, Source::Binary(Operator::Remainder, whole, Word::Number(modulus)))
                if number == Word::Value(to) =>
            {
                let power = u8::try_from(modulus.get()).ok().filter(|own| own.is_power_of_two())?;
                Some(format!("{} & {}", self.word(whole), 2 * (power - 1)))
            }
            _ => None,
        });
        masked.unwrap_or_else(|| format!("{} != NUMBER(0)", self.word(number)))
    }

    fn switch(
        &self,
        word: Word,
        cases: &[(RangeInclusive<Tag>, Label)],
        otherwise: Label,
    ) -> String {
        let (word, mut tests, mut arms) = (self.word(word), String::new(), String::new());
        for (position, (tags, to)) in cases.iter().enumerate() {
            let (first, last) = tags.clone().into_inner();
            let ([start, end], to) = ([first, last].map(|tag| &self.names[tag]), label(*to));
            if self.plans.is_number(first) {
                tests += &format!("if (is_number({word})) goto {to};\n    ");
            } else if first != last {
                tests += &format!("if (is_among({word}, TAG_{start}, TAG_{end})) goto {to};\n    ");
            } else if position == 0 {
                tests += &format!("if (MOSTLY(has_tag({word}, TAG_{start}))) goto {to};\n    ");
            } else {
                arms += &format!("case TAG_{start} << 1: goto {to};\n    ");
            }
        }
        format!(
            "{tests}switch ({word} & TAG_MASK) {{\n    {arms}default: goto {};\n    }}",
            label(otherwise)
        )
    }

    /// The outputs' array ends with the call, because a C compiler makes no tail call while a local
    /// whose address has been given away is in scope.
    fn call(&self, tag: Tag, arguments: &[Argument], result: Option<Variable>) -> String {
        let (mut words, mut lent, mut taken) = (Vec::new(), String::new(), Vec::new());
        for argument in arguments {
            words.push(match *argument {
                Argument::Word(word) => self.word(word),
                Argument::Output(to) | Argument::Loan(to) => {
                    if let Argument::Loan(_) = argument {
                        lent += &format!(" out[{}] = {};", taken.len(), variable(to));
                    }
                    taken.push(format!(" {} = out[{}];", variable(to), taken.len()));
                    format!("address(out + {})", taken.len() - 1)
                }
            });
        }
        let call = format!("run_{}(fuel, {})", &self.names[tag], words.join(", "));
        let call = match result.map(variable) {
            Some(to) => format!("{{ Output own = {call}; fuel = own.fuel, {to} = own.word; }}"),
            None => format!("fuel = {call};"),
        };
        match taken.len() {
            0 => call,
            count => format!("{{ Word out[{count}];{lent} {call}{} }}", taken.concat()),
        }
    }

    /// Assigns all parameters at once, since each may be computed from the others.
    fn next_round(&self, words: &[Word]) -> String {
        let changes = self
            .code
            .parameters
            .iter()
            .copied()
            .zip(words)
            .filter(|&(to, &word)| word != Word::Value(to));
        let (copies, assignments): (String, String) = changes
            .map(|(to, &word)| {
                let to = value(to);
                (format!("Word next_{to} = {}; ", self.word(word)), format!("{to} = next_{to}; "))
            })
            .unzip();
        format!("{{ {copies}{assignments}goto again; }}")
    }
}
