//! Chooses which of a copier's outputs keeps the memory of the original.
//!
//! A program that looks into a structure must copy a part of it, use one copy up and put the other back. If
//! that one is the original, the structure stays where it is and is not even written to, and the other lives
//! and dies in the first cache. Otherwise each look moves the part, and soon the whole lies scattered.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::{Plans, Tag, dataflow};
use crate::{End, Rule};

/// Sets `kept` for each symbol with several outputs, to the one that its callers most often use last. Each of
/// the `rules` comes with its owner, and has only symbols of the `plans`.
pub(super) fn choose<'a>(plans: &mut Plans, rules: impl Iterator<Item = (Tag, &'a Rule)>) {
    let mut votes = FxHashMap::<Tag, Vec<usize>>::default();
    for (owner, body) in rules.flat_map(|(tag, rule)| rule.bodies().map(move |body| (tag, body))) {
        let mut ranks = None;
        for node in body.nodes() {
            let tag = plans.tag(body.symbol(node));
            let kind = plans.kind(tag);
            if tag == owner || !kind.is_copier() {
                continue;
            }
            let ranks = ranks.get_or_insert_with(|| dataflow::ranks(body, plans));
            let last_used =
                kind.outputs().max_by_key(|port| match body.across(End::Port(node, port + 1)) {
                    End::Port(user, _) if plans.kind(plans.tag(body.symbol(user))).is_consumer => {
                        ranks[user.index()]
                    }
                    _ => u32::MAX,
                });
            let counts = votes.entry(tag).or_insert_with(|| vec![0; kind.arity()]);
            last_used.into_iter().for_each(|port| counts[port] += 1);
        }
    }
    for (tag, counts) in votes {
        plans.kind_mut(tag).kept = (0..counts.len()).min_by_key(|&port| Reverse(counts[port]));
    }
}
