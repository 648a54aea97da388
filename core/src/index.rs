//! Typed indices into arenas.

macro_rules! index {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $name {
            pub(crate) fn new(index: usize) -> Self {
                Self(u32::try_from(index).expect("the limits keep every arena within 32 bits"))
            }

            /// The position in its arena, counted from zero without gaps.
            $visibility fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

pub(crate) use index;
