//! The postfix stack language for interaction nets (`.i`), and its untyped Forth dialects of 2023
//! (`.inet`) and of today (`.fth`).
//!
//! The three are different grammars over one stack machine.
//!
//! ```
//! use inet_core::{Options, Syntax, reduce};
//! use inet_syntax_postfix::Dialect;
//!
//! let program = Dialect::Postfix.read_str(r#"require "std/Nat.i"  one two add"#)?;
//! let normal = reduce(&program, &Options::default())?.net;
//! assert_eq!(Dialect::Postfix.notation().print(&program, &normal), "zero add1 add1 add1\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ast;
mod inspect;
mod library;
mod machine;
mod parse;
mod read;
mod write;

use inet_core::read::{Comments, Lexeme};
use inet_core::write::{Notation, without_numbers};
use inet_core::{
    Diagnostic, Net, Program, ReadOptions, Reading, SourceId, Sources, Syntax, Written,
};

/// One of the three stack languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Typed, with modules. A node takes its first input from the top of the stack.
    Postfix,
    /// Untyped. A node takes its last input from the top of the stack.
    Forth,
    /// Forth's successor, with modules and locals. A rule finds its ports on the stack.
    Fth,
}

impl Syntax for Dialect {
    fn name(&self) -> &'static str {
        match self {
            Dialect::Postfix => "postfix",
            Dialect::Forth => "forth",
            Dialect::Fth => "fth",
        }
    }

    fn extension(&self) -> &'static str {
        match self {
            Dialect::Postfix => "i",
            Dialect::Forth => "inet",
            Dialect::Fth => "fth",
        }
    }

    fn parses(&self, sources: &Sources, file: SourceId) -> bool {
        parse::parse(*self, sources, file, &mut Comments::default(), &mut Vec::new()).is_some()
    }

    fn read(
        &self,
        sources: &mut Sources,
        files: &[SourceId],
        options: &ReadOptions,
    ) -> Result<Reading, Vec<Diagnostic>> {
        read::read(*self, sources, files, options)
    }

    fn adapt(&self, program: Program) -> Result<Program, Diagnostic> {
        write::adapt(*self, without_numbers(program, self.name())?)
    }

    fn write(&self, program: Program) -> Result<Written, Diagnostic> {
        Ok(write::write(*self, &self.adapt(program)?))
    }

    fn rule_lines(&self, program: &Program) -> Vec<String> {
        write::rule_lines(*self, program)
    }

    fn lexemes(&self, sources: &Sources, file: SourceId) -> Vec<Lexeme> {
        parse::lexemes(*self, sources, file)
    }

    fn comment_marks(&self) -> [&'static str; 2] {
        if *self == Dialect::Forth { ["( ", " )"] } else { ["// ", ""] }
    }

    fn without_body(&self, rule_line: &str) -> String {
        let words: Vec<&str> = rule_line.split(' ').collect();
        let locals =
            words.iter().position(|word| *word == ")").filter(|_| words.get(3) == Some(&"("));
        match self {
            Dialect::Forth => words[..2].join(" "),
            _ => words[..=locals.unwrap_or(2)].join(" ") + " end",
        }
    }

    fn words(&self) -> Vec<&'static str> {
        let keywords = match self {
            Dialect::Postfix => write::KEYWORDS.to_vec(),
            Dialect::Forth => Vec::new(),
            Dialect::Fth => [&parse::fth::OPENERS[..], &["end"]].concat(),
        };
        keywords.into_iter().chain(self.builtins().iter().map(|(word, _)| *word)).collect()
    }

    fn notation(&self) -> Notation {
        Notation::Stack(self.stack_notation())
    }

    fn inspect(&self, program: &Program, net: &Net) -> String {
        inspect::component(*self, program, net)
    }
}
