//! Finds the nodes of a list on whose tail a loop goes on by way of a copier, as one over all pairs does.

use super::cell::{Lap, pattern};
use super::round::{Passing, Round};
use crate::PairPort;
use crate::plan::{Plans, Tag};

/// A node whose round hands its tail on through a copier.
#[derive(Clone, Copy)]
pub(crate) struct CopiedTail {
    pub(crate) tag: Tag,
    pub(crate) field: usize,
    pub(crate) copier: Tag,
}

/// Where all of one rule's `rounds` take a port of the next from, and how, if none ends the loop.
fn source(rounds: &[Round], port: usize, passing: Passing) -> Option<(PairPort, Passing)> {
    let (first, _) = rounds[0].source(port)?;
    let is_sure = rounds.len() == rounds[0].rule.bodies().count()
        && rounds.iter().all(|own| own.next_tag() == rounds[0].next_tag());
    let then = |passing: Passing, round: &Round| {
        round.source(port).filter(|own| own.0 == first).map(|own| passing.then(own.1))
    };
    Some((first, rounds.iter().try_fold(passing, then).filter(|_| is_sure)?))
}

impl Lap<'_> {
    pub(super) fn copied_tail(self, plans: &Plans) -> Option<CopiedTail> {
        let (port, passing) = match self.second.first() {
            None => (0, Passing::Same),
            Some(helper) => {
                let (at, passing) = source(self.second, 0, Passing::Same)?;
                let is_next = self.first[0].next_tag() == helper.own_tag();
                (is_next && at.hand == helper.hand).then_some((at.port, passing))?
            }
        };
        let (at, passing) = source(self.first, port, passing)?;
        (at.hand != self.first[0].hand).then_some(CopiedTail {
            tag: pattern(plans, &self.first[0]).tag,
            field: at.port.checked_sub(1)?,
            copier: passing.copier()?,
        })
    }
}
