//! Lets a rule call a symbol that is data elsewhere.
//!
//! A tuple is built in `r ~ (a, b)`, taken apart in `(a, b) ~ t` and applies a function in `f ~ (r, x)`, so no
//! directions suit all its nodes. A *view* is one more routine for such a symbol, with the directions of one use
//! and the rules by which it meets other data. A call of it that cannot fire leaves a plain node of the symbol.
//! A function has a view only if a [fold](super::folds) needs one.

use rustc_hash::FxHashMap;

use super::{Kind, Plans, Tag};
use crate::{Hand, Program, Rule, RuleId};

/// Each takes as long to compile as a function, and a symbol could have one for every set of its ports.
const MOST_VIEWS: usize = 32;

/// The compiled rules of each function, and those between data under each of their symbols, with that on the right.
pub(super) struct Views(FxHashMap<Tag, Vec<(RuleId, Rule)>>);

impl Views {
    /// Each of the `compiled` rules comes with its owner and the facing tag, and has the owner on the right.
    pub(super) fn new(
        program: &Program,
        plans: &Plans,
        compiled: &[(Tag, Tag, RuleId, Rule)],
    ) -> Self {
        let mut rules = FxHashMap::<Tag, Vec<_>>::default();
        for &(owner, facing, id, ref rule) in compiled {
            if !plans.kind(owner).is_consumer && !plans.kind(facing).is_consumer {
                rules.entry(owner).or_default().push((id, rule.clone()));
                if owner != facing {
                    rules.entry(facing).or_default().push((id, rule.swapped(program)));
                }
            }
        }
        rules.retain(|&tag, _| !plans.is_number(tag));
        rules.values_mut().for_each(|all| all.sort_by_key(|(_, own)| plans.tag(own.left)));
        for (owner, _, id, rule) in compiled.iter().filter(|own| plans.kind(own.0).is_called) {
            rules.entry(*owner).or_default().push((*id, rule.clone()));
        }
        Self(rules)
    }

    /// Those for a view. A value must come in, so a rule that has one at an output is left to the interpreter.
    pub(super) fn rules(&self, tag: Tag, is_output: &[bool]) -> Vec<&(RuleId, Rule)> {
        let suits = |(_, rule): &&(RuleId, Rule)| {
            rule.value_ports().all(|at| at.hand == Hand::Left || !is_output[at.port - 1])
        };
        self.0.get(&tag).into_iter().flatten().filter(suits).collect()
    }

    /// The view of a symbol with these outputs. If it is new, its cases are still to be added.
    pub(super) fn of(&self, plans: &mut Plans, tag: Tag, is_output: Vec<bool>) -> Option<Tag> {
        let is_it = |&view: &Tag| {
            plans.kind(view).viewed == Some(tag) && plans.kind(view).is_output == is_output
        };
        let known = plans.wordless_tags().find(is_it);
        if known.is_some()
            || plans.wordless_tags().count() == MOST_VIEWS
            || self.rules(tag, &is_output).is_empty()
        {
            return known;
        }
        let (cases, members, viewed) = (Vec::new(), Vec::new(), Some(tag));
        plans.kinds.push(Kind {
            is_output,
            cases,
            members,
            viewed,
            borrower: None,
            ..*plans.kind(tag)
        });
        plans.wordless_tags().last()
    }
}
