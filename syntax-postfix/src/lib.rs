//! The postfix stack language for interaction nets (`.i`) and its untyped Forth dialect (`.inet`).
//!
//! The two are different grammars over one stack machine.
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

use inet_core::read::Comments;
use inet_core::write::{Notation, without_numbers};
use inet_core::{
    Diagnostic, Net, Program, ReadOptions, Reading, SourceId, Sources, Syntax, Written,
};

/// One of the two stack languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Typed, with modules. A node takes its first input from the top of the stack.
    Postfix,
    /// Untyped. A node takes its last input from the top of the stack.
    Forth,
}

impl Syntax for Dialect {
    fn name(&self) -> &'static str {
        match self {
            Dialect::Postfix => "postfix",
            Dialect::Forth => "forth",
        }
    }

    fn extension(&self) -> &'static str {
        match self {
            Dialect::Postfix => "i",
            Dialect::Forth => "inet",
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

    fn notation(&self) -> Notation {
        Notation::Stack(self.stack_notation())
    }

    fn inspect(&self, program: &Program, net: &Net) -> String {
        inspect::component(*self, program, net)
    }
}
