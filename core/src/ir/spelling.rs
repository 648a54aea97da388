//! How a symbol's nodes are written as terms. It is data, so that compiled C can print the same.

/// The texts and arguments of a term, such as `Add(`, port 1, `, `, port 2 and `)`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling {
    /// What comes before the first argument.
    pub opening: String,
    /// Each argument's port, with what comes after it. A port that holds a label is left out.
    pub arguments: Vec<(usize, String)>,
    /// The port that the term stands for. Without one it is a statement of its own.
    pub stem: Option<usize>,
    /// How it binds, if it is an operator between its first and last arguments.
    pub infix: Option<Infix>,
    /// The name of the empty list, if this is the cell of lists that are written `[a, b]`.
    pub nil: Option<&'static str>,
}

/// How an operator binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Infix {
    /// An operator of a greater level binds more loosely.
    pub level: u8,
    /// Whether a chain groups to the right.
    pub groups_right: bool,
}

impl Spelling {
    /// A term for the principal port that has no arguments yet.
    pub fn new(opening: impl Into<String>) -> Self {
        let opening = opening.into();
        Self { opening, arguments: Vec::new(), stem: Some(0), infix: None, nil: None }
    }

    /// Adds a text at the end.
    pub fn text(mut self, text: &str) -> Self {
        self.arguments.last_mut().map_or(&mut self.opening, |(_, after)| after).push_str(text);
        self
    }

    /// Adds arguments, with commas between them.
    pub fn ports(mut self, ports: impl IntoIterator<Item = usize>) -> Self {
        for (index, port) in ports.into_iter().enumerate() {
            self = self.text(if index == 0 { "" } else { ", " });
            self.arguments.push((port, String::new()));
        }
        self
    }

    /// The term with these arguments.
    pub fn applied(&self, mut argument: impl FnMut(usize) -> String) -> String {
        let rest = self.arguments.iter().map(|(port, after)| argument(*port) + after);
        self.opening.clone() + &rest.collect::<String>()
    }

    /// Whether it is a term for the principal port around the first auxiliary one, and nothing else.
    #[inline]
    pub(crate) fn is_unary(&self) -> bool {
        matches!(self.arguments[..], [(1, _)]) && self.stem == Some(0)
    }

    pub(crate) fn hides(&self, port: usize) -> bool {
        self.stem != Some(port) && self.arguments.iter().all(|(own, _)| *own != port)
    }

    /// Whether the argument at `position` needs brackets, if it is an operator that binds so.
    pub(crate) fn brackets(&self, position: usize, inner: Infix) -> bool {
        let (is_left, is_right) = (position == 0, position + 1 == self.arguments.len());
        self.infix.filter(|_| is_left || is_right).is_some_and(|outer| {
            inner.level > outer.level
                || inner.groups_right != outer.groups_right
                || (inner.level == outer.level && is_right != outer.groups_right)
        })
    }
}
