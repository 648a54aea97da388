//! What a session has to reduce before it prints.

use crate::engine::reduce_start;
use crate::ir::Start;
use crate::{Forest, Net, Observer, Options, Program, Stopped};

/// The nets that were added since the last stage, with what they join of earlier ones.
#[derive(Debug)]
pub struct Stage {
    pub(super) number: u64,
    pub(super) net: Net,
    /// The large ones among those, for the last free ports of the net.
    pub(super) forests: Vec<Forest>,
}

impl Stage {
    /// Gives the normal form and the interactions. Each stage draws other random numbers from one seed.
    pub fn reduce(
        &self,
        program: &Program,
        options: &Options,
        observer: &mut dyn Observer,
    ) -> Result<(Forest, u64), Stopped> {
        let options = Options { seed: options.seed.wrapping_add(self.number), ..options.clone() };
        reduce_start(program, Start { net: &self.net, forests: &self.forests }, &options, observer)
    }
}
