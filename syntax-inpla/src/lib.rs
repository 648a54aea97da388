//! Inpla's syntax for interaction nets with numbers (`.in`).
//!
//! ```
//! use inet_core::{Options, Syntax, reduce};
//! use inet_syntax_inpla::Inpla;
//!
//! let program = Inpla.read_str(
//!     "total(r, int sum) >< []          => r ~ sum;
//!      total(r, int sum) >< (int x):xs  => total(r, sum + x) ~ xs;
//!      total(six, 0) ~ [1, 2, 3];",
//! )?;
//! let normal = reduce(&program, &Options::default())?.net;
//! assert_eq!(Inpla.notation().print(&program, &normal), "six ~ 6\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapt;
mod arithmetic;
mod ast;
mod built_in;
mod grouping;
mod lex;
mod lexemes;
mod living;
mod lower;
mod lowering;
mod parse;
mod remarks;
mod rules;
mod symbols;
mod wiring;
mod write;

use inet_core::read::Lexeme;
use inet_core::write::Notation;
use inet_core::{Diagnostic, Program, ReadOptions, Reading, SourceId, Sources, Syntax, Written};

/// Inpla's syntax.
#[derive(Clone, Copy, Debug)]
pub struct Inpla;

impl Syntax for Inpla {
    fn name(&self) -> &'static str {
        "inpla"
    }

    fn extension(&self) -> &'static str {
        "in"
    }

    fn parses(&self, sources: &Sources, file: SourceId) -> bool {
        ast::Ast::default().parse(sources, file).is_ok()
    }

    fn read(
        &self,
        sources: &mut Sources,
        files: &[SourceId],
        options: &ReadOptions,
    ) -> Result<Reading, Vec<Diagnostic>> {
        let ast = parse::load(sources, files, options)?;
        lower::lower(sources, &ast, options)
    }

    fn adapt(&self, program: Program) -> Result<Program, Diagnostic> {
        Ok(adapt::adapt(program).0)
    }

    fn write(&self, program: Program) -> Result<Written, Diagnostic> {
        let (program, is_built_in) = adapt::adapt(program);
        Ok(write::write(&program, &is_built_in))
    }

    fn rule_lines(&self, program: &Program) -> Vec<String> {
        write::rule_lines(program)
    }

    fn lexemes(&self, sources: &Sources, file: SourceId) -> Vec<Lexeme> {
        lexemes::lexemes(sources, file)
    }

    fn without_body(&self, rule_line: &str) -> String {
        format!("{} => ;", rule_line.split(" => ").next().unwrap_or_default())
    }

    fn words(&self) -> Vec<&'static str> {
        vec![
            "const", "use", "free", "prnat", "ifce", "exit", "int", "where", "rand", "Eraser",
            "Dup", "Append", "Zip", "Map", "Add", "Sub", "Mul", "Div", "Mod",
        ]
    }

    fn notation(&self) -> Notation {
        Notation::Terms(write::NOTATION)
    }

    fn refuses_stuck_pairs(&self) -> bool {
        true
    }
}
