//! Decides which held values can stay on the stack, and how they are brought to the top.

use rustc_hash::FxHashSet;

use super::phrases::{Action, Phrase, Value};
use crate::Dialect;

/// Each pass settles nearly all values, so a net that needs more is given locals throughout.
const MOST_PASSES: usize = 8;

/// How many values may be found lying in order on the stack. Looking further is quadratic.
const LONGEST_RUN: usize = 64;

/// Every order of the top three values, by its shortest words.
const SHUFFLES: [([usize; 3], &[&str]); 6] = [
    ([0, 1, 2], &[]),
    ([0, 2, 1], &["@swap"]),
    ([1, 2, 0], &["@rot"]),
    ([2, 0, 1], &["@rot", "@rot"]),
    ([2, 1, 0], &["@swap", "@rot"]),
    ([1, 0, 2], &["@rot", "@swap"]),
];

#[derive(Clone, Copy, Debug)]
pub(super) enum Token {
    /// An action; a fetch is from a local.
    Action(Action),
    Store(Value),
    Shuffle(&'static str),
}

/// The tokens of each phrase. `is_stored` tells which results go into locals of their own.
pub(super) fn tokens(
    dialect: Dialect,
    phrases: &[Phrase],
    is_stored: impl Fn(usize) -> bool,
) -> Vec<Vec<Token>> {
    let reach = dialect.reach();
    let mut simulation =
        Simulation { reach, locals: FxHashSet::default(), stack: Vec::new(), order: SHUFFLES[0].0 };
    let mut passes = 0;
    loop {
        let known = simulation.locals.len();
        simulation.stack.clear();
        let mut lines: Vec<_> =
            phrases.iter().map(|phrase| simulation.phrase(phrase, &is_stored)).collect();
        lines.push(simulation.shuffle(false).iter().copied().map(Token::Shuffle).collect());
        if simulation.locals.len() == known {
            return lines;
        }
        passes += 1;
        if passes == MOST_PASSES {
            simulation.locals.extend(phrases.iter().flat_map(|phrase| &phrase.makes));
        }
    }
}

struct Simulation {
    /// How deep a value may lie and still be fetched from the stack.
    reach: usize,
    locals: FxHashSet<Value>,
    /// The held values, among operands and results.
    stack: Vec<Option<Value>>,
    /// What the fetches since the last word have done to the top three.
    order: [usize; 3],
}

impl Simulation {
    fn phrase(&mut self, phrase: &Phrase, is_stored: impl Fn(usize) -> bool) -> Vec<Token> {
        let (mut tokens, mut rest) = (Vec::new(), phrase.actions.as_slice());
        while let Some(&action) = rest.first() {
            let fetched = self.fetch_from_stack(rest);
            rest = &rest[fetched.max(1)..];
            if fetched > 0 {
                continue;
            }
            // A result that stays on the stack takes no word, so shuffles around it can cancel.
            if !matches!(action, Action::Keep(free) if !is_stored(free)) {
                tokens.extend(
                    self.shuffle(action == Action::Connect).iter().copied().map(Token::Shuffle),
                );
            }
            tokens.push(Token::Action(action));
            let (pops, pushes) = match action {
                Action::Fetch(_) | Action::Push(_) => (0, true),
                Action::Apply { inputs, is_in_place, .. } => (inputs, is_in_place),
                Action::Reconnect(_) => (1, false),
                Action::Connect => (2, false),
                Action::Keep(free) => (1, !is_stored(free)),
                Action::Spread(_) | Action::Pair => (0, false),
            };
            self.stack.truncate(self.stack.len() - pops);
            self.stack.extend(pushes.then_some(None));
        }
        // Only the top can be stored, so all that lies above a local becomes one.
        let staying = phrase.makes.iter().take_while(|value| !self.locals.contains(value)).count();
        self.stack.extend(phrase.makes[..staying].iter().copied().map(Some));
        self.locals.extend(&phrase.makes[staying..]);
        tokens.extend(phrase.makes[staying..].iter().rev().copied().map(Token::Store));
        tokens
    }

    /// Serves leading fetches from the stack, and tells how many. One that is out of reach makes
    /// its value a local, which the next pass will store.
    fn fetch_from_stack(&mut self, actions: &[Action]) -> usize {
        let Action::Fetch(value) = actions[0] else { return 0 };
        if self.locals.contains(&value) {
            return 0;
        }
        let run =
            actions.iter().take(LONGEST_RUN).take_while(|a| matches!(a, Action::Fetch(_))).count();
        let depth = self.depth_of(value, run.max(self.reach));
        let above = &mut depth.map_or(&mut [][..], |depth| {
            let start = self.stack.len() - 1 - depth;
            &mut self.stack[start..]
        });
        let is_in_order = above.len() <= run
            && above
                .iter()
                .zip(actions)
                .all(|(held, action)| held.map(Action::Fetch) == Some(*action));
        match depth {
            Some(_) if is_in_order => {
                above.fill(None);
                above.len()
            }
            Some(depth) if depth < self.reach => {
                above[0] = None;
                above.rotate_left(1);
                self.order[2 - depth..].rotate_left(1);
                1
            }
            _ => {
                self.locals.insert(value);
                0
            }
        }
    }

    /// Looks at the top `most` values, and drops on the way those that have become locals.
    fn depth_of(&mut self, value: Value, most: usize) -> Option<usize> {
        let mut depth = 0;
        while depth < most {
            let position = self.stack.len().checked_sub(depth + 1)?;
            match self.stack[position] {
                Some(held) if held == value => return Some(depth),
                Some(held) if self.locals.contains(&held) => drop(self.stack.remove(position)),
                _ => depth += 1,
            }
        }
        None
    }

    /// The words for the pending order. A symmetric word takes the top two either way round.
    fn shuffle(&mut self, is_symmetric: bool) -> &'static [&'static str] {
        let [a, b, c] = std::mem::replace(&mut self.order, SHUFFLES[0].0);
        let serves = |order: [usize; 3]| order == [a, b, c] || (is_symmetric && order == [a, c, b]);
        SHUFFLES.iter().find(|(order, _)| serves(*order)).map_or(&[], |(_, words)| words)
    }
}
