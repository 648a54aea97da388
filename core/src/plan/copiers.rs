//! Finds the rules that do nothing but copy a node, whoever wrote them.

use rustc_hash::FxHashMap;

use super::{Case, Kind, Plans, Tag};
use crate::{End, Expression, Hand, PairPort, Program, Rule};

/// By copier and by the tag of the data that it copies so, the ports of that data which must hold numbers.
pub(crate) struct Copiers(FxHashMap<Tag, FxHashMap<Tag, Vec<PairPort>>>);

impl Copiers {
    pub(super) fn find(program: &Program, plans: &Plans) -> Self {
        let mut all = FxHashMap::<Tag, FxHashMap<_, _>>::default();
        for copier in plans.owners().filter(|&tag| plans.kind(tag).has_copiers_ports()) {
            let Kind { symbol, cases, .. } = plans.kind(copier);
            for data in cases.iter().filter(|case| case.faces_data).flat_map(Case::facing_tags) {
                let Some(id) = program.rule_for(plans.kind(data).symbol, *symbol) else { continue };
                let swapped = (program[id].right != *symbol).then(|| program[id].swapped(program));
                let rule = swapped.as_ref().unwrap_or(&program[id]);
                if only_copies(program, rule) {
                    all.entry(copier).or_default().insert(data, rule.value_ports().collect());
                }
            }
        }
        // To split a list is no copy, although it is at the list's end.
        all.retain(|_, own| own.keys().any(|&data| plans.kind(data).arity() > 0));
        Self(all)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn contains(&self, copier: Tag) -> bool {
        self.0.contains_key(&copier)
    }

    /// Nothing unless the copier merely copies this data.
    pub(crate) fn values(&self, copier: Tag, data: Tag) -> Option<&[PairPort]> {
        Some(self.0.get(&copier)?.get(&data)?)
    }
}

/// Whether a rule puts its left node at both ports of its right one. Each field must be a value that goes to both
/// copies, or get the same copier, whose outputs go to the copies in their order.
fn only_copies(program: &Program, rule: &Rule) -> bool {
    let (body, data) = (&rule.body, &program[rule.left]);
    let at = |port| PairPort { hand: Hand::Left, port };
    let holds = |end: End, port| {
        let expression = end.principal().and_then(|node| body.expression(node));
        expression.is_some_and(|own| body.expressions()[own] == Expression::Value(at(port)))
    };
    let values = rule.value_ports().filter(|value| value.hand == Hand::Left).count();
    let fields = data.arity() - values;
    let is_copy = |output: usize| {
        let copy = body.across(End::Free(fields + output));
        let Some(node) = copy.principal().filter(|&node| body.symbol(node) == rule.left) else {
            return false;
        };
        let is_copied = |port| match body.across(End::Port(node, port)) {
            end if rule.value_name(at(port)).is_some() => holds(end, port),
            End::Port(copier, own) if (body.symbol(copier), own) == (rule.right, 1 + output) => {
                matches!(body.across(End::Port(copier, 0)), End::Free(free) if rule.pair_port(program, free) == at(port))
            }
            _ => false,
        };
        (!data.is_number || holds(copy, 0)) && (1..=data.arity()).all(is_copied)
    };
    rule.branches.is_empty()
        && rule.expressions().all(|own| matches!(own, Expression::Value(_)))
        && body.free_count() == fields + 2
        && body.node_count() == 2 + fields + 2 * values
        && (0..2).all(is_copy)
}
