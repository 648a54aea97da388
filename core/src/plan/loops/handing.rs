//! Follows what a loop hands on to its next round through copiers: a table, or the tail of its list.

use super::round::{Passing, Round};
use super::survey::Survey;
use crate::plan::Tag;
use crate::{Net, PairPort, Rule};

/// A node of a list whose round goes on with a copy of its tail, as in a loop over all pairs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CopiedTail {
    pub(crate) tag: Tag,
    pub(crate) field: usize,
    pub(crate) copier: Tag,
}

/// The rounds of a loop, and those of the helpers that it may go by way of.
pub(super) struct Ways<'a> {
    pub(super) survey: &'a Survey<'a>,
    pub(super) tag: Tag,
    pub(super) own: &'a [Round<'a>],
    pub(super) theirs: &'a [Round<'a>],
}

impl Ways<'_> {
    fn helpers(&self, first: &Round) -> impl Iterator<Item = &Round<'_>> {
        let helper = first.next_tag();
        self.theirs.iter().filter(move |own| own.own_tag() == helper)
    }

    /// For each way from one of the loop's rounds to the next, where a port of that gets its word.
    fn sources(&self, first: &Round, port: usize) -> Vec<Option<(PairPort, Passing)>> {
        let by_way_of = |second: &Round| {
            let (at, later) = (second.next_tag() == self.tag).then(|| second.source(port))??;
            let field = (at.hand == second.hand && at.port > 0).then_some(at.port)?;
            let (at, earlier) = first.source(field)?;
            Some((at, earlier.then(later)))
        };
        match first.next_tag() == self.tag {
            true => vec![first.source(port)],
            false => self.helpers(first).map(by_way_of).collect(),
        }
    }

    pub(super) fn passing(&self, field: usize) -> Passing {
        let all = self.own.iter().flat_map(|first| {
            let at = PairPort { hand: first.hand, port: 1 + field };
            let passing = move |source: Option<(PairPort, Passing)>| {
                source.filter(|own| own.0 == at).map_or(Passing::Changed, |own| own.1)
            };
            self.sources(first, at.port).into_iter().map(passing)
        });
        all.fold(Passing::Same, Passing::then)
    }

    /// For the `rounds` of one of the loop's rules. Nothing if the loop may end there.
    pub(super) fn copied_tail(&self, rounds: &[Round]) -> Option<CopiedTail> {
        let Round { rule, hand, .. } = rounds[0];
        let helpers = rounds.iter().map(Round::next_tag).filter(|&next| next != self.tag);
        let rules = helpers.flat_map(|helper| self.survey.rules(helper)).chain([rule]);
        self.endings(rules).next().is_none().then_some(())?;

        let sources = rounds.iter().flat_map(|first| self.sources(first, 0));
        let (at, passing) = sources.reduce(|a, b| {
            a.zip(b).filter(|(a, b)| a.0 == b.0).map(|(a, b)| (a.0, a.1.then(b.1)))
        })??;
        (at.hand != hand).then_some(CopiedTail {
            tag: self.survey.plans.tag(rule.symbol(at.hand)),
            field: at.port.checked_sub(1)?,
            copier: passing.copier()?,
        })
    }

    /// The bodies of these rules that are no rounds.
    fn endings<'r>(&self, rules: impl Iterator<Item = &'r Rule>) -> impl Iterator<Item = &'r Net> {
        let rounds = || self.own.iter().chain(self.theirs);
        rules
            .flat_map(Rule::bodies)
            .filter(move |&body| !rounds().any(|own| std::ptr::eq(own.body, body)))
    }

    /// Whether a body that is no round may start the loop anew.
    pub(super) fn may_restart(&self, helpers: impl Iterator<Item = Tag>) -> bool {
        let rules = helpers.chain([self.tag]).flat_map(|own| self.survey.rules(own));
        let symbols = self.endings(rules).flat_map(Net::symbols);
        self.survey.reached(symbols.map(|own| self.survey.plans.tag(own))).contains(&self.tag)
    }
}
