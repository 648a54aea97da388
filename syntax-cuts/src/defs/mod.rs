//! The language of today: functions that are defined by pattern matching.

mod adapt;
mod ast;
mod built_in;
mod embedded;
mod layout;
mod lex;
mod lower;
mod lowering;
mod parse;
mod patterns;
mod rules;
mod shape;
mod values;
mod wiring;
mod write;

use inet_core::read::Lexeme;
use inet_core::write::Notation;
use inet_core::{Diagnostic, Program, ReadOptions, Reading, SourceId, Sources, Syntax, Written};

/// The syntax of `def`, `match` and `let`.
///
/// ```
/// use inet_core::{Options, Syntax, reduce};
/// use inet_syntax_cuts::Defs;
///
/// let program = Defs.read_str(
///     "cons Z  cons S(n)
///      def _ + y = sum
///        | Z    => y
///        | S(x) => S(x + y)
///      let five = 2n + 3n",
/// )?;
/// let normal = reduce(&program, &Options::default())?.net;
/// assert_eq!(Defs.notation().print(&program, &normal), "five = 5n\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Defs;

impl Syntax for Defs {
    fn name(&self) -> &'static str {
        "defs"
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
        Ok(adapt::adapt(program)?.0)
    }

    fn write(&self, program: Program) -> Result<Written, Diagnostic> {
        let (program, built_in) = adapt::adapt(program)?;
        Ok(write::write(&program, &built_in))
    }

    fn rule_lines(&self, program: &Program) -> Vec<String> {
        write::rule_lines(program)
    }

    fn lexemes(&self, sources: &Sources, file: SourceId) -> Vec<Lexeme> {
        layout::lexemes(sources, file)
    }

    fn comment_marks(&self) -> [&'static str; 2] {
        ["# ", ""]
    }

    fn words(&self) -> Vec<&'static str> {
        vec!["cons", "def", "deriving", "dup", "else", "erase", "if", "let", "match"]
    }

    fn notation(&self) -> Notation {
        Notation::Terms(write::NOTATION)
    }
}
