//! Standard error.

use std::io::{self, IsTerminal, Write};

use inet_core::limits::REPORTED_ERRORS;
use inet_core::{Diagnostic, Sources};
use miette::{GraphicalReportHandler, GraphicalTheme, ThemeCharacters, ThemeStyles};

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn tell(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub(crate) fn warn(diagnostics: &[Diagnostic], sources: &Sources) {
    tell(&rendered(diagnostics, sources));
}

pub(super) fn has_colour() -> bool {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    io::stderr().is_terminal()
        && !is_unwanted
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Diagnostics as standard error should show them. Of too many, errors are kept before warnings.
pub(crate) fn rendered(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let styles = if has_colour() { ThemeStyles::ansi() } else { ThemeStyles::none() };
    let characters =
        ThemeCharacters { advice: "•".into(), warning: "!".into(), ..ThemeCharacters::unicode() };
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme { characters, styles })
        .with_wrap_lines(false);

    let mut shown: Vec<&Diagnostic> = diagnostics.iter().collect();
    if shown.len() > REPORTED_ERRORS.max {
        shown.sort_by_key(|diagnostic| !diagnostic.is_error());
        shown.truncate(REPORTED_ERRORS.max);
    }
    let mut text = String::new();
    for diagnostic in &shown {
        let mut report = String::new();
        let _ = handler.render_report(&mut report, &diagnostic.report(sources));
        // `miette` sets the code apart from its message; here a blank line ends each report.
        text += &report.replacen("\n\n", "\n", 1);
        text.push('\n');
    }
    if shown.len() < diagnostics.len() {
        text += &format!("More were found than the limit {} shows.\n", REPORTED_ERRORS.name);
    }
    text
}
