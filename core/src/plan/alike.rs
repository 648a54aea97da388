//! Makes one case of the rules that differ only in their symbols, which it looks up in tables.
//!
//! Without numbers, data is told apart by symbols: bits, digits, letters, the states of a machine. A
//! branch on each is often mispredicted, and a table needs none. Where such rules call different
//! functions that are alike in turn, those get one more routine, their *family's*. It takes the member's
//! tag as a last parameter, and leaves to the member whatever they do not have in common.

use std::hash::Hash;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Argument, Branch, Case, Kind, Mark, Op, Plans, Table, TableId, Tag, Value};

/// How many calls ahead functions are compared. Any grouping gives right results.
const ROUNDS: usize = 8;

/// A table has entries for each tag between a family's first and last, and at most so many for a member.
const SPARSEST_FAMILY: usize = 8;

/// A rule's case, with its symbols taken out.
struct Pattern {
    /// Equal for the cases that are equal without their symbols.
    shape: usize,
    case: Case,
    /// Those of its nodes and calls, in order, and for each whether it is called.
    symbols: Vec<(Tag, bool)>,
}

/// Those of one owner, by facing tag and in the order of its cases.
type Patterns = IndexMap<Tag, Pattern, FxBuildHasher>;

struct Merger<'a> {
    plans: &'a mut Plans,
    /// By the owner's tag.
    patterns: &'a [Patterns],
    /// By tag, equal for the functions that are alike.
    classes: Vec<usize>,
    /// The classes that have a family, in the order of the families' tags.
    families: IndexSet<usize, FxBuildHasher>,
}

/// A number for each key that is equal just if the keys are.
fn numbered<Key: Hash + Eq>(keys: impl IntoIterator<Item = Key>) -> Vec<usize> {
    let mut seen = IndexSet::<Key, FxBuildHasher>::default();
    keys.into_iter().map(|key| seen.insert_full(key).0).collect()
}

fn ops_of(branches: &mut [Branch]) -> impl Iterator<Item = &mut Op> {
    branches.iter_mut().flat_map(|(_, plan)| &mut plan.ops)
}

/// Each case of the `plans` must be for one facing tag.
pub(super) fn merge(plans: &mut Plans) {
    let patterns = &take_patterns(plans);
    let mut merger = Merger { plans, patterns, classes: Vec::new(), families: IndexSet::default() };
    merger.classify();
    for tag in merger.tags() {
        merger.plans.kind_mut(tag).cases = merger.cases(&[tag]);
    }
    let (mut members, mut done) = (merger.members(), 0);
    while let Some(class) = merger.families.get_index(done) {
        let members = std::mem::take(&mut members[class]);
        let (cases, first) = (merger.cases(&members), merger.plans.kind(members[0]));
        let is_output = [&first.is_output[..], &[false]].concat();
        merger.plans.kinds.push(Kind { is_output, cases, members, borrower: None, ..*first });
        done += 1;
    }
}

fn take_patterns(plans: &mut Plans) -> Vec<Patterns> {
    let pattern = |mut case: Case| {
        let facing = *case.facing.start();
        let symbols = ops_of(&mut case.branches).filter_map(|op| match op {
            Op::Build { mark, .. } => match std::mem::replace(mark, Mark::Facing) {
                Mark::Known(tag) => Some((tag, false)),
                _ => Some((facing, false)),
            },
            Op::Call { tag, .. } => Some((std::mem::replace(tag, Tag::WIRE), true)),
            _ => None,
        });
        (facing, Pattern { shape: 0, symbols: symbols.collect(), case })
    };
    let take = |kind: &mut Kind| kind.cases.drain(..).map(pattern).collect();
    let mut patterns: Vec<Patterns> = plans.kinds.iter_mut().map(take).collect();
    let shapes = numbered(patterns.iter().flatten().map(|(&facing, Pattern { case, .. })| {
        let form = (plans.is_number(facing), plans.kind(facing).arity());
        (form, &case.values, &case.guards, &case.branches)
    }));
    patterns.iter_mut().flatten().zip(shapes).for_each(|((_, own), shape)| own.shape = shape);
    patterns
}

