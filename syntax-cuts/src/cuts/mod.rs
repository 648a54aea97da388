//! The language of 2023: constructors, and cuts between terms.

mod ast;
mod lex;
mod lower;
mod lowering;
mod parse;
mod wiring;
mod write;

use inet_core::read::Lexeme;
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

    fn lexemes(&self, sources: &Sources, file: SourceId) -> Vec<Lexeme> {
        lex::lexemes(sources, file)
    }

    fn comment_marks(&self) -> [&'static str; 2] {
        ["# ", ""]
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["cons", "cut", "deriving", "let", "rule"]
    }

    fn notation(&self) -> Notation {
        Notation::Terms(write::NOTATION)
    }
}
