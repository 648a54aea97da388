//! What the page can ask about a program.

use inet_core::limits::{REPORTED_ERRORS, REQUEST_NAME_BYTES, REQUEST_NODES};
use inet_core::{
    Diagnostic, Program, ReadOptions, Reading, Severity, SourceId, Sources, Span, Syntax,
};
use serde::{Deserialize, Deserializer, Serialize};

use super::view::Move;
use crate::recognise::suggest_another;
use crate::service::{self, Analysis};
use crate::syntax_named;

/// The name of the page's text.
const EDITOR: &str = "editor";

fn syntax<'de, D: Deserializer<'de>>(from: D) -> Result<&'static dyn Syntax, D::Error> {
    syntax_named(&String::deserialize(from)?)
        .ok_or_else(|| serde::de::Error::custom("there is no such syntax"))
}

#[derive(Deserialize)]
pub(super) struct Query {
    #[serde(deserialize_with = "syntax")]
    pub(super) syntax: &'static dyn Syntax,
    source: String,
    #[serde(default)]
    pub(super) moves: Vec<Move>,
    /// The keys of the nodes that start a chain which is not folded.
    #[serde(default)]
    pub(super) unfolded: Vec<usize>,
    #[serde(default)]
    pub(super) lazy: bool,
    #[serde(default)]
    pub(super) tikz: bool,
    derive: Option<bool>,
}

#[derive(Deserialize)]
pub(super) struct TranslateQuery {
    #[serde(flatten)]
    query: Query,
    #[serde(deserialize_with = "syntax")]
    to: &'static dyn Syntax,
}

/// The page's text among the sources.
#[derive(Clone, Copy)]
pub(super) struct Page<'a> {
    sources: &'a Sources,
    file: SourceId,
}

impl Page<'_> {
    /// The ends of a span in UTF-16 units, if it is on the page.
    pub(super) fn units(self, span: Span) -> Option<[usize; 2]> {
        let before = |offset: usize| self.sources.text(self.file)[..offset].encode_utf16().count();
        (span.source() == self.file).then(|| [span.range().start, span.range().end].map(before))
    }
}

/// A place in the editor. Offsets count UTF-16 units, as JavaScript does.
#[derive(Serialize)]
struct Mark {
    start: usize,
    end: usize,
    line: usize,
    column: usize,
    text: String,
}

#[derive(Serialize)]
struct Message {
    severity: &'static str,
    text: String,
    help: Option<String>,
    marks: Vec<Mark>,
}

#[derive(Serialize)]
pub(super) struct Reply<T> {
    messages: Vec<Message>,
    /// Absent if the program is refused.
    result: Option<T>,
}

fn options_for<'a>(query: &Query, mut options: ReadOptions<'a>) -> ReadOptions<'a> {
    (options.max_nodes, options.derive) = (REQUEST_NODES, query.derive.unwrap_or(options.derive));
    options
}

fn reply<T>(page: Page, diagnostics: Vec<Diagnostic>, result: Option<T>) -> Reply<T> {
    Reply {
        messages: diagnostics
            .into_iter()
            .take(REPORTED_ERRORS.max)
            .map(|own| message(own, page))
            .collect(),
        result,
    }
}

/// Reads the editor's text, hands it to `job`, and gathers what both had to say.
pub(super) fn with_reading<T>(
    query: &Query,
    options: ReadOptions,
    job: impl FnOnce(Reading, Page, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
) -> Reply<T> {
    let (mut sources, options) = (Sources::default(), options_for(query, options));
    let file = sources.add(EDITOR, &query.source);
    let outcome = crate::read(&mut sources, &[(file, query.syntax)], &options);
    let page = Page { sources: &sources, file };
    match outcome {
        Ok(mut reading) => {
            let mut diagnostics = std::mem::take(&mut reading.warnings);
            let outcome =
                check_names(&reading.program).and_then(|()| job(reading, page, &mut diagnostics));
            let result = outcome.map_err(|error| diagnostics.push(error)).ok();
            reply(page, diagnostics, result)
        }
        Err(mut diagnostics) => {
            let cure = |other: &str| format!("press the `{other}` button");
            suggest_another(query.syntax, &sources, &[file], &options, &mut diagnostics, cure);
            reply(page, diagnostics, None)
        }
    }
}

/// Every node repeats its symbol's name, so a long one makes answers far longer than requests.
fn check_names(program: &Program) -> Result<(), Diagnostic> {
    for symbol in program.symbols().map(|symbol| &program[symbol]) {
        let ports = symbol.ports().iter().filter_map(|port| port.name.as_ref());
        if ports.chain([&symbol.name]).any(|name| name.len() > REQUEST_NAME_BYTES.max) {
            return Err(REQUEST_NAME_BYTES.exceeded().with_label(symbol.span, "in this symbol"));
        }
    }
    Ok(())
}

fn message(diagnostic: Diagnostic, page: Page) -> Message {
    let marks = diagnostic.labels.into_iter().filter_map(|(span, text)| {
        let ([start, end], (line, column)) = (page.units(span)?, page.sources.position(span));
        Some(Mark { start, end, line, column, text })
    });
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    Message { severity, text: diagnostic.message, help: diagnostic.help, marks: marks.collect() }
}

pub(super) fn translate(
    TranslateQuery { query, to }: TranslateQuery,
    options: ReadOptions,
) -> Reply<String> {
    with_reading(&query, options, |reading, page, diagnostics| {
        let written =
            crate::translate_source(page.sources, &[page.file], reading, query.syntax, to)?;
        diagnostics.extend(written.remarks);
        Ok(written.text)
    })
}

pub(super) fn format(query: &Query) -> Reply<String> {
    let mut sources = Sources::default();
    let file = sources.add(EDITOR, &query.source);
    let (page, outcome) =
        (Page { sources: &sources, file }, service::format(&sources, file, query.syntax));
    outcome
        .map_or_else(|errors| reply(page, errors, None), |text| reply(page, Vec::new(), Some(text)))
}

/// The start, the end and the name of each piece that is highlighted.
pub(super) fn colours(
    query: &Query,
    options: ReadOptions,
) -> Reply<Vec<(usize, usize, &'static str)>> {
    let analysis = Analysis::new(EDITOR, &query.source, query.syntax, &options_for(query, options));
    let (mut bytes, mut units) = (0, 0);
    let mut advance = |offset: usize| {
        units +=
            analysis.text()[std::mem::replace(&mut bytes, offset)..offset].encode_utf16().count();
        units
    };
    let pieces = analysis.colours().filter_map(|(span, colour)| {
        Some((advance(span.range().start), advance(span.range().end), colour.name()?))
    });
    Reply { messages: Vec::new(), result: Some(pieces.collect()) }
}
