//! The stack machine that all dialects run on. It builds a net and checks it on the way.

pub(crate) mod builtins;
pub(crate) mod code;
mod requests;
pub(crate) mod scalars;
mod statements;
pub(crate) mod types;
mod wires;
mod words;

use inet_core::read::Size;
use inet_core::{
    Diagnostic, Direction, NetBuilder, Program, Script, Sources, Span, Step, Symbol, SymbolId,
    WireId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Dialect;
use code::{Body, Definition, NodeSignature, Op};
use scalars::Scalar;
pub(crate) use statements::Declared;
use types::{Scheme, Type, Types, Variables};
use wires::LooseEnd;

/// All that has been declared, in any module.
pub(crate) struct World {
    pub(crate) dialect: Dialect,
    pub(crate) program: Program,
    /// By symbol.
    pub(crate) nodes: Vec<NodeSignature>,
    pub(crate) definitions: Vec<Definition>,
    /// What imported modules ask to see.
    pub(crate) asides: Vec<Script>,
}

impl World {
    pub(crate) fn add_node(&mut self, symbol: Symbol, types: Vec<Scheme>) -> SymbolId {
        let inputs = self.dialect.stack_notation().pushed_inputs(&symbol);
        self.nodes.push(NodeSignature {
            inputs,
            outputs: symbol.ports_towards(Direction::Output),
            types,
        });
        self.program.add_symbol(symbol)
    }
}

/// Why a statement did not run to its end.
pub(crate) enum Failure {
    Error(Diagnostic),
    /// It uses something whose error is reported already.
    Inherited,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::Error(error)
    }
}

#[derive(Clone, Copy, Debug)]
enum Value {
    Port(WireId),
    /// A node that is not in the net yet, with its number among those of its symbol.
    Node(SymbolId, usize),
    Scalar(Scalar),
    Type(Type),
    Labelled {
        ty: Type,
        name: Span,
        is_principal: bool,
    },
}

/// A value and the word that made it.
#[derive(Clone, Copy, Debug)]
struct Held {
    value: Value,
    span: Span,
}

struct Frame<'a> {
    body: &'a Body,
    next: usize,
    first_local: usize,
}

pub(crate) struct Machine<'a> {
    world: &'a World,
    sources: &'a Sources,
    types: &'a mut Types,
    size: &'a mut Size,
    net: NetBuilder,
    /// By the number of their piece of wire.
    ends: Vec<LooseEnd>,
    /// The ends that have been in a local. Each keeps only its first name.
    named: FxHashSet<WireId>,
    stack: Vec<Held>,
    /// The locals of all the frames.
    locals: Vec<Option<Held>>,
    /// What stood before a signature's divider.
    inputs: Vec<Held>,
    variables: Variables,
    pushed_nodes: FxHashMap<SymbolId, usize>,
    /// The free ports of a rule, each with where it was used.
    exposed: Vec<(WireId, Option<Span>)>,
    /// Recorded only for a net that is inspected.
    steps: Option<Vec<Step>>,
    /// The words that asked to run or show something.
    requests: Vec<Span>,
    /// The outermost word that is running.
    at: Option<Span>,
    is_silent: bool,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        world: &'a World,
        sources: &'a Sources,
        types: &'a mut Types,
        size: &'a mut Size,
    ) -> Self {
        types.clear();
        Self {
            world,
            sources,
            types,
            size,
            net: NetBuilder::default(),
            ends: Vec::new(),
            named: FxHashSet::default(),
            stack: Vec::new(),
            locals: Vec::new(),
            inputs: Vec::new(),
            variables: Variables::default(),
            pushed_nodes: FxHashMap::default(),
            exposed: Vec::new(),
            steps: None,
            requests: Vec::new(),
            at: None,
            is_silent: false,
        }
    }

    /// Runs a body, expanding its definitions. Its own locals stay behind.
    fn run(&mut self, body: &'a Body) -> Result<(), Failure> {
        let mut frames = Vec::new();
        self.enter(body, &mut frames)?;
        while let Some(frame) = frames.last_mut() {
            let (body, first_local) = (frame.body, frame.first_local);
            let Some(&(op, span)) = body.ops.get(frame.next) else {
                frames.pop();
                if let Some(caller) = frames.last() {
                    self.locals.truncate(first_local);
                    self.note_stack(caller.body.ops[caller.next - 1].1);
                }
                continue;
            };
            frame.next += 1;
            if let [outermost] = frames.as_slice() {
                (self.at, self.is_silent) = (Some(span), outermost.next <= body.silent_ops);
            }
            if let Op::Call(id) = op {
                let (_, callee) =
                    self.world.definitions[id.0].body.as_ref().ok_or(Failure::Inherited)?;
                self.enter(callee, &mut frames)?;
            } else {
                self.perform(op, span, body, first_local)
                    .map_err(|error| self.located(error, span))?;
                self.note_stack(span);
            }
        }
        Ok(())
    }

    /// A word in a definition is described as it runs the first time.
    fn note_stack(&mut self, word: Span) {
        let sources = self.sources;
        sources.note_stack(word, || self.described_stack());
    }

    fn enter(&mut self, body: &'a Body, frames: &mut Vec<Frame<'a>>) -> Result<(), Failure> {
        if body.is_broken {
            return Err(Failure::Inherited);
        }
        frames.push(Frame { body, next: 0, first_local: self.locals.len() });
        self.locals.resize(self.locals.len() + body.locals.len(), None);
        Ok(())
    }

    /// Points an error at the word that failed, and first at the use of the definition it is in.
    fn located(&self, mut error: Diagnostic, span: Span) -> Diagnostic {
        if error.labels.is_empty() {
            error = error.with_label(span, "passed here");
        }
        if let Some(outermost) = self.at.filter(|&outermost| outermost != span) {
            error.labels.insert(0, (outermost, "in this use of a definition".to_owned()));
        }
        error
    }

    fn record(&mut self, step: Step) {
        let is_muted = self.is_silent
            && !matches!(step, Step::Node(_) | Step::Wire | Step::Join(..) | Step::Reduce(_));
        if let Some(steps) = self.steps.as_mut().filter(|_| !is_muted) {
            steps.push(step);
        }
    }
}
