//! Finds the nodes of a list from which a loop is sure to go on to the tail, by itself or by way of a *helper*.

use super::round::{Passing, Round, divisors, origin};
use crate::PairPort;
use crate::plan::{Plans, Tag};

/// What a rule needs of the node that it faces.
pub(crate) struct Pattern {
    pub(crate) tag: Tag,
    /// The fields that must hold numbers.
    pub(crate) numbers: Vec<usize>,
}

/// What a helper faces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Second {
    /// This field of the list's node.
    Element(usize),
    /// The list in a field of the loop's node, which then gets that one's tail.
    Zipped { field: usize, tail: usize },
}

pub(crate) struct Cell {
    pub(crate) first: Pattern,
    pub(crate) tail: usize,
    /// Nothing if there is no helper, or one that faces a number which the rule computes.
    pub(crate) second: Option<(Second, Pattern)>,
    /// What it adds to each number of the loop's state.
    pub(crate) steps: Vec<i64>,
    /// The positions in the state of those that must not be zero.
    pub(crate) divisors: Vec<usize>,
}

/// A port of the loop's node, of the list's node or of what the helper faces.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Own(usize),
    First(usize),
    Second(usize),
}

/// The rounds of one of the loop's rules, and those of one of its helper's if it has any.
#[derive(Clone, Copy)]
pub(super) struct Lap<'a> {
    pub(super) first: &'a [Round<'a>],
    pub(super) second: &'a [Round<'a>],
}

/// Whether every body of one rule goes on with this symbol.
fn is_sure(rounds: &[Round], next: Tag) -> bool {
    rounds.len() == rounds[0].rule.bodies().count()
        && rounds.iter().all(|own| own.next_tag() == next)
}

fn pattern(plans: &Plans, &Round { rule, hand, .. }: &Round) -> Pattern {
    let faced = PairPort { hand, port: 0 }.mirrored().hand;
    let numbers = rule.value_ports().filter(|at| at.hand == faced).map(|at| at.port - 1);
    Pattern { tag: plans.tag(rule.symbol(faced)), numbers: numbers.collect() }
}

impl Lap<'_> {
    fn in_first(self, at: PairPort) -> Source {
        if at.hand == self.first[0].hand { Source::Own(at.port) } else { Source::First(at.port) }
    }

    /// Where a port of the node that the first rule makes gets its word, and what is added to that.
    fn after_first(self, port: usize) -> Option<(Source, i64)> {
        origin(self.first, port).map(|(at, step)| (self.in_first(at), step))
    }

    fn in_second(self, at: PairPort) -> Option<(Source, i64)> {
        match at.hand == self.second[0].hand {
            true => self.after_first(at.port).filter(|_| at.port > 0),
            false => Some((Source::Second(at.port), 0)),
        }
    }

    /// The same for the loop's next node.
    fn after_all(self, port: usize) -> Option<(Source, i64)> {
        if self.second.is_empty() {
            return self.after_first(port);
        }
        let (at, step) = origin(self.second, port)?;
        self.in_second(at).map(|(source, earlier)| (source, step.wrapping_add(earlier)))
    }

    pub(super) fn cell(
        self,
        plans: &Plans,
        tag: Tag,
        state: &[usize],
        fields: &[Passing],
    ) -> Option<Cell> {
        let is_sure = match self.second.first() {
            Some(helper) => is_sure(self.first, helper.own_tag()) && is_sure(self.second, tag),
            None => is_sure(self.first, tag),
        };
        let (Source::First(tail @ 1..), 0) = is_sure.then(|| self.after_all(0))?? else {
            return None;
        };
        let step = |&field: &usize| {
            self.after_all(1 + field).filter(|own| own.0 == Source::Own(1 + field)).map(|own| own.1)
        };
        let position =
            |source| state.iter().position(|field| source == Some((Source::Own(1 + field), 0)));
        let mut cell = Cell {
            first: pattern(plans, &self.first[0]),
            tail: tail - 1,
            second: None,
            steps: state.iter().map(step).collect::<Option<_>>()?,
            divisors: self.divisors()?.into_iter().map(position).collect::<Option<_>>()?,
        };
        if !self.second.is_empty() {
            self.add_helper(plans, &mut cell, state)
                .filter(|()| !self.is_serial(plans, &cell, fields))?;
        }
        (!cell.first.numbers.contains(&cell.tail)).then_some(cell)
    }

    fn divisors(self) -> Option<Vec<Option<(Source, i64)>>> {
        let first =
            divisors(self.first[0].rule)?.into_iter().map(|at| Some((self.in_first(at), 0)));
        let second = self.second.first().map_or(Some(Vec::new()), |own| divisors(own.rule))?;
        Some(first.chain(second.into_iter().map(|at| self.in_second(at))).collect())
    }

    /// Adds what the helper needs to fire, unless that cannot be seen beforehand.
    fn add_helper(self, plans: &Plans, cell: &mut Cell, state: &[usize]) -> Option<()> {
        let (helper, is_computed) =
            (&self.second[0], |port| self.first.iter().all(|own| own.computes(port)));
        let values =
            helper.rule.value_ports().filter(|at| at.hand == helper.hand && !is_computed(at.port));
        for at in values {
            match self.after_first(at.port)?.0 {
                Source::First(port) => cell.first.numbers.push(port - 1),
                Source::Own(port) if state.contains(&(port - 1)) => {}
                _ => return None,
            }
        }
        let faced = pattern(plans, helper);
        if is_computed(0) {
            return plans.is_number(faced.tag).then_some(());
        }
        let second = match self.after_first(0)?.0 {
            Source::First(port) => Second::Element(port - 1),
            Source::Own(port) => match self.after_all(port)? {
                (Source::Second(tail @ 1..), _) if !faced.numbers.contains(&(tail - 1)) => {
                    Second::Zipped { field: port - 1, tail: tail - 1 }
                }
                _ => return None,
            },
            Source::Second(_) => return None,
        };
        cell.second = Some((second, faced));
        Some(())
    }

    /// Whether a task needs what the laps before it have made. The `fields` are those of the loop's node.
    fn is_serial(self, plans: &Plans, cell: &Cell, fields: &[Passing]) -> bool {
        let mut own = fields.to_vec();
        cell.zipped().into_iter().for_each(|field| own[field] = Passing::Same);
        let handed = |port| {
            let passing = |round: &Round| match round.source(port).map(|(at, _)| self.in_first(at))
            {
                Some(Source::Own(port @ 1..)) => own[port - 1],
                Some(_) => Passing::Same,
                None => Passing::Changed,
            };
            self.first.iter().map(passing).fold(Passing::Same, Passing::then)
        };
        let helpers: Vec<Passing> =
            (1..=plans.kind(self.second[0].own_tag()).arity()).map(handed).collect();
        self.first.iter().any(|round| round.is_serial(&own))
            || self.second.iter().any(|round| round.is_serial(&helpers))
    }
}

impl Cell {
    /// The field of the loop's node that has a second list.
    pub(crate) fn zipped(&self) -> Option<usize> {
        match self.second {
            Some((Second::Zipped { field, .. }, _)) => Some(field),
            _ => None,
        }
    }
}
