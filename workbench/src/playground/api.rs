//! What the page can ask about a program.

use inet_core::limits::{
    REPORTED_ERRORS, REQUEST_INTERACTIONS, REQUEST_MEMORY, REQUEST_NAME_BYTES, REQUEST_NODES,
    REQUEST_SECONDS,
};
use inet_core::{
    Diagnostic, Net, Program, ReadOptions, Reading, Severity, SourceId, Sources, Stepper, Syntax,
};
use serde::{Deserialize, Deserializer, Serialize};

use crate::picture::Picture;
use crate::recognise::suggest_another;
use crate::syntax_named;

/// A longer text is of no use on a page.
const LONGEST_TEXT: usize = 100_000;

fn syntax<'de, D: Deserializer<'de>>(from: D) -> Result<&'static dyn Syntax, D::Error> {
    syntax_named(&String::deserialize(from)?)
        .ok_or_else(|| serde::de::Error::custom("there is no such syntax"))
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Move {
    Fire(usize),
    Round,
    Run,
}

#[derive(Deserialize)]
pub(super) struct ViewQuery {
    #[serde(deserialize_with = "syntax")]
    syntax: &'static dyn Syntax,
    source: String,
    #[serde(default)]
    moves: Vec<Move>,
}

#[derive(Deserialize)]
pub(super) struct TranslateQuery {
    #[serde(deserialize_with = "syntax")]
    syntax: &'static dyn Syntax,
    source: String,
    #[serde(deserialize_with = "syntax")]
    to: &'static dyn Syntax,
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

#[derive(Serialize)]
pub(super) struct View {
    interactions: u64,
    active: usize,
    stuck: usize,
    text: String,
    svg: Option<String>,
}

/// Reads the editor's text, hands it to `job`, and gathers what both had to say.
fn with_reading<T>(
    syntax: &dyn Syntax,
    source: &str,
    mut options: ReadOptions,
    job: impl FnOnce(Reading, &mut Vec<Diagnostic>) -> Result<T, Diagnostic>,
) -> Reply<T> {
    let mut sources = Sources::default();
    options.max_nodes = REQUEST_NODES;
    let file = sources.add("editor", source);
    let (diagnostics, result) = match syntax.read(&mut sources, &[file], &options) {
        Ok(mut reading) => {
            let mut diagnostics = std::mem::take(&mut reading.warnings);
            let outcome =
                check_names(&reading.program).and_then(|()| job(reading, &mut diagnostics));
            let result = outcome.map_err(|error| diagnostics.push(error)).ok();
            (diagnostics, result)
        }
        Err(mut diagnostics) => {
            let cure = |other: &str| format!("press the `{other}` button");
            suggest_another(syntax, &sources, &[file], &options, &mut diagnostics, cure);
            (diagnostics, None)
        }
    };
    let messages = diagnostics
        .into_iter()
        .take(REPORTED_ERRORS.max)
        .map(|diagnostic| message(diagnostic, &sources, file));
    Reply { messages: messages.collect(), result }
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

fn message(diagnostic: Diagnostic, sources: &Sources, file: SourceId) -> Message {
    let units = |offset: usize| sources.text(file)[..offset].encode_utf16().count();
    let marks = diagnostic.labels.into_iter().filter(|(span, _)| span.source() == file).map(
        |(span, text)| {
            let (line, column) = sources.position(span);
            Mark {
                start: units(span.range().start),
                end: units(span.range().end),
                line,
                column,
                text,
            }
        },
    );
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    Message { severity, text: diagnostic.message, help: diagnostic.help, marks: marks.collect() }
}

pub(super) fn translate(query: TranslateQuery, options: ReadOptions) -> Reply<String> {
    with_reading(query.syntax, &query.source, options, |reading, diagnostics| {
        let lost = reading.loss_note();
        let written = inet_core::translate(reading.program, query.syntax, query.to)?;
        diagnostics.extend(written.remarks.into_iter().chain(lost));
        Ok(written.text)
    })
}

pub(super) fn view(
    query: ViewQuery,
    options: ReadOptions,
    is_late: &dyn Fn() -> bool,
) -> Reply<View> {
    with_reading(
        query.syntax,
        &query.source,
        options,
        |Reading { program, unrunnable, .. }, diagnostics| {
            diagnostics.extend(unrunnable);
            let (stepper, stop) = replay(&program, &query.moves, is_late);
            diagnostics.extend(stop.into_iter().chain(stepper.failure().cloned()));
            let (interactions, active) = (stepper.interactions(), stepper.active_count());
            if stepper.node_count() > REQUEST_NODES.max {
                diagnostics.extend(Picture::check_size(stepper.node_count(), 0).err().map(as_note));
                return Ok(View {
                    interactions,
                    active,
                    stuck: 0,
                    text: format!("({} nodes)", stepper.node_count()),
                    svg: None,
                });
            }
            let (net, pairs) = stepper.view();
            let (stuck, mut text) =
                (net.active_pairs().count() - active, printed(query.syntax, &program, &net));
            text.truncate(text.trim_end().len());
            let picture = Picture::clickable(&program, net, &pairs)
                .map_err(|error| diagnostics.push(as_note(error)));
            Ok(View {
                interactions,
                active,
                stuck,
                text,
                svg: picture.ok().map(|picture| picture.svg()),
            })
        },
    )
}

fn printed(syntax: &dyn Syntax, program: &Program, net: &Net) -> String {
    let text = syntax.notation().print(program, net);
    if text.len() > LONGEST_TEXT {
        format!("{} …", &text[..text.floor_char_boundary(LONGEST_TEXT)])
    } else {
        text
    }
}

fn as_note(mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.severity = Severity::Note;
    diagnostic
}

/// Makes the moves, and tells which limit cut them short, if one did.
fn replay<'a>(
    program: &'a Program,
    moves: &[Move],
    is_late: &dyn Fn() -> bool,
) -> (Stepper<'a>, Option<Diagnostic>) {
    let (mut stepper, mut fired, mut passed) =
        (Stepper::new(program, REQUEST_MEMORY.max as u64 / 2), 0, None);
    for &step in moves {
        let step = match step {
            Move::Fire(position) => inet_core::Move::Fire(position),
            Move::Round => inet_core::Move::Round,
            Move::Run => inet_core::Move::Run(u64::MAX),
        };
        stepper.make(step, |_| {
            fired += 1;
            if fired > REQUEST_INTERACTIONS.max {
                passed = Some(REQUEST_INTERACTIONS);
            } else if fired % 64 == 0 && is_late() {
                passed = Some(REQUEST_SECONDS);
            }
            passed.is_none()
        });
    }
    let passed = passed.or(stepper.is_full().then_some(REQUEST_MEMORY));
    (stepper, passed.map(|limit| limit.exceeded()))
}
