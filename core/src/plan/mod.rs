//! Lowers rules to plans, from which `code` makes the routines.
//!
//! Each rule is *owned* by one of its symbols, the function if there is one. A symbol that owns
//! rules becomes a routine that takes the word facing its principal port and one parameter for
//! each auxiliary port: the word there or, for an output, the place to write a word to. A rule
//! calls such a routine instead of building its node, so a functional program needs no wire cells.
//! Directions are only a guess that guides this; a wrong guess costs a cell, never a result.

mod alike;
mod callers;
mod calls;
mod copiers;
mod copying;
mod counting;
mod dataflow;
mod folds;
mod gaps;
mod growth;
mod keeping;
mod loans;
#[cfg(feature = "native")]
mod loops;
mod ops;
mod prefire;
mod schedule;
mod table;
mod tail;
mod template;
mod view;

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use callers::Callers;
use calls::Calls;
use copiers::Copiers;
use copying::Copying;
use folds::Folds;
pub(crate) use gaps::Gap;
pub(crate) use growth::Roles;
#[cfg(all(test, feature = "native"))]
pub(crate) use growth::tests::program as unary_functions;
pub(crate) use loans::{Borrower, Loan};
#[cfg(feature = "native")]
pub(crate) use loops::{Cell, CopiedTail, Count, Loop, Loops, Pattern, Second};
pub(crate) use ops::{Argument, Mark, Op, Place, Plan, Value};
pub(crate) use table::{Table, TableId};
pub(crate) use template::Template;
use view::Views;

use crate::limits::{COMPILED_SYMBOLS, SYMBOL_PORTS};
use crate::orient::outputs_for_calls;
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
    pub(crate) const WIRE: Tag = Tag(0);

    /// The tag of numbers, in a program that has any.
    pub(crate) const NUMBER: Tag = Tag(1);

    /// Its place among those of symbols and of other routines.
    pub(crate) fn index(self) -> usize {
        self.0 as usize - 1
    }
}

/// What is known about a tag.
#[derive(Debug)]
pub(crate) struct Kind {
    pub(crate) symbol: SymbolId,
    /// For each auxiliary port, whether the routine writes a word there rather than takes one.
    pub(crate) is_output: Vec<bool>,
    /// Its gap or its one output, if the routine returns that rather than write it to a place.
    pub(crate) returned: Option<usize>,
    /// The output whose nodes are built first, and so in the memory of the facing one.
    kept: Option<usize>,
    /// Whether the principal port is likely an input.
    is_consumer: bool,
    /// Whether rules call the routine when they can, rather than build the node.
    is_called: bool,
    /// The compiled rules that it owns. Without any it has no routine.
    pub(crate) cases: Vec<Case>,
    /// The symbols that it stands for, if it is a family. Such a tag is in no word.
    pub(crate) members: Vec<Tag>,
    /// The symbol that it calls with other directions, if it is a view. A view's own tag is in no word either.
    pub(crate) viewed: Option<Tag>,
    /// Nor is a borrower's, which is otherwise like the routine that it stands in for.
    pub(crate) borrower: Option<Borrower>,
    /// Nor that of a routine that returns the place of a tail, rather than take the word.
    pub(crate) gap: Option<Gap>,
}

