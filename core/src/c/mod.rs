//! The C back end: one self-contained C11 file from the plans that the native engine uses.
//!
//! The runtime in `*.c` is the native engine's on one thread. Names from the source appear only
//! in string literals, and reduced to ASCII letters and digits in identifiers.

mod routines;
mod tables;
mod text;

use crate::plan::Plans;
use crate::write::Notation;
use crate::{Diagnostic, Program, Syntax};

/// What a compiled program reports on standard error.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct COptions {
    /// Its interactions, time and rate, at the end.
    pub timing: bool,
    /// Each interaction.
    pub trace: bool,
}

/// A C program that reduces the net and prints the results as `syntax` does, which must have read
/// or adapted `program`.
pub fn to_c(
    program: &Program,
    syntax: &dyn Syntax,
    options: COptions,
) -> Result<String, Diagnostic> {
    let plans = Plans::new(program, program.net(), !options.trace)?;
    let names = text::TagNames::new(program, &plans);
    let notation = syntax.notation();
    let printer = match notation {
        Notation::Terms(_) => include_str!("print_terms.c"),
        Notation::Stack(_) => include_str!("print_stack.c"),
    };
    let parts = [
        include_str!("prelude.c"),
        &tables::settings(&plans, syntax, options),
        &tables::symbols(program, &plans, &names, &notation),
        &tables::templates(program, &plans, &names),
        &tables::rule_lines(options.trace.then(|| syntax.rule_lines(program))),
        include_str!("heap.c"),
        include_str!("runtime.c"),
        &routines::routines(&plans, &names, options.trace),
        include_str!("read_back.c"),
        include_str!("canonical.c"),
        &tables::notation(program, &notation),
        printer,
        include_str!("main.c"),
    ];
    Ok(parts.join("\n"))
}
