//! Inpla programs that compute with numbers, whose answer and count plain Rust computes.
//!
//! A call's result reaches its value port by a wire, so values come late in every order of firing.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const LEAST: i128 = -(1 << 62);
const OPERATORS: &[&str] = &[
    "+", "-", "*", "+", "-", "*", "+", "-", "/", "%", "==", "!=", "<", "<=", ">", ">=", "&&", "||",
];

#[derive(Clone, Debug)]
enum Term {
    Literal(i128),
    /// A choice among the variables.
    Variable(usize),
    Binary(&'static str, Box<[Term; 2]>),
    Prefix(&'static str, Box<Term>),
}

/// What ends up on a wire.
#[derive(Clone, Debug)]
enum Flow {
    Now(Term),
    /// A choice among the earlier functions, with more arguments than any takes.
    Call(usize, Vec<Flow>),
}

#[derive(Clone, Debug)]
enum Branch {
    Body(Flow),
    Choice(Term, Box<[Branch; 2]>),
}

/// A fold over a list, whose step and items call functions that each call only earlier ones.
#[derive(Clone, Debug)]
pub struct Computation {
    /// Each function's number of value ports, and its right side.
    functions: Vec<(usize, Branch)>,
    step: Flow,
    items: Vec<Flow>,
}

fn term() -> impl Strategy<Value = Term> + Clone {
    let extremes = vec![LEAST, LEAST + 1, -LEAST - 1, 1 << 31, -(1 << 32), 3_037_000_500];
    let leaf = prop_oneof![
        6 => (0..6_usize).prop_map(Term::Variable),
        4 => (-3..12_i128).prop_map(Term::Literal),
        1 => select(extremes).prop_map(Term::Literal),
    ];
    leaf.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            8 => (select(OPERATORS), [inner.clone(), inner.clone()]).prop_map(|(sign, own)| Term::Binary(sign, own.into())),
            1 => (select(&["-", "!"][..]), inner).prop_map(|(sign, own)| Term::Prefix(sign, own.into())),
        ]
    })
}

fn flow() -> impl Strategy<Value = Flow> + Clone {
    let call =
        |inner| (0..12_usize, vec(inner, 3)).prop_map(|(choice, own)| Flow::Call(choice, own));
    let now = term().prop_map(Flow::Now).boxed();
    let shallow = prop_oneof![2 => now.clone(), 1 => call(now.clone())].boxed();
    prop_oneof![1 => now, 2 => call(shallow)]
}

/// A program of a few functions.
pub fn computation() -> impl Strategy<Value = Computation> {
    let branch = flow().prop_map(Branch::Body).prop_recursive(3, 5, 2, |inner| {
        (term(), [inner.clone(), inner]).prop_map(|(test, own)| Branch::Choice(test, own.into()))
    });
    (vec((0..3_usize, branch), 1..4), flow(), vec(flow(), 1..5))
        .prop_map(|(functions, step, items)| Computation { functions, step, items })
}

fn wrapped(value: i128) -> i128 {
    (value - LEAST).rem_euclid(-2 * LEAST) + LEAST
}

impl Term {
    fn text(&self, names: &[&str]) -> String {
        match self {
            Term::Literal(value) => format!("({value})"),
            Term::Variable(choice) if names.is_empty() => choice.to_string(),
            Term::Variable(choice) => names[choice % names.len()].to_owned(),
            Term::Binary(sign, own) => {
                format!("({} {sign} {})", own[0].text(names), own[1].text(names))
            }
            Term::Prefix(sign, own) => format!("({sign}{})", own.text(names)),
        }
    }

    fn value(&self, values: &[i128]) -> Option<i128> {
        let (sign, own) = match self {
            Term::Literal(value) => return Some(*value),
            Term::Variable(choice) if values.is_empty() => return Some(*choice as i128),
            Term::Variable(choice) => return Some(values[choice % values.len()]),
            Term::Prefix("-", own) => return Some(wrapped(-own.value(values)?)),
            Term::Prefix(_, own) => return Some((own.value(values)? == 0).into()),
            Term::Binary(sign, own) => (*sign, own),
        };
        let (a, b) = (own[0].value(values)?, own[1].value(values));
        Some(wrapped(match sign {
            "+" => a + b?,
            "-" => a - b?,
            "*" => a * b?,
            "/" => a.checked_div(b?)?,
            "%" => a.checked_rem(b?)?,
            "&&" => (a != 0 && b? != 0).into(),
            "||" => (a != 0 || b? != 0).into(),
            "!=" => (a != b?).into(),
            _ => sign.contains(["<", "=", ">"][(a.cmp(&b?) as i8 + 1) as usize]).into(),
        }))
    }
}

