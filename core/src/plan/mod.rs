//! Lowers rules to plans, which Cranelift and the C back end both translate.
//!
//! Each rule is *owned* by one of its symbols, the function if there is one. A symbol that owns
//! rules becomes a routine that takes the word facing its principal port and one parameter for
//! each auxiliary port: the word there or, for an output, the place to write a word to. A rule
//! calls such a routine instead of building its node, so a functional program needs no wire cells.
//! Directions are only a guess that guides this; a wrong guess costs a cell, never a result.

mod ops;
mod schedule;
mod tail;
mod template;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(crate) use ops::{Argument, Op, Place, Plan, Value};
pub(crate) use template::Template;

use crate::limits::{COMPILED_SYMBOLS, SYMBOL_PORTS};
use crate::orient::likely_outputs;
use crate::reference::Graph;
use crate::{Diagnostic, Net, Program, Rule, RuleId, SymbolId};

/// Rules over wider symbols are data to copy, not code.
pub(crate) const WIDEST_COMPILED: usize = 16;

/// So are rules with larger right sides.
pub(crate) const LARGEST_COMPILED: usize = 48;

/// How many pairs of a right side may be fired at compile time.
const MOST_PREFIRED: u32 = 4;

/// A symbol at run time. Zero marks a wire, and of two symbols the greater owns their rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tag(pub(crate) u16);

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

#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) facing: Tag,
    pub(crate) rule: RuleId,
    pub(crate) plan: Plan,
}

/// The rules that can fire from one net.
#[derive(Debug)]
pub(crate) struct Plans {
    kinds: Vec<Kind>,
    tags: Vec<Option<Tag>>,
    /// The rules that are not compiled, by owner and facing tag. Their free ports are the facing
    /// node's and then the owner's.
    pub(crate) templates: IndexMap<[Tag; 2], (RuleId, Template), FxBuildHasher>,
}

impl Plans {
    /// With `may_prefire` one plan can stand for several interactions, which rules out a trace.
    pub(crate) fn new(program: &Program, net: &Net, may_prefire: bool) -> Result<Self, Diagnostic> {
        let mut plans = Self::without_rules(program, net)?;
        let mut compiled = Vec::new();
        for (index, rule) in program.rules().enumerate() {
            let [Some(left), Some(right)] = [rule.left, rule.right].map(|s| plans.tags[s.index()])
            else {
                continue;
            };
            let rule = if left > right { rule.swapped(program) } else { rule.clone() };
            let (owner, facing, id) = (left.max(right), left.min(right), RuleId::new(index));
            if is_compact(program, &rule) {
                let kind = plans.kind_mut(owner);
                kind.is_called = kind.is_consumer;
                compiled.push((owner, facing, id, rule));
            } else {
                plans.templates.insert([owner, facing], (id, Template::new(&rule.body, &plans)));
            }
        }
        // Cases are tested in order, and data with ports is what a loop meets most.
        compiled.sort_by_key(|&(_, facing, ..)| {
            (plans.kind(facing).is_consumer, plans.kind(facing).arity() == 0)
        });
        for (owner, facing, id, rule) in compiled {
            let (body, interactions) =
                prefired(program, rule, if may_prefire { MOST_PREFIRED } else { 0 });
            let plan = schedule::plan(&plans, owner, facing, &body, interactions);
            plans.kind_mut(owner).cases.push(Case { facing, rule: id, plan });
        }
        Ok(plans)
    }

    fn without_rules(program: &Program, net: &Net) -> Result<Self, Diagnostic> {
        let is_reachable = program.reachable(net.nodes().map(|node| net.symbol(node)));
        let outputs = likely_outputs(program);
        let mut kinds: Vec<Kind> = (program.symbols().zip(outputs))
            .filter(|(symbol, _)| is_reachable[symbol.index()])
            .map(|(symbol, ports)| Kind {
                symbol,
                is_output: ports[1..].to_vec(),
                is_consumer: !ports[0],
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
        kinds.sort_by_key(|kind| kind.is_consumer);
        let mut plans = Self {
            kinds,
            tags: vec![None; program.symbols().len()],
            templates: IndexMap::default(),
        };
        for tag in plans.all_tags() {
            let symbol = plans.kind(tag).symbol;
            plans.tags[symbol.index()] = Some(tag);
        }
        Ok(plans)
    }

    pub(crate) fn all_tags(&self) -> impl Iterator<Item = Tag> + use<> {
        (1..=self.kinds.len() as u16).map(Tag)
    }

    /// The tags that have a routine.
    pub(crate) fn routines(&self) -> impl Iterator<Item = Tag> {
        self.all_tags().filter(|&tag| !self.kind(tag).cases.is_empty())
    }

    pub(crate) fn op_count(&self) -> usize {
        self.kinds.iter().flat_map(|kind| &kind.cases).map(|case| case.plan.ops.len() + 1).sum()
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
        let plans = self.kinds.iter().flat_map(|kind| &kind.cases).map(|case| &case.plan);
        plans.map(|plan| plan.ops.iter().map(words).sum()).max().unwrap_or(0)
    }

    pub(crate) fn tag(&self, symbol: SymbolId) -> Tag {
        self.tags[symbol.index()].expect("only reachable symbols are lowered")
    }

    pub(crate) fn kind(&self, tag: Tag) -> &Kind {
        &self.kinds[usize::from(tag.0) - 1]
    }

    fn kind_mut(&mut self, tag: Tag) -> &mut Kind {
        &mut self.kinds[usize::from(tag.0) - 1]
    }
}

fn is_compact(program: &Program, rule: &Rule) -> bool {
    let in_body = rule.body.nodes().map(|node| rule.body.symbol(node));
    rule.body.node_count() <= LARGEST_COMPILED
        && in_body
            .chain([rule.left, rule.right])
            .all(|symbol| program[symbol].arity() <= WIDEST_COMPILED)
}

/// A rule's body after firing up to `most` of its own pairs, and the interactions that it stands for.
fn prefired(program: &Program, mut rule: Rule, most: u32) -> (Net, u32) {
    let mut interactions = 1;
    while interactions <= most && rule.body.active_pairs().next().is_some() {
        let (mut graph, interface) = Graph::new(program, &rule.body);
        let Some(redex) =
            graph.redexes.pop().filter(|redex| is_compact(program, &program[redex.rule]))
        else {
            break;
        };
        graph.fire(redex);
        let body = graph.to_net(&interface, None, graph.vertices());
        if body.node_count() > LARGEST_COMPILED {
            break;
        }
        (rule.body, interactions) = (body, interactions + 1);
    }
    (rule.body, interactions)
}
