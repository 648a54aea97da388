//! Tells which symbols lead to which, by the rules that they own.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::plan::{Callers, Copiers, Plans, Tag};
use crate::{Net, Program, Rule};

pub(super) struct Survey<'a> {
    pub(super) program: &'a Program,
    pub(super) plans: &'a Plans,
    pub(super) copiers: Copiers,
    rules_by_owner: FxHashMap<Tag, Vec<&'a Rule>>,
    /// Each owner with each symbol that it mentions.
    steps: FxHashSet<[Tag; 2]>,
    recursive: FxHashSet<Tag>,
}

impl<'a> Survey<'a> {
    pub(super) fn new(program: &'a Program, plans: &'a Plans) -> Self {
        let (mut rules_by_owner, mut steps) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for rule in program.rules() {
            let [Some(a), Some(b)] = [rule.left, rule.right].map(|own| plans.tags[own.index()])
            else {
                continue;
            };
            let owners = match [a, b].map(|own| plans.kind(own).is_consumer) {
                // To copy or erase a function's node is no round of it.
                [true, true] if rule.is_derived || rule.is_generic => &[][..],
                // A view of either may fire a rule between data.
                [false, false] if a != b => &[a, b],
                _ => &[a.max(b)],
            };
            for &owner in owners {
                rules_by_owner.entry(owner).or_default().push(rule);
                steps.extend(
                    rule.bodies().flat_map(Net::symbols).map(|own| [owner, plans.tag(own)]),
                );
            }
        }
        let (copiers, recursive) =
            (Copiers::find(program, plans), Callers::new(plans).repeating(plans, |_| true));
        Self { program, plans, copiers, rules_by_owner, steps, recursive }
    }

    pub(super) fn rules(&self, owner: Tag) -> impl Iterator<Item = &'a Rule> {
        self.rules_by_owner.get(&owner).into_iter().flatten().copied()
    }

    /// The tag of each node in the bodies of a symbol's rules.
    pub(super) fn mentions(&self, owner: Tag) -> impl Iterator<Item = Tag> {
        self.rules(owner)
            .flat_map(Rule::bodies)
            .flat_map(Net::symbols)
            .map(|own| self.plans.tag(own))
    }

    /// Whether a node in a rule of this `owner` leads back to that, at once or by one of its own rules.
    pub(super) fn goes_on(&self, node: Tag, owner: Tag) -> bool {
        node == owner || self.steps.contains(&[node, owner])
    }

    pub(super) fn reached(&self, start: impl Iterator<Item = Tag>) -> FxHashSet<Tag> {
        let (mut pending, mut found) = (Vec::from_iter(start), FxHashSet::default());
        while let Some(tag) = pending.pop() {
            if found.insert(tag) {
                pending.extend(self.mentions(tag));
            }
        }
        found
    }

    /// Whether a call may take long, other than to copy or erase.
    pub(super) fn is_task(&self, tag: Tag) -> bool {
        let kind = self.plans.kind(tag);
        let is_eraser = kind.is_consumer && kind.outputs().count() == 0;
        self.recursive.contains(&tag) && !is_eraser && !self.copiers.contains(tag)
    }
}
