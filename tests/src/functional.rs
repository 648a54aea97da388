//! Terminating programs over numbers, lists and trees, whose answer plain Rust computes.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Case, syntax};

/// An expression. Each has a list of numbers as its value: a number has one, and a tree has its leaves.
#[derive(Clone, Debug)]
pub struct Expression(Node);

#[derive(Clone, Debug)]
enum Node {
    Numeral(u64),
    /// A constructor of `functional.in`.
    Data(&'static str, Vec<Node>),
    /// A function of `functional.in`; its first operand meets its principal port.
    Call(&'static str, Vec<Node>),
    /// The operand is computed once, copied, and given to the function twice.
    Twice(&'static str, Box<Node>),
}

fn call(name: &'static str, operands: Vec<BoxedStrategy<Node>>) -> impl Strategy<Value = Node> {
    operands.prop_map(move |operands| Node::Call(name, operands))
}

fn nil() -> BoxedStrategy<Node> {
    Just(Node::Data("Nil", Vec::new())).boxed()
}

fn numbers(depth: u32) -> BoxedStrategy<Node> {
    let numeral = (0..4_u64).prop_map(Node::Numeral).boxed();
    if depth == 0 {
        return numeral;
    }
    let inner = numbers(depth - 1);
    let binary = |name| call(name, vec![inner.clone(), inner.clone()]);
    prop_oneof![
        1 => numeral.clone(),
        2 => binary("Add"),
        2 => binary("Max"),
        1 => binary("First"),
        2 => call("Mul", vec![inner.clone(), numeral]),
        2 => inner.clone().prop_map(|operand| Node::Twice("Add", operand.into())),
        4 => call("Sum", vec![lists(depth - 1)]),
    ]
    .boxed()
}

fn lists(depth: u32) -> BoxedStrategy<Node> {
    let cons = |tail, head| Node::Data("Cons", vec![head, tail]);
    let items = vec(numbers(depth / 2), 0..4)
        .prop_map(move |items| items.into_iter().fold(Node::Data("Nil", Vec::new()), cons));
    if depth == 0 {
        return items.boxed();
    }
    let inner = lists(depth - 1);
    prop_oneof![
        items,
        call("Append", vec![inner.clone(), inner.clone()]),
        call("Reverse", vec![inner.clone(), nil()]),
        call("Leaves", vec![trees(depth), nil()]),
        inner.prop_map(|operand| Node::Twice("Append", operand.into())),
    ]
    .boxed()
}

fn trees(depth: u32) -> BoxedStrategy<Node> {
    let leaf = numbers(0).prop_map(|item| Node::Data("Leaf", vec![item]));
    if depth == 0 {
        return leaf.boxed();
    }
    let inner = trees(depth - 1);
    let fork = vec![inner.clone(), inner.clone()].prop_map(|children| Node::Data("Fork", children));
    prop_oneof![1 => leaf, 3 => fork, 2 => call("Mirror", vec![inner])].boxed()
}

/// An expression whose value is a list.
pub fn expression() -> impl Strategy<Value = Expression> {
    (numbers(4), lists(3)).prop_map(|(head, tail)| Expression(Node::Data("Cons", vec![head, tail])))
}

impl Expression {
    /// The program that computes it as `answer`.
    pub fn case(&self) -> Case {
        let mut cuts = Vec::new();
        let term = self.0.term(&mut cuts);
        let text = format!(
            "{}\nlet answer = {}answer . {term}",
            include_str!("functional.in"),
            cuts.concat()
        );
        Case {
            program: syntax("cuts").read_str(&text).expect("generated text is valid"),
            is_orientable: true,
        }
    }

    /// What the program must print in the cuts syntax.
    pub fn answer(&self) -> String {
        format!(
            "answer . {}Nil\n",
            self.0.value().iter().map(|item| format!("{item}'c :: ")).collect::<String>()
        )
    }
}

impl Node {
    fn value(&self) -> Vec<u64> {
        let (name, operands): (_, Vec<Vec<u64>>) = match self {
            Node::Numeral(value) => return vec![*value],
            Node::Data(name, operands) | Node::Call(name, operands) => {
                (name, operands.iter().map(Node::value).collect())
            }
            Node::Twice(name, operand) => (name, vec![operand.value(); 2]),
        };
        let all = operands.concat();
        match *name {
            "Add" | "Sum" => vec![all.iter().sum()],
            "Mul" => vec![all[0] * all[1]],
            "Max" => vec![all[0].max(all[1])],
            "First" => vec![all[0]],
            "Reverse" | "Mirror" => all.into_iter().rev().collect(),
            _ => all,
        }
    }

    /// Adds the cuts that compute it, and gives the term that stands for it.
    fn term(&self, cuts: &mut Vec<String>) -> String {
        let mut terms = |operands: &[Node]| {
            operands.iter().map(|operand| operand.term(cuts)).collect::<Vec<_>>()
        };
        let (name, mut operands) = match self {
            Node::Numeral(value) => return format!("{value}'c"),
            Node::Data(name, operands) => return format!("{name}({})", terms(operands).join(", ")),
            Node::Call(name, operands) => (name, terms(operands)),
            Node::Twice(name, operand) => {
                let original = operand.term(cuts);
                let copies = ["a", "b"].map(|side| format!("{side}{}", cuts.len()));
                cuts.push(format!("{original} . dup({}), ", copies.join(", ")));
                (name, copies.to_vec())
            }
        };
        let (principal, result) = (operands.remove(0), format!("r{}", cuts.len()));
        operands.push(result.clone());
        cuts.push(format!("{principal} . {name}({}), ", operands.join(", ")));
        result
    }
}
