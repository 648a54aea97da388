//! Type terms and their unification. Nothing here recurses, and every walk is bounded.

use inet_core::Diagnostic;
use inet_core::limits::{TYPE_SIZE, TYPE_STEPS};
use rustc_hash::FxHashMap;

/// A type in [`Types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type(u32);

/// A declared type, such as `List`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeName(u32);

/// The name of a type variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariableName(u32);

#[derive(Clone, Copy, Debug)]
enum Node {
    Unknown(VariableName),
    Solved(Type),
    /// A declared type, and where its arguments start.
    Applied(TypeName, usize),
}

#[derive(Clone, Copy, Debug)]
enum Part {
    Variable(VariableName),
    Applied(TypeName),
}

/// A declared type in postfix order, from which each use makes a fresh copy.
#[derive(Clone, Debug)]
pub(crate) struct Scheme(Vec<Part>);

/// The variables of one use of a signature.
pub(crate) type Variables = FxHashMap<VariableName, Type>;

pub(crate) enum Mismatch {
    Different,
    /// A variable would have to contain itself.
    Infinite,
    Limit(Diagnostic),
}

pub(crate) struct Types {
    /// Each declared type's name and number of arguments.
    declared: Vec<(String, usize)>,
    variable_names: indexmap::IndexSet<String>,
    nodes: Vec<Node>,
    arguments: Vec<Type>,
    steps: usize,
}

impl Types {
    /// `@Type`, the type of types.
    pub(crate) const KIND: TypeName = TypeName(0);

    pub(crate) fn new() -> Self {
        let (variable_names, nodes, arguments) = Default::default();
        Self { declared: vec![("@Type".to_owned(), 0)], variable_names, nodes, arguments, steps: 0 }
    }

    pub(crate) fn declare(&mut self, name: &str, arity: usize) -> TypeName {
        self.declared.push((name.to_owned(), arity));
        TypeName(self.declared.len() as u32 - 1)
    }

    pub(crate) fn arity(&self, name: TypeName) -> usize {
        self.declared[name.0 as usize].1
    }

    pub(crate) fn variable_name(&mut self, name: &str) -> VariableName {
        VariableName(self.variable_names.insert_full(name.to_owned()).0 as u32)
    }

    /// Forgets the types of the last statement; declarations and schemes stay.
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.arguments.clear();
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn variable(&mut self, name: VariableName, variables: &mut Variables) -> Type {
        *variables.entry(name).or_insert_with(|| self.add(Node::Unknown(name)))
    }

    pub(crate) fn apply(
        &mut self,
        name: TypeName,
        arguments: impl IntoIterator<Item = Type>,
    ) -> Type {
        let start = self.arguments.len();
        self.arguments.extend(arguments);
        self.add(Node::Applied(name, start))
    }

    pub(crate) fn instantiate(
        &mut self,
        scheme: &Scheme,
        variables: &mut Variables,
    ) -> Result<Type, Diagnostic> {
        // A copy takes memory as well as time, so its parts count for more than a walk's.
        self.spend(scheme.0.len() * 4)?;
        let mut stack = Vec::new();
        for &part in &scheme.0 {
            let next = match part {
                Part::Variable(name) => self.variable(name, variables),
                Part::Applied(name) => {
                    self.apply(name, stack.drain(stack.len() - self.arity(name)..))
                }
            };
            stack.push(next);
        }
        Ok(stack[0])
    }

    fn spend(&mut self, steps: usize) -> Result<(), Diagnostic> {
        self.steps += steps;
        if self.steps > TYPE_STEPS.max { Err(TYPE_STEPS.exceeded()) } else { Ok(()) }
    }

    fn resolve(&mut self, mut ty: Type) -> (Type, Node) {
        while let Node::Solved(next) = self.nodes[ty.0 as usize] {
            if let further @ Node::Solved(_) = self.nodes[next.0 as usize] {
                self.nodes[ty.0 as usize] = further;
            }
            ty = next;
        }
        (ty, self.nodes[ty.0 as usize])
    }

    /// A type's parts in postfix order, each with the type that it is the root of.
    fn parts(&mut self, root: Type) -> Result<Vec<(Type, Part)>, Diagnostic> {
        let (mut parts, mut pending) = (Vec::new(), vec![root]);
        while let Some(next) = pending.pop() {
            if parts.len() == TYPE_SIZE.max {
                return Err(TYPE_SIZE.exceeded());
            }
            match self.resolve(next) {
                (ty, Node::Applied(name, start)) => {
                    parts.push((ty, Part::Applied(name)));
                    pending.extend(&self.arguments[start..][..self.arity(name)]);
                }
                (ty, Node::Unknown(name)) => parts.push((ty, Part::Variable(name))),
                (_, Node::Solved(_)) => unreachable!("`resolve` passes solved variables"),
            }
        }
        self.spend(parts.len())?;
        parts.reverse();
        Ok(parts)
    }

    pub(crate) fn scheme(&mut self, ty: Type) -> Result<Scheme, Diagnostic> {
        Ok(Scheme(self.parts(ty)?.into_iter().map(|(_, part)| part).collect()))
    }

    /// A type that fits any other, whatever the other ports of its node have.
    pub(crate) fn any(&mut self, port: usize) -> Scheme {
        Scheme(vec![Part::Variable(self.variable_name(&format!("Any{port}")))])
    }

    pub(crate) fn is_kind(&mut self, ty: Type) -> bool {
        matches!(self.resolve(ty).1, Node::Applied(Self::KIND, _))
    }

    /// A type as it would be written.
    pub(crate) fn show(&mut self, ty: Type) -> Result<String, Diagnostic> {
        let parts = self.parts(ty)?;
        let word = |&(_, part): &(Type, Part)| match part {
            Part::Variable(name) => ["'", &self.variable_names[name.0 as usize], " "],
            Part::Applied(name) => ["", &self.declared[name.0 as usize].0, " "],
        };
        let pieces = || parts.iter().flat_map(word);
        // A long name can occur thousands of times.
        if pieces().map(str::len).sum::<usize>() > 100 * TYPE_SIZE.max {
            return Err(TYPE_SIZE.exceeded());
        }
        Ok(pieces().collect::<String>().trim_end().to_owned())
    }

    pub(crate) fn unify(&mut self, a: Type, b: Type) -> Result<(), Mismatch> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            self.spend(1).map_err(Mismatch::Limit)?;
            match (self.resolve(a), self.resolve(b)) {
                ((a, _), (b, _)) if a == b => {}
                ((_, Node::Applied(first, i)), (_, Node::Applied(second, j)))
                    if first == second =>
                {
                    pending.extend(
                        (0..self.arity(first))
                            .map(|n| (self.arguments[i + n], self.arguments[j + n])),
                    );
                }
                ((other, _), (variable, Node::Unknown(_)))
                | ((variable, Node::Unknown(_)), (other, _)) => {
                    if self
                        .parts(other)
                        .map_err(Mismatch::Limit)?
                        .iter()
                        .any(|&(part, _)| part == variable)
                    {
                        return Err(Mismatch::Infinite);
                    }
                    self.nodes[variable.0 as usize] = Node::Solved(other);
                }
                _ => return Err(Mismatch::Different),
            }
        }
        Ok(())
    }
}
