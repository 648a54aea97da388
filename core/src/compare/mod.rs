//! Isomorphism of nets.
//!
//! Ports are ordered, so once two nodes are matched their whole components are. Only the closed
//! parts, which do not hang from the interface, leave a choice of where to start.

mod canonical;
mod closed;
mod matching;
mod renaming;
mod walk;

use std::fmt;

use crate::{Diagnostic, Program};
use matching::Matching;

/// How the symbols of two nets correspond.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Naming {
    /// By their names.
    Same,
    /// By any one-to-one renaming.
    Any,
}

/// The outcome of [`compare`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The nets are isomorphic when these names of the first become those of the second.
    Isomorphic(Vec<(String, String)>),
    /// The nets differ.
    Different(Difference),
}

/// The first place where two nets differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The way there: a result, then a port of each node on the way.
    pub path: Vec<String>,
    /// What each net has there.
    pub found: [String; 2],
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs = self.path.chunk_by(|a, b| a == b).map(|run| match run {
            [step] => step.clone(),
            _ => format!("{} ({} times)", run[0], run.len()),
        });
        write!(f, "at {}", runs.collect::<Vec<_>>().join(" > "))
    }
}

/// Compares the nets of two programs: results by position, ports by order, closed parts included.
///
/// The time is linear in the part that hangs from the interface. Only the search for a renaming
/// of closed parts can fail, at [`RENAMING_STEPS`](crate::limits::RENAMING_STEPS).
pub fn compare(first: &Program, second: &Program, naming: Naming) -> Result<Verdict, Diagnostic> {
    let mut matching = Matching::new([first, second], naming);
    if let Err(difference) = matching.match_interfaces() {
        return Ok(Verdict::Different(difference));
    }
    let parts = [first, second].map(|program| closed::classes(program.net(), program));
    Ok(match renaming::match_closed_parts(&mut matching, &parts)? {
        Some(difference) => Verdict::Different(difference),
        None => Verdict::Isomorphic(matching.renaming()),
    })
}
