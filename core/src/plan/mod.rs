//! Lowers rules to plans, which Cranelift and the C back end both translate.
//!
//! Each rule is *owned* by one of its symbols, the function if there is one. A symbol that owns
//! rules becomes a routine that takes the word facing its principal port and one parameter for
//! each auxiliary port: the word there or, for an output, the place to write a word to. A rule
//! calls such a routine instead of building its node, so a functional program needs no wire cells.
//! Directions are only a guess that guides this; a wrong guess costs a cell, never a result.

mod ops;
mod prefire;
mod schedule;
mod tail;
mod template;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(crate) use ops::{Argument, Op, Place, Plan, Value};
pub(crate) use template::Template;

use crate::limits::{COMPILED_SYMBOLS, SYMBOL_PORTS};
use crate::orient::likely_outputs;
use crate::{
    Diagnostic, Expression, ExpressionId, Expressions, Hand, Net, PairPort, Program, Rule, RuleId,
    SymbolId,
};

/// Rules over wider symbols are data to copy, not code.
pub(crate) const WIDEST_COMPILED: usize = 16;

/// So are rules with larger right sides.
pub(crate) const LARGEST_COMPILED: usize = 48;

/// And rules with more expressions, of which each guard is one.
const MOST_EXPRESSIONS: usize = 1_000;

/// A symbol at run time. Zero marks a wire, and of two symbols the greater owns their rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tag(pub(crate) u32);

impl Tag {
    /// The tag of numbers, in a program that has any.
    pub(crate) const NUMBER: Tag = Tag(1);
}

/// What is known about a tag.
#[derive(Debug)]
pub(crate) struct Kind {
    pub(crate) symbol: SymbolId,
    /// For each auxiliary port, whether the routine writes a word there rather than takes one.
    pub(crate) is_output: Vec<bool>,
    /// Whether the principal port is likely an input.
    is_consumer: bool,
    /// Whether rules call the routine when they can, rather than build the node.
    is_called: bool,
    /// The compiled rules that it owns. Without any it has no routine.
    pub(crate) cases: Vec<Case>,
}

impl Kind {
    pub(crate) fn arity(&self) -> usize {
        self.is_output.len()
    }
}

/// A compiled rule, with the facing node on its left.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) facing: Tag,
    pub(crate) rule: RuleId,
    /// The auxiliary ports that must hold numbers.
    pub(crate) values: Vec<PairPort>,
    pub(crate) guards: Expressions,
    /// The last has no guard.
    pub(crate) branches: Vec<(Option<ExpressionId>, Plan)>,
}

impl Case {
    pub(crate) fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.branches.iter().map(|(_, plan)| plan)
    }
}

/// A rule as data. Compiled code leaves to this whatever is unusual: a value that is late or no
/// number, and a division by zero.
#[derive(Debug)]
pub(crate) struct Interpreted {
    pub(crate) rule: RuleId,
    /// Which of the rule's two nodes is the owner.
    pub(crate) owner: Hand,
    /// One for each of the rule's bodies.
    pub(crate) templates: Vec<Template>,
}

/// The rules that can fire from one net.
#[derive(Debug)]
pub(crate) struct Plans {
    kinds: Vec<Kind>,
    tags: Vec<Option<Tag>>,
    pub(crate) has_numbers: bool,
    /// The most outputs that a routine has.
    pub(crate) most_outputs: usize,
    /// By owner and facing tag, the rules that are not compiled or that compute.
    pub(crate) interpreted: IndexMap<[Tag; 2], Interpreted, FxBuildHasher>,
}

impl Plans {
    /// With `may_prefire` one plan can stand for several interactions, which rules out a trace.
    pub(crate) fn new(program: &Program, net: &Net, may_prefire: bool) -> Result<Self, Diagnostic> {
        let mut plans = Self::without_rules(program, net)?;
        let mut compiled = Vec::new();
        for (id, rule) in (0..).map(RuleId::new).zip(program.rules()) {
            let [Some(left), Some(right)] = [rule.left, rule.right].map(|s| plans.tags[s.index()])
            else {
                continue;
            };
            let (owner, facing) = (left.max(right), left.min(right));
            let hand = if left > right { Hand::Left } else { Hand::Right };
            let computes = rule.expressions().any(|own| !matches!(own, Expression::Literal(_)));
            if !is_compact(program, rule) || computes || !rule.values.is_empty() {
                let templates = rule.bodies().map(|body| Template::new(body, &plans)).collect();
                plans
                    .interpreted
                    .insert([owner, facing], Interpreted { rule: id, owner: hand, templates });
            }
            if is_compact(program, rule) {
                let kind = plans.kind_mut(owner);
                kind.is_called = kind.is_consumer;
                let rule = if left > right { rule.swapped(program) } else { rule.clone() };
                compiled.push((owner, facing, id, rule));
            }
        }
        // Cases are tested in order, and data with ports is what a loop meets most.
        compiled.sort_by_key(|&(_, facing, ..)| {
            (plans.kind(facing).is_consumer, plans.kind(facing).arity() == 0)
        });
        for (owner, facing, id, rule) in compiled {
            let guards = rule.branches.iter().map(|(guard, _)| Some(*guard)).chain([None]);
            let plan = |body: &Net| {
                let (body, interactions) =
                    if may_prefire { prefire::prefired(program, body) } else { (body.clone(), 1) };
                schedule::plan(&plans, program, &rule, &body, interactions)
            };
            let branches = guards.zip(rule.bodies().map(plan)).collect();
            let values = rule.value_ports().collect();
            let case = Case { facing, rule: id, values, guards: rule.guards, branches };
            plans.kind_mut(owner).cases.push(case);
            let outputs = plans.kind(owner).is_output.iter().filter(|&&own| own).count();
            plans.most_outputs = plans.most_outputs.max(outputs);
        }
        Ok(plans)
    }