impl Kind {
    pub(crate) fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.cases.iter().flat_map(Case::plans)
    }

    pub(crate) fn arity(&self) -> usize {
        self.is_output.len()
    }

    pub(crate) fn is_family(&self) -> bool {
        !self.members.is_empty()
    }

    /// The loan that it takes for the facing word, as 0, or for an auxiliary port.
    pub(crate) fn loan(&self, position: usize) -> Option<Loan> {
        self.borrower.as_ref()?.loans[position]
    }

    /// The routine that it stands in for, if it takes loans or leaves a gap.
    pub(crate) fn function(&self) -> Option<Tag> {
        self.borrower.as_ref().map(|own| own.function).or(self.gap.map(|own| own.function))
    }

    /// The routines that it leaves the work to when none of its cases applies.
    fn substitutes(&self) -> impl Iterator<Item = Tag> {
        self.members.iter().copied().chain(self.function())
    }

    /// The auxiliary ports that are outputs.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = usize> {
        (0..self.arity()).filter(|&port| self.is_output[port])
    }

    fn is_copier(&self) -> bool {
        self.outputs().count() > 1
    }

    /// Whether it has two outputs and no other auxiliary port.
    pub(crate) fn has_copiers_ports(&self) -> bool {
        self.is_output == [true; 2]
    }

    /// The auxiliary ports that the routine has a parameter for.
    pub(crate) fn parameters(&self) -> impl Iterator<Item = usize> + use<> {
        let returned = self.returned;
        (0..self.arity()).filter(move |&port| Some(port) != returned)
    }
}

/// A compiled rule, with the facing node on its left.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    /// Rules that differ only in their symbols, as those of a duplicator do, are one case.
    pub(crate) facing: RangeInclusive<Tag>,
    /// That of the first tag.
    pub(crate) rule: RuleId,
    /// Whether that is of data, as in a functional program it always is.
    pub(crate) faces_data: bool,
    /// The auxiliary ports that must hold numbers.
    pub(crate) values: Vec<PairPort>,
    pub(crate) guards: Expressions,
    /// The last has no guard.
    pub(crate) branches: Vec<Branch>,
}

/// A plan with its guard.
pub(crate) type Branch = (Option<ExpressionId>, Plan);

impl Case {
    fn facing_tags(&self) -> impl Iterator<Item = Tag> + use<> {
        (self.facing.start().0..=self.facing.end().0).map(Tag)
    }

    pub(crate) fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.branches.iter().map(|(_, plan)| plan)
    }

    /// The branches in runs that are each compiled as one. Only the last run can have several, among
    /// whose numbers the guards select.
    pub(crate) fn runs(&self) -> impl Iterator<Item = &[Branch]> {
        let selectable =
            self.branches.windows(2).rev().take_while(|two| two[0].1.is_selectable_with(&two[1].1));
        let (single, last) = self.branches.split_at(self.branches.len() - 1 - selectable.count());
        single.chunks(1).chain([last])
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

/// What plans are made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Each plan then stands for a single rule.
    Trace,
    OneThread,
    Threads,
}

/// The rules that can fire from one net.
#[derive(Debug)]
pub(crate) struct Plans {
    /// Those of the symbols, then those of the views, the families, the routines with gaps and the borrowers.
    kinds: Vec<Kind>,
    symbol_count: usize,
    pub(crate) tables: Vec<Table>,
    tags: Vec<Option<Tag>>,
    pub(crate) has_numbers: bool,
    /// By owner and facing tag, the rules that are not compiled or that compute. For threads it has all, since
    /// they may need to fire one alone.
    pub(crate) interpreted: IndexMap<[Tag; 2], Interpreted, FxBuildHasher>,
    pub(crate) copying: Copying,
    /// The rules whose rounds are counted, each with its loop.
    pub(crate) counted: FxHashMap<RuleId, Tag>,
    pub(crate) folds: Folds,
}

