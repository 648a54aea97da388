//! What is known of a program while it is lowered.

use std::collections::HashMap;

use inet_core::limits::SYMBOL_PORTS;
use inet_core::read::Size;
use inet_core::{Diagnostic, Program, Sources, Span, Symbol, SymbolId};

use super::ast::Ast;
use super::built_in;
use super::shape::{Embedded, Shape};

/// No program can write this name.
const NUMBER: &str = "[int]";

pub(crate) struct Lowering<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) ast: &'a Ast,
    pub(crate) program: Program,
    pub(crate) symbols: HashMap<String, SymbolId>,
    /// By symbol.
    pub(crate) shapes: Vec<Shape>,
    /// For each pair whose rule only makes a helper, that helper and the port that it examines.
    pub(crate) splits: HashMap<[SymbolId; 2], (SymbolId, [usize; 2])>,
    /// Whether `dup` carries a label.
    pub(crate) has_labels: bool,
    number: Option<SymbolId>,
    pub(crate) size: Size,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub(crate) fn new(sources: &'a Sources, ast: &'a Ast, size: Size, has_labels: bool) -> Self {
        let (program, symbols, shapes, splits, number, diagnostics) = Default::default();
        Self {
            sources,
            ast,
            program,
            symbols,
            shapes,
            splits,
            has_labels,
            number,
            size,
            diagnostics,
        }
    }

    /// Records an error and gives nothing, or gives the value.
    pub(crate) fn report<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.diagnostics.push(error)).ok()
    }

    pub(crate) fn add(&mut self, mut symbol: Symbol, value: Option<Embedded>) -> SymbolId {
        if let Some(span) = symbol.span {
            self.report(SYMBOL_PORTS.check(symbol.ports().len(), span));
        }
        let shape = Shape::new(&symbol, value);
        symbol.spelling = Some(shape.spelling(&symbol.name, false));
        self.shapes.push(shape);
        let (name, id) = (symbol.name.clone(), self.program.add_symbol(symbol));
        self.symbols.insert(name, id);
        if value.is_some() {
            self.number_symbol();
        }
        id
    }

    pub(crate) fn number_symbol(&mut self) -> SymbolId {
        *self.number.get_or_insert_with(|| {
            let symbol = Symbol::number(NUMBER);
            self.shapes.push(Shape::new(&symbol, None));
            self.program.add_symbol(symbol)
        })
    }

    pub(crate) fn is_symbol(&self, name: &str) -> bool {
        self.symbols.contains_key(name) || built_in::NAMES.contains(&name)
    }

    /// The symbol of this name. A built-in one joins the program at its first use.
    pub(crate) fn symbol(&mut self, name: &str, span: Span) -> Option<SymbolId> {
        self.symbols.get(name).copied().or_else(|| {
            let (mut symbol, value) = built_in::symbol(name, self.has_labels)?;
            symbol.span = Some(span);
            Some(self.add(symbol, value))
        })
    }
}
