//! The answer to each request.

use std::collections::BTreeMap;

use inet_core::limits::REPORTED_ERRORS;
use inet_core::{Diagnostic, Role, Severity, Span, encoded_like};
use inet_workbench::service::{Analysis, Colour, Item};
use serde::Serialize;
use serde_json::{Value, json};

use super::documents::Documents;
use super::places::{self, Range, range};
use super::references::{address, locations, references, rename};
use super::wire::Json;

/// Nothing for a method that is not known, and otherwise a result or the reason for none.
pub(super) fn answer(
    documents: &mut Documents,
    method: &str,
    params: &Value,
) -> Option<Result<Json, String>> {
    let (method, uri) = (
        method.strip_prefix("textDocument/")?,
        params["textDocument"]["uri"].as_str().unwrap_or_default(),
    );
    let Some(analysis) = documents.analysis(uri) else { return Some(Ok(Json::of(()))) };
    let (sources, offset) =
        (analysis.sources(), places::offset(analysis.text(), &params["position"]));
    Some(Ok(match method {
        "hover" => Json::of(hover(documents, &analysis, offset)),
        "definition" => Json::of(
            analysis
                .name_at(offset)
                .and_then(|name| locations(documents, sources, &[name.origin]).pop()),
        ),
        "references" => references(
            documents,
            &analysis,
            offset,
            params["context"]["includeDeclaration"] != false,
        ),
        "prepareRename" => Json::of(analysis.name_at(offset).map(|name| range(sources, name.span))),
        "rename" => {
            let new = params["newName"].as_str().unwrap_or_default();
            return Some(rename(documents, &analysis, offset, new));
        }
        "completion" => {
            Json::of(Vec::from_iter(analysis.completions(offset).into_iter().map(completion)))
        }
        "documentSymbol" => Json::of(outline(&analysis)),
        "formatting" => Json::of(formatting(&analysis, &documents.open[uri].text)),
        "codeAction" => Json::of(fixes(&analysis, uri, &params["range"])),
        "semanticTokens/full" => Json::of(BTreeMap::from([("data", tokens(&analysis))])),
        _ => return None,
    }))
}

fn hover(documents: &Documents, analysis: &Analysis, offset: usize) -> Option<Value> {
    let (span, text) =
        documents.with_options(&BTreeMap::new(), |options| analysis.hover(offset, options))?;
    let contents = json!({ "kind": "markdown", "value": text });
    Some(json!({ "range": range(analysis.sources(), span), "contents": contents }))
}

fn completion((label, colour): (String, Colour)) -> Value {
    let kind = match colour {
        Colour::Role(Role::Symbol) => 4,
        Colour::Role(Role::Definition) => 3,
        Colour::Role(Role::Type) => 7,
        Colour::Role(Role::Port) => 5,
        Colour::Role(_) => 6,
        _ => 14,
    };
    json!({ "label": label, "kind": kind })
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Symbol {
    name: String,
    kind: u8,
    range: Range,
    selection_range: Range,
}

fn outline(analysis: &Analysis) -> Vec<Symbol> {
    let entry = |item: Item| {
        let kind = match item.role {
            Some(Role::Symbol) => 9,
            Some(Role::Type) => 5,
            Some(_) => 12,
            None => 6,
        };
        let [whole, span] = [item.whole, item.span].map(|span| range(analysis.sources(), span));
        Symbol { name: item.name, kind, range: whole, selection_range: span }
    };
    analysis.outline().into_iter().map(entry).collect()
}

/// A text that does not parse is left alone.
fn formatting(analysis: &Analysis, original: &str) -> Value {
    let text = analysis.formatted();
    let text =
        text.and_then(|text| String::from_utf8(encoded_like(original.as_bytes(), &text)?).ok());
    let end = json!({ "line": analysis.text().matches('\n').count() + 1, "character": 0 });
    let edit = |text| json!({ "range": { "start": { "line": 0, "character": 0 }, "end": end }, "newText": text });
    text.filter(|text| text != original).into_iter().map(edit).collect()
}

/// An error in an import is shown at the start, if none of its places is in the document.
fn main_place(analysis: &Analysis, diagnostic: &Diagnostic) -> Span {
    let places = diagnostic.labels.iter().map(|(span, _)| *span);
    places
        .into_iter()
        .find(|span| span.source() == analysis.file())
        .unwrap_or(Span::new(analysis.file(), 0..0))
}

pub(super) fn diagnostics(documents: &mut Documents, uri: &str) -> Vec<Value> {
    let Some(analysis) = documents.analysis(uri) else { return Vec::new() };
    let described = |own: &Diagnostic| {
        let related = own.labels.iter().filter_map(|(span, text)| {
            let location = json!({ "uri": address(documents, analysis.sources(), *span)?, "range": range(analysis.sources(), *span) });
            Some(json!({ "location": location, "message": text }))
        });
        json!({
            "range": range(analysis.sources(), main_place(&analysis, own)),
            "severity": match own.severity { Severity::Error => 1, Severity::Warning => 2, Severity::Note => 3 },
            "code": own.code,
            "source": "inet",
            "message": own.help.as_ref().map_or(own.message.clone(), |help| format!("{}\n{help}", own.message)),
            "relatedInformation": related.collect::<Value>(),
        })
    };
    analysis.diagnostics().iter().take(REPORTED_ERRORS.max).map(described).collect()
}

fn fixes(analysis: &Analysis, uri: &str, asked: &Value) -> Value {
    let [start, end] = ["start", "end"].map(|key| places::offset(analysis.text(), &asked[key]));
    let action = |own: &Diagnostic| {
        let (place, text) =
            own.fix.as_deref().filter(|(place, _)| place.source() == analysis.file())?;
        let is_asked = |(span, _): &(Span, String)| {
            span.source() == analysis.file()
                && span.range().start <= end
                && start <= span.range().end
        };
        let title =
            format!("{} `{}`", if place.range().is_empty() { "Add" } else { "Write" }, text.trim());
        let edit = json!({ "changes": { uri: [{ "range": range(analysis.sources(), *place), "newText": text }] } });
        own.labels
            .iter()
            .any(is_asked)
            .then(|| json!({ "title": title, "kind": "quickfix", "edit": edit }))
    };
    analysis.diagnostics().iter().filter_map(action).collect()
}

/// Five numbers for each token, whose place is relative to the last one's. None may span lines.
fn tokens(analysis: &Analysis) -> Vec<usize> {
    let (text, mut data) = (analysis.text(), Vec::new());
    let mut passed = 0;
    for (span, colour) in analysis.colours() {
        let Some(kind) = Colour::NAMES.iter().position(|name| Some(*name) == colour.name()) else {
            continue;
        };
        let mut start = span.range().start;
        for piece in text[span.range()].split('\n') {
            if !piece.is_empty() {
                let gap = &text[std::mem::replace(&mut passed, start)..start];
                let since_last = gap.rsplit('\n').next().unwrap_or_default().encode_utf16().count();
                data.extend([
                    gap.matches('\n').count(),
                    since_last,
                    piece.encode_utf16().count(),
                    kind,
                    0,
                ]);
            }
            start += piece.len() + 1;
        }
    }
    data
}
