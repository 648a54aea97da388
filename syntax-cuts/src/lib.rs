//! The cut/deriving syntax for interaction nets (`.in`).
//!
//! ```
//! use inet_core::{Options, Syntax, reduce};
//! use inet_syntax_cuts::Cuts;
//!
//! let program = Cuts.read_str(
//!     "cons Z  cons S(n)
//!      cons Double(r)
//!        cut Z = r . Z
//!        cut S(n) = r . S(S(rest)), n . Double(rest)
//!      let six = 3'c . Double(six)",
//! )?;
//! let normal = reduce(&program, &Options::default())?.net;
//! assert_eq!(Cuts.notation().print(&program, &normal), "six . 6'c\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ast;
mod lex;
mod lower;
mod lowering;
mod parse;
mod wiring;
mod write;

use inet_core::write::{
    Notation, undirected, with_legal_names, with_named_results, without_numbers,
};
use inet_core::{Diagnostic, Program, ReadOptions, Reading, SourceId, Sources, Syntax, Written};

/// The cut/deriving syntax.
#[derive(Clone, Copy, Debug)]
pub struct Cuts;

impl Syntax for Cuts {
    fn name(&self) -> &'static str {
        "cuts"
    }

    fn extension(&self) -> &'static str {
        "in"
    }

    fn parses(&self, sources: &Sources, file: SourceId) -> bool {
        parse::parse(sources, &[file]).is_ok()
    }

    fn read(
        &self,
        sources: &mut Sources,
        files: &[SourceId],
        options: &ReadOptions,
    ) -> Result<Reading, Vec<Diagnostic>> {
        lower::lower(sources, &parse::parse(sources, files)?, options)
    }

    fn adapt(&self, program: Program) -> Result<Program, Diagnostic> {
        let program = without_numbers(program, self.name())?;
        Ok(with_legal_names(with_named_results(undirected(program)), &write::ALPHABET))
    }

    fn write(&self, program: Program) -> Result<Written, Diagnostic> {
        Ok(write::write(&self.adapt(program)?))
    }

    fn rule_lines(&self, program: &Program) -> Vec<String> {
        write::rule_lines(program)
    }

    fn notation(&self) -> Notation {
        Notation::Terms(write::NOTATION)
    }
}
