//! Spells a rule's body or a net as lines of words.

use inet_core::write::{Alphabet, Names};
use inet_core::{End, Net, Program, Rule, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::phrases::{Action, Value, phrases};
use super::stack::{Token, tokens};
use crate::Dialect;

pub(super) struct Speller<'a> {
    dialect: Dialect,
    program: &'a Program,
    alphabet: Alphabet,
    /// A local must not hide a node.
    reserved: FxHashSet<String>,
    /// Whether a word was needed that only `inet` has in this dialect.
    pub(super) has_used_extension: bool,
}

impl<'a> Speller<'a> {
    pub(super) fn new(dialect: Dialect, program: &'a Program) -> Self {
        let reserved = program.symbols().map(|symbol| program[symbol].name.clone()).collect();
        Self { dialect, program, alphabet: dialect.alphabet(), reserved, has_used_extension: false }
    }

    pub(super) fn lines(&mut self, net: &Net, rule: Option<&Rule>) -> Vec<String> {
        let (dialect, program, net) = (self.dialect, self.program, &net.canonical(self.program));
        let mut names = Names::new(&self.alphabet, &self.reserved);
        // Results in locals come after those on the stack, so all after the first named one need names.
        let results =
            (0..net.free_count()).filter(|_| rule.is_none() && dialect == Dialect::Postfix);
        let wishes = results.skip_while(|&free| net.free_name(free).is_none());
        let result_names = names.claim_all(
            &wishes.map(|free| net.free_name(free).unwrap_or("result")).collect::<Vec<_>>(),
        );
        let result_name = |free: usize| {
            (free + result_names.len()).checked_sub(net.free_count()).map(|at| &result_names[at])
        };

        let lines = tokens(dialect, &phrases(dialect, program, net, rule), |free| {
            result_name(free).is_some()
        });
        let port_name = |(symbol, port): (SymbolId, usize)| {
            program[symbol].ports()[port].name.as_deref().unwrap_or_default()
        };
        // In fth a rule starts by giving its ports to locals.
        let bound = rule.filter(|_| dialect == Dialect::Fth).into_iter();
        let bound = bound.flat_map(|rule| {
            (0..net.free_count()).map(|free| port_name(rule.exposed(program, free)))
        });
        let bound = names.claim_all(&bound.collect::<Vec<_>>());
        let locals = name_locals(program, net, &lines, names, bound.len());
        let has_pair =
            lines.iter().flatten().any(|token| matches!(token, Token::Action(Action::Pair)));
        self.has_used_extension |= match dialect {
            Dialect::Postfix => has_pair,
            Dialect::Forth => !locals.is_empty(),
            Dialect::Fth => false,
        };

        let exposed = |free| {
            let (symbol, port) =
                rule.expect("only a rule has exposed ports").exposed(program, free);
            (&program[symbol].name, port_name((symbol, port)))
        };
        let word = |token: &Token| match *token {
            Token::Shuffle(word) => Some(word[usize::from(dialect == Dialect::Fth)..].to_owned()),
            Token::Store(value) => Some(dialect.stack_notation().storing().join(&locals[&value])),
            Token::Action(Action::Push(free)) if !bound.is_empty() => Some(bound[free].clone()),
            Token::Action(Action::Reconnect(free)) if !bound.is_empty() => {
                Some(format!("{} connect", bound[free]))
            }
            Token::Action(Action::Fetch(value)) => Some(locals[&value].clone()),
            Token::Action(Action::Push(free)) => {
                Some(format!("({})-{}", exposed(free).0, exposed(free).1))
            }
            Token::Action(Action::Reconnect(free)) => {
                Some(format!("{}-({})", exposed(free).1, exposed(free).0))
            }
            Token::Action(Action::Apply { node, .. }) => {
                Some(program[net.symbol(node)].name.clone())
            }
            Token::Action(Action::Spread(node)) => {
                Some(format!("({}) @spread", program[net.symbol(node)].name))
            }
            Token::Action(Action::Pair) => Some(dialect.stack_notation().pair.to_owned()),
            Token::Action(Action::Connect) => Some(dialect.stack_notation().connect.to_owned()),
            Token::Action(Action::Keep(free)) => result_name(free).map(|name| format!("${name}")),
        };
        let mut result =
            Vec::from_iter((!bound.is_empty()).then(|| format!("( {} )", bound.join(" "))));
        for words in lines.iter().map(|line| line.iter().filter_map(word).collect::<Vec<_>>()) {
            match (words.as_slice(), result.last_mut()) {
                ([], _) => {}
                // A lone word acts on what the line before left, and reads best there.
                ([only], Some(previous))
                    if dialect != Dialect::Fth
                        && (only.starts_with('$') || only.ends_with(')')) =>
                {
                    *previous += &format!(" {only}")
                }
                _ => result.push(words.join(" ")),
            }
        }
        result
    }
}

/// The first local on a wire takes the source's name for it, and any other that of its port.
fn name_locals(
    program: &Program,
    net: &Net,
    lines: &[Vec<Token>],
    mut names: Names,
    bound_count: usize,
) -> FxHashMap<Value, String> {
    let stored = lines
        .iter()
        .flatten()
        .filter_map(|token| if let Token::Store(value) = token { Some(*value) } else { None });
    let mut named_wires: FxHashSet<_> =
        (0..bound_count).map(|free| net.wire(End::Free(free))).collect();
    let wish = |(Value::Of(end) | Value::For(end)): Value| {
        let port_name = match end {
            End::Port(node, port) => program[net.symbol(node)].ports()[port].name.as_deref(),
            End::Free(_) => None,
        };
        let wire = net.wire(end);
        net.wire_name(wire).filter(|_| named_wires.insert(wire)).or(port_name).unwrap_or("x")
    };
    let claimed = names.claim_all(&stored.clone().map(wish).collect::<Vec<_>>());
    stored.zip(claimed).collect()
}
