//! The C back end: one self-contained C11 file from the routines that the native engine uses.
//!
//! The runtime in `*.c` is the native engine's on one thread. Names from the source appear only
//! in string literals, and reduced to ASCII letters and digits in identifiers.

mod notation;
mod routines;
mod rules;
mod session;
mod steps;
mod tables;
mod text;

use crate::plan::{Plans, Purpose, Roles};
use crate::session::Session;
use crate::write::Notation;
use crate::{Diagnostic, Program, Reading, Sources, Span, Syntax};

/// What a compiled program reports on standard error, and its random numbers.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct COptions {
    /// Its interactions, time and rate, at the end.
    pub timing: bool,
    /// Each interaction.
    pub trace: bool,
    /// What the random numbers start from.
    pub seed: u64,
}

/// A C program that reduces the net and prints the results as `syntax` does, which must have read
/// or adapted `program`.
pub fn to_c(
    program: &Program,
    syntax: &dyn Syntax,
    options: COptions,
) -> Result<String, Diagnostic> {
    source(program, None, syntax, &|_| String::new(), options)
}

impl Reading {
    /// Does what [`to_c`] does, but follows the session if there is one, and gives run-time errors
    /// their places in the `sources`.
    pub fn to_c(
        &self,
        sources: &Sources,
        syntax: &dyn Syntax,
        options: COptions,
    ) -> Result<String, Diagnostic> {
        let place = |span: Span| {
            let (line, column) = sources.position(span);
            format!("  at {}:{line}:{column}\n", sources.name(span.source()))
        };
        source(&self.program, self.session.as_ref(), syntax, &place, options)
    }
}

fn source(
    program: &Program,
    session: Option<&Session>,
    syntax: &dyn Syntax,
    place: &dyn Fn(Span) -> String,
    options: COptions,
) -> Result<String, Diagnostic> {
    let purpose = if options.trace { Purpose::Trace } else { Purpose::OneThread };
    let plans = Plans::new(program, program.net().symbols(), purpose)?;
    let (names, notation) = (text::TagNames::new(program, &plans), syntax.notation());
    let roles = Roles::new(&plans);
    let results = match session {
        Some(session) => {
            session::tables(program, session, &plans, place) + include_str!("session.c")
        }
        None => [
            notation::tables(program, &plans, &notation).as_str(),
            include_str!("read_back.c"),
            include_str!("canonical.c"),
            match notation {
                Notation::Terms(_) => include_str!("print_terms.c"),
                Notation::Stack(_) => include_str!("print_stack.c"),
            },
            include_str!("results.c"),
        ]
        .join("\n"),
    };
    let parts = [
        include_str!("prelude.c"),
        &tables::settings(&plans, syntax, options),
        &tables::symbols(program, &plans, &roles, &names, &notation),
        &tables::rule_lines(options.trace.then(|| syntax.rule_lines(program))),
        include_str!("heap.c"),
        include_str!("numbers.c"),
        &rules::table(program, &plans, place),
        include_str!("runtime.c"),
        include_str!("gather.c"),
        include_str!("interpreter.c"),
        &routines::routines(&plans, &names, options.trace),
        include_str!("text.c"),
        &results,
        include_str!("demand.c"),
        include_str!("readiness.c"),
        include_str!("order.c"),
        include_str!("waves.c"),
        include_str!("main.c"),
    ];
    Ok(parts.join("\n"))
}