impl Computation {
    /// The program, whose result is `answer`.
    pub fn text(&self) -> String {
        let (mut text, all) = (String::new(), self.functions.len());
        for (index, (ports, branch)) in self.functions.iter().enumerate() {
            let names = &["n", "a", "b"][..=*ports];
            let head: String = names[1..].iter().map(|name| format!(", int {name}")).collect();
            text += &format!(
                "F{index}(r{head}) >< (int n) => {};\n",
                self.branch_text(branch, index, names)
            );
        }
        let mut equations = Vec::new();
        let step = self.flow_text(&self.step, all, &["x", "sum"], &mut equations);
        text += &format!(
            "Fold(r, int sum) >< (int x):xs => {}Fold(r, {step}) ~ xs;\n",
            equations.concat()
        );
        equations.clear();
        let items: Vec<_> =
            self.items.iter().map(|own| self.flow_text(own, all, &[], &mut equations)).collect();
        let start = format!("{}Fold(answer, 1) ~ [{}]", equations.concat(), items.join(", "));
        format!("{text}Fold(r, int sum) >< [] => r ~ sum;\n{start};\nanswer;\n")
    }

    fn branch_text(&self, branch: &Branch, known: usize, names: &[&str]) -> String {
        match branch {
            Branch::Body(flow) => {
                let mut equations = Vec::new();
                let result = self.flow_text(flow, known, names, &mut equations);
                format!("{}r ~ {result}", equations.concat())
            }
            Branch::Choice(test, own) => {
                let [then, otherwise] =
                    own.each_ref().map(|own| self.branch_text(own, known, names));
                format!("if {} then {then} else {otherwise}", test.text(names))
            }
        }
    }

    fn flow_text(
        &self,
        flow: &Flow,
        known: usize,
        names: &[&str],
        equations: &mut Vec<String>,
    ) -> String {
        let (index, arguments) = match flow {
            Flow::Now(term) => return term.text(names),
            Flow::Call(_, arguments) if known == 0 => {
                return self.flow_text(&arguments[0], 0, names, equations);
            }
            Flow::Call(choice, arguments) => (choice % known, arguments),
        };
        let arguments = arguments[..=self.functions[index].0].iter();
        let mut own: Vec<String> =
            arguments.map(|own| self.flow_text(own, known, names, equations)).collect();
        let wire = format!("w{}", equations.len());
        let facing = std::mem::replace(&mut own[0], wire.clone());
        equations.push(format!("F{index}({}) ~ {facing}, ", own.join(", ")));
        wire
    }

    /// The answer and the interactions, unless something divides by zero.
    pub fn outcome(&self) -> Option<(i128, u64)> {
        let (mut count, all) = (self.items.len() as u64 + 1, self.functions.len());
        let answer = self.items.iter().try_fold(1, |sum, item| {
            let item = self.value(item, all, &[], &mut count)?;
            self.value(&self.step, all, &[item, sum], &mut count)
        });
        Some((answer?, count))
    }

    fn value(&self, flow: &Flow, known: usize, values: &[i128], count: &mut u64) -> Option<i128> {
        let (index, arguments) = match flow {
            Flow::Now(term) => return term.value(values),
            Flow::Call(_, arguments) if known == 0 => {
                return self.value(&arguments[0], 0, values, count);
            }
            Flow::Call(choice, arguments) => (choice % known, arguments),
        };
        let (ports, mut branch) = (self.functions[index].0, &self.functions[index].1);
        let own = arguments[..=ports].iter().map(|own| self.value(own, known, values, count));
        let own: Vec<i128> = own.collect::<Option<_>>()?;
        *count += 1;
        loop {
            match branch {
                Branch::Body(flow) => return self.value(flow, index, &own, count),
                Branch::Choice(test, both) => branch = &both[usize::from(test.value(&own)? == 0)],
            }
        }
    }
}