    fn without_rules(program: &Program, net: &Net) -> Result<Self, Diagnostic> {
        let is_reachable = program.reachable(net.symbols());
        let (mut outputs, _) = likely_outputs(program);
        for rule in program.rules() {
            rule.value_ports()
                .for_each(|at| outputs[rule.symbol(at.hand).index()][at.port] = false);
        }
        let mut kinds: Vec<Kind> = (program.symbols().zip(outputs))
            .filter(|(symbol, _)| is_reachable[symbol.index()])
            .map(|(symbol, ports)| Kind {
                symbol,
                is_output: ports[1..].to_vec(),
                is_consumer: !ports[0] && !program[symbol].is_number,
                is_called: false,
                cases: Vec::new(),
            })
            .collect();
        if kinds.len() > COMPILED_SYMBOLS.max {
            return Err(COMPILED_SYMBOLS.exceeded());
        }
        if kinds.iter().any(|kind| kind.arity() >= SYMBOL_PORTS.max) {
            return Err(SYMBOL_PORTS.exceeded());
        }
        kinds.sort_by_key(|kind| (kind.is_consumer, !program[kind.symbol].is_number));
        let mut plans = Self {
            most_outputs: 0,
            has_numbers: kinds.iter().any(|kind| program[kind.symbol].is_number),
            kinds,
            tags: vec![None; program.symbols().len()],
            interpreted: IndexMap::default(),
        };
        for tag in plans.all_tags() {
            let symbol = plans.kind(tag).symbol;
            plans.tags[symbol.index()] = Some(tag);
        }
        Ok(plans)
    }

    pub(crate) fn all_tags(&self) -> impl Iterator<Item = Tag> + use<> {
        (1..=self.kinds.len() as u32).map(Tag)
    }

    /// The tags that have a routine.
    pub(crate) fn routines(&self) -> impl Iterator<Item = Tag> {
        self.all_tags().filter(|&tag| !self.kind(tag).cases.is_empty())
    }

    /// The tag of a pair that waits on a wire for a number. It outranks all symbols.
    pub(crate) fn waiting_tag(&self) -> Tag {
        Tag(self.kinds.len() as u32 + 1)
    }

    pub(crate) fn is_number(&self, tag: Tag) -> bool {
        self.has_numbers && tag == Tag::NUMBER
    }

    pub(crate) fn all_plans(&self) -> impl Iterator<Item = &Plan> {
        self.kinds.iter().flat_map(|kind| &kind.cases).flat_map(Case::plans)
    }

    /// The most words that a call adds to the heap and to the list of pairs, if all that it calls
    /// is put off.
    pub(crate) fn most_words_per_call(&self) -> usize {
        let words = |op: &Op| match op {
            Op::Build { fields, .. } => fields.len(),
            Op::Call { arguments, .. } => 2 * arguments.len() + 4,
            Op::Wire { .. } | Op::Link(..) => 2,
            _ => 0,
        };
        self.all_plans().map(|plan| plan.ops.iter().map(words).sum()).max().unwrap_or(0)
    }

    pub(crate) fn tag(&self, symbol: SymbolId) -> Tag {
        self.tags[symbol.index()].expect("only reachable symbols are lowered")
    }

    pub(crate) fn kind(&self, tag: Tag) -> &Kind {
        &self.kinds[tag.0 as usize - 1]
    }

    fn kind_mut(&mut self, tag: Tag) -> &mut Kind {
        &mut self.kinds[tag.0 as usize - 1]
    }
}

fn is_compact(program: &Program, rule: &Rule) -> bool {
    let symbols = rule.bodies().flat_map(Net::symbols).chain([rule.left, rule.right]);
    rule.bodies().all(|body| body.node_count() <= LARGEST_COMPILED)
        && rule.expressions().count() + rule.branches.len() <= MOST_EXPRESSIONS
        && symbols.into_iter().all(|symbol| program[symbol].arity() <= WIDEST_COMPILED)
}
