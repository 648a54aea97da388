//! What a reduction starts from.

use std::borrow::Cow;

use crate::{Forest, Net, NetBuilder, Program};

/// A net whose last free ports are wired to those of some forests, in order. So a large normal form
/// goes back into an engine without becoming a [`Net`].
#[derive(Clone, Copy)]
pub(crate) struct Start<'a> {
    pub(crate) net: &'a Net,
    pub(crate) forests: &'a [Forest],
}

impl<'a> From<&'a Net> for Start<'a> {
    fn from(net: &'a Net) -> Self {
        Self { net, forests: &[] }
    }
}

impl<'a> Start<'a> {
    /// The net's free ports that stay free.
    pub(crate) fn free_count(self) -> usize {
        self.net.free_count() - self.forests.iter().map(|own| own.names.len()).sum::<usize>()
    }

    #[cfg(feature = "native")]
    pub(crate) fn symbols(self) -> impl Iterator<Item = crate::SymbolId> {
        let symbols = |own: &'a Forest| own.trees().filter_map(|tree| own.symbol(tree));
        self.net.symbols().chain(self.forests.iter().flat_map(symbols))
    }

    pub(crate) fn to_net(self, program: &Program) -> Cow<'a, Net> {
        if self.forests.is_empty() {
            return Cow::Borrowed(self.net);
        }
        let mut whole = NetBuilder::default();
        let mut wires = whole.append(self.net).into_iter();
        for (free, wire) in (0..self.free_count()).zip(&mut wires) {
            whole.expose(wire, self.net.free_name(free));
        }
        for forest in self.forests {
            for (root, wire) in forest.add_to(program, &mut whole).into_iter().zip(&mut wires) {
                whole.join(root, wire);
            }
        }
        Cow::Owned(whole.finish())
    }
}