impl Plans {
    /// For a net of these `symbols`.
    pub(crate) fn new(
        program: &Program,
        symbols: impl Iterator<Item = SymbolId>,
        purpose: Purpose,
    ) -> Result<Self, Diagnostic> {
        let (mut plans, may_fuse) =
            (Self::without_rules(program, symbols)?, purpose != Purpose::Trace);
        let mut compiled = Vec::new();
        for (id, rule) in (0..).map(RuleId::new).zip(program.rules()) {
            let [Some(left), Some(right)] = [rule.left, rule.right].map(|s| plans.tags[s.index()])
            else {
                continue;
            };
            let (owner, facing) = (left.max(right), left.min(right));
            let hand = if left > right { Hand::Left } else { Hand::Right };
            let computes = rule.expressions().any(|own| !matches!(own, Expression::Literal(_)));
            if !is_compact(program, rule)
                || computes
                || !rule.values.is_empty()
                || purpose == Purpose::Threads
            {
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
            (plans.kind(facing).is_consumer, plans.kind(facing).arity() == 0, facing)
        });
        keeping::choose(&mut plans, compiled.iter().map(|(owner, .., rule)| (*owner, rule)));
        let views = Views::new(program, &plans, &compiled);
        let add_case = |plans: &mut Plans, owner, id, rule: &Rule| {
            let plan = |body: &Net| {
                let (body, interactions) =
                    if may_fuse { prefire::prefired(program, body) } else { (body.clone(), 1) };
                let calls = Calls::choose(plans, &views, program, owner, rule, &body);
                schedule::plan(plans, program, rule, calls, interactions)
            };
            let branches = rule.body_guards().zip(rule.bodies().map(plan)).collect();
            let (facing, values) = (plans.tag(rule.left), rule.value_ports().collect());
            let (faces_data, guards) = (!plans.kind(facing).is_consumer, rule.guards.clone());
            let case =
                Case { facing: facing..=facing, rule: id, faces_data, values, guards, branches };
            plans.kind_mut(owner).cases.push(case);
        };
        for (owner, _, id, rule) in compiled {
            add_case(&mut plans, owner, id, &rule);
        }
        if may_fuse {
            plans.folds = Folds::new(&mut plans, &views);
        }
        // A view's rules may ask for more views.
        for view in (plans.symbol_count as u32 + 1..).map(Tag) {
            let Some(Kind { viewed: Some(tag), is_output, .. }) = plans.kinds.get(view.index())
            else {
                break;
            };
            for (id, rule) in views.rules(*tag, is_output) {
                add_case(&mut plans, view, *id, rule);
            }
        }
        if may_fuse {
            alike::merge(&mut plans);
        }
        plans.copying = Copying::new(&plans);
        if may_fuse {
            gaps::open(&mut plans);
            if purpose == Purpose::Threads {
                plans.counted = counting::counted(&plans);
            }
            loans::lend(program, &mut plans);
        }
        let cases = plans.kinds.iter_mut().flat_map(|kind| &mut kind.cases);
        for (_, plan) in cases.flat_map(|case| &mut case.branches) {
            tail::hoist_over_last_call(&mut plan.ops);
        }
        for tag in tail::returning(&plans) {
            let output = plans.kind(tag).outputs().next();
            plans.kind_mut(tag).returned = output;
        }
        Ok(plans)
    }

    fn without_rules(
        program: &Program,
        symbols: impl Iterator<Item = SymbolId>,
    ) -> Result<Self, Diagnostic> {
        let is_reachable = program.reachable(symbols);
        let mut outputs = outputs_for_calls(program);
        for rule in program.rules() {
            rule.value_ports()
                .for_each(|at| outputs[rule.symbol(at.hand).index()][at.port] = false);
        }
        let mut kinds: Vec<Kind> = (program.symbols().zip(outputs))
            .filter(|(symbol, _)| is_reachable[symbol.index()])
            .map(|(symbol, ports)| Kind {
                symbol,
                is_output: ports[1..].to_vec(),
                returned: None,
                kept: None,
                is_consumer: !ports[0] && !program[symbol].is_number,
                is_called: false,
                cases: Vec::new(),
                members: Vec::new(),
                viewed: None,
                borrower: None,
                gap: None,
            })
            .collect();
        if kinds.len() > COMPILED_SYMBOLS.max {
            return Err(COMPILED_SYMBOLS.exceeded());
        }
        if kinds.iter().any(|kind| kind.arity() >= SYMBOL_PORTS.max) {
            return Err(SYMBOL_PORTS.exceeded());
        }
        // Data of one size has adjacent tags, so that its cases can be one.
        kinds.sort_by_key(|kind| match kind.is_consumer {
            true => (true, true, 0),
            false => (false, !program[kind.symbol].is_number, kind.arity()),
        });
        let mut plans = Self {
            has_numbers: kinds.iter().any(|kind| program[kind.symbol].is_number),
            symbol_count: kinds.len(),
            tables: Vec::new(),
            kinds,
            tags: vec![None; program.symbols().len()],
            interpreted: IndexMap::default(),
            copying: Copying::default(),
            counted: FxHashMap::default(),
            folds: Folds::default(),
        };
        for tag in plans.all_tags() {
            let symbol = plans.kind(tag).symbol;
            plans.tags[symbol.index()] = Some(tag);
        }
        Ok(plans)
    }

