//! Union-find that knows whether two members are equal or opposite.

/// Boolean unknowns under constraints of the forms `a = b`, `a ≠ b` and `a = value`.
#[derive(Clone, Debug)]
pub struct Parities {
    /// Each unknown's parent and whether it differs from it. The last is the constant false.
    parents: Vec<(usize, bool)>,
}

impl Parities {
    /// `count` unknowns, numbered from zero.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..=count).map(|unknown| (unknown, false)).collect() }
    }

    /// Requires two unknowns to differ or to be equal. A contradiction is ignored and gives false.
    pub fn relate(&mut self, a: usize, b: usize, differ: bool) -> bool {
        let ((a, a_differs), (b, b_differs)) = (self.root(a), self.root(b));
        let roots_differ = differ ^ a_differs ^ b_differs;
        if a != b {
            // The greater becomes the root, so the constant is always one.
            self.parents[a.min(b)] = (a.max(b), roots_differ);
        }
        a != b || !roots_differ
    }

    /// Requires a value. A contradiction is ignored and gives false.
    pub fn assign(&mut self, unknown: usize, value: bool) -> bool {
        self.relate(unknown, self.parents.len() - 1, value)
    }

    /// An unknown's value, if the constraints fix it.
    pub fn value(&mut self, unknown: usize) -> Option<bool> {
        let (root, differs) = self.root(unknown);
        (root == self.parents.len() - 1).then_some(differs)
    }

    fn root(&mut self, mut unknown: usize) -> (usize, bool) {
        let mut differs = false;
        while self.parents[unknown].0 != unknown {
            let (parent, first) = self.parents[unknown];
            let (grandparent, second) = self.parents[parent];
            self.parents[unknown] = (grandparent, first ^ second);
            differs ^= first ^ second;
            unknown = grandparent;
        }
        (unknown, differs)
    }
}
