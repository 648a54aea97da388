//! Zamuza's arrow syntax for interaction nets (`.zz`).
//!
//! ```
//! use inet_core::{Options, Syntax, reduce};
//! use inet_syntax_zamuza::Zamuza;
//!
//! let program = Zamuza.read_str(
//!     "On  >> Flip(@r) => @r <- Off
//!      Off >> Flip(@r) => @r <- On
//!      Main <| #lamp |> On -> Flip(@lamp)",
//! )?;
//! let normal = reduce(&program, &Options::default())?.net;
//! assert_eq!(Zamuza.notation().print(&program, &normal), "Off\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ast;
mod derive;
mod directions;
mod group;
mod lex;
mod lower;
mod lowering;
mod parse;
mod wiring;
mod write;

use inet_core::read::Lexeme;
use inet_core::write::{Notation, without_numbers};
use inet_core::{Diagnostic, Program, ReadOptions, Reading, SourceId, Sources, Syntax, Written};

/// Zamuza's arrow syntax.
#[derive(Clone, Copy, Debug)]
pub struct Zamuza;

impl Syntax for Zamuza {
    fn name(&self) -> &'static str {
        "zamuza"
    }

    fn extension(&self) -> &'static str {
        "zz"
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
        Ok(write::adapt(without_numbers(program, self.name())?).0)
    }

    fn write(&self, program: Program) -> Result<Written, Diagnostic> {
        Ok(write::write(without_numbers(program, self.name())?))
    }

    fn rule_lines(&self, program: &Program) -> Vec<String> {
        write::rule_lines(program)
    }

    fn lexemes(&self, sources: &Sources, file: SourceId) -> Vec<Lexeme> {
        lex::lexemes(sources, file)
    }

    fn comment_marks(&self) -> [&'static str; 2] {
        ["/* ", " */"]
    }

    fn notation(&self) -> Notation {
        Notation::Terms(write::NOTATION)
    }

    fn refuses_stuck_pairs(&self) -> bool {
        true
    }
}