    /// Those of the symbols.
    pub(crate) fn all_tags(&self) -> impl Iterator<Item = Tag> + use<> {
        (1..=self.symbol_count as u32).map(Tag)
    }

    /// The symbols that have a routine, and so an entry to it.
    pub(crate) fn owners(&self) -> impl Iterator<Item = Tag> {
        self.all_tags().filter(|&tag| !self.kind(tag).cases.is_empty())
    }

    /// Those of the routines that are no symbol's own.
    pub(crate) fn wordless_tags(&self) -> impl Iterator<Item = Tag> + use<> {
        (self.symbol_count as u32 + 1..=self.kinds.len() as u32).map(Tag)
    }

    pub(crate) fn routines(&self) -> impl Iterator<Item = Tag> {
        self.owners().chain(self.wordless_tags())
    }

    /// The tag of a pair that waits on a wire for a number. It outranks all symbols.
    pub(crate) fn waiting_tag(&self) -> Tag {
        Tag(self.symbol_count as u32 + 1)
    }

    /// Whether the tag of a node or of a routine is a symbol's.
    pub(crate) fn is_symbol(&self, tag: Tag) -> bool {
        tag < self.waiting_tag()
    }

    /// Whether it is that of a symbol which likely is no function.
    pub(crate) fn is_data(&self, tag: Tag) -> bool {
        self.is_symbol(tag) && !self.kind(tag).is_consumer
    }

    pub(crate) fn is_number(&self, tag: Tag) -> bool {
        self.has_numbers && tag == Tag::NUMBER
    }

    /// Whether a routine has a rule for anything but a number.
    fn faces_structures(&self, tag: Tag) -> bool {
        self.kind(tag).cases.iter().any(|case| !self.is_number(*case.facing.start()))
    }

    /// Whether a plan calls a routine with a gap. That may lie in the plan's own outputs, so those need addresses.
    pub(crate) fn has_gaps(&self, plan: &Plan) -> bool {
        plan.callees().any(|own| self.kind(own).gap.is_some())
    }

    pub(crate) fn all_plans(&self) -> impl Iterator<Item = &Plan> {
        self.kinds.iter().flat_map(Kind::plans)
    }

    pub(crate) fn tag(&self, symbol: SymbolId) -> Tag {
        self.tags[symbol.index()].expect("only reachable symbols are lowered")
    }

    pub(crate) fn kind(&self, tag: Tag) -> &Kind {
        &self.kinds[tag.index()]
    }

    fn kind_mut(&mut self, tag: Tag) -> &mut Kind {
        &mut self.kinds[tag.index()]
    }
}

fn is_compact(program: &Program, rule: &Rule) -> bool {
    let symbols = rule.bodies().flat_map(Net::symbols).chain([rule.left, rule.right]);
    rule.bodies().all(|body| body.node_count() <= LARGEST_COMPILED)
        && rule.expressions().count() + rule.branches.len() <= MOST_EXPRESSIONS
        && symbols.into_iter().all(|symbol| program[symbol].arity() <= WIDEST_COMPILED)
}