impl Merger<'_> {
    /// Those of the symbols and the views.
    fn tags(&self) -> impl Iterator<Item = Tag> + use<> {
        (1..=self.patterns.len() as u32).map(Tag)
    }

    /// Equal for the cases that can be one.
    fn key(&self, pattern: &Pattern) -> (usize, Vec<usize>) {
        let callees = pattern.symbols.iter().filter(|(_, is_called)| *is_called);
        (pattern.shape, callees.map(|(tag, _)| self.classes[tag.index()]).collect())
    }

    fn members(&self) -> IndexMap<usize, Vec<Tag>, FxBuildHasher> {
        let mut members = IndexMap::<usize, Vec<Tag>, _>::default();
        for tag in self.tags() {
            members.entry(self.classes[tag.index()]).or_default().push(tag);
        }
        members
    }

    /// Functions are alike if their rules for nodes with ports are, since those make the loops.
    fn classify(&mut self) {
        // A member's tag goes into words, so a view stays alone.
        let kinds = self.plans.kinds.iter();
        self.classes = numbered(kinds.map(|kind| (kind.is_called, &kind.is_output, kind.viewed)));
        for _ in 0..ROUNDS {
            let has_ports = |own: &&Pattern| self.plans.kind(*own.case.facing.start()).arity() > 0;
            let behaviour = |tag: Tag| {
                let loops = self.patterns[tag.index()].values().any(|own| has_ports(&own));
                let main =
                    self.patterns[tag.index()].values().filter(|own| !loops || has_ports(own));
                let keys: Vec<_> = main.map(|own| (&own.case.facing, self.key(own))).collect();
                (self.classes[tag.index()], keys)
            };
            let finer = numbered(self.tags().map(behaviour));
            if std::mem::replace(&mut self.classes, finer) == self.classes {
                break;
            }
        }
        let members = self.members();
        let is_dense =
            |all: &[Tag]| all[all.len() - 1].index() - all[0].index() < SPARSEST_FAMILY * all.len();
        let class =
            |(tag, class): (Tag, &usize)| (*class, (!is_dense(&members[class])).then_some(tag));
        self.classes = numbered(self.tags().zip(&self.classes).map(class));
    }

    /// The cases that all of these routines have alike.
    fn cases(&mut self, owners: &[Tag]) -> Vec<Case> {
        let patterns = self.patterns;
        let column = |(&facing, first)| {
            let key = self.key(first);
            let alike = |owner: &Tag| {
                patterns[owner.index()].get(&facing).filter(|own| self.key(own) == key)
            };
            let rows: Vec<&Pattern> = owners.iter().map(alike).collect::<Option<_>>()?;
            Some((facing, key, rows))
        };
        let columns: Vec<_> = patterns[owners[0].index()].iter().filter_map(column).collect();
        let runs = columns.chunk_by(|a, b| a.0.0 + 1 == b.0.0 && a.1 == b.1);
        let case = |run: &[(_, _, Vec<&Pattern>)]| {
            self.case(owners, &run.iter().map(|(.., rows)| &rows[..]).collect::<Vec<_>>())
        };
        runs.map(case).collect()
    }

    /// One case for a run of facing tags, each with a pattern for each of the `owners`.
    fn case(&mut self, owners: &[Tag], columns: &[&[&Pattern]]) -> Case {
        let facing = |column: &[&Pattern]| *column[0].case.facing.start();
        let (first, mut slots) = (columns[0][0], 0..);
        let mut case = first.case.clone();
        case.facing = facing(columns[0])..=facing(columns[columns.len() - 1]);
        for (_, plan) in &mut case.branches {
            let mut lookups = Vec::new();
            for op in
                plan.ops.iter_mut().filter(|op| matches!(op, Op::Build { .. } | Op::Call { .. }))
            {
                let slot = slots.next().unwrap_or_default();
                let (tag, symbol) = (first.symbols[slot].0, |own: &Pattern| own.symbols[slot].0);
                let all = || columns.iter().copied().flatten().copied();
                let is_fixed = all().all(|own| symbol(own) == tag);
                let mut look_up = || {
                    let mut table = Table::new(owners, &case.facing);
                    for column in columns {
                        for (&owner, own) in owners.iter().zip(*column) {
                            table.set(owner, facing(column), symbol(own));
                        }
                    }
                    let to = Value::new(plan.value_count + lookups.len());
                    lookups.push(Op::LookUp { to, table: TableId::new(self.plans.tables.len()) });
                    self.plans.tables.push(table);
                    to
                };
                match op {
                    Op::Build { .. }
                        if all().all(|own| symbol(own) == *own.case.facing.start()) => {}
                    Op::Build { mark, .. } if is_fixed => *mark = Mark::Known(tag),
                    Op::Build { mark, .. } => *mark = Mark::LookedUp(look_up()),
                    Op::Call { tag: callee, .. } if is_fixed => *callee = tag,
                    Op::Call { tag: callee, arguments, .. } => {
                        arguments.push(Argument::Word(look_up()));
                        let (family, _) = self.families.insert_full(self.classes[tag.index()]);
                        *callee = Tag((self.patterns.len() + family + 1) as u32);
                    }
                    _ => {}
                }
            }
            plan.value_count += lookups.len();
            plan.ops.splice(..0, lookups);
        }
        case
    }
}
