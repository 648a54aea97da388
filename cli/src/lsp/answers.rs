//! The answer to each request.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::rc::Rc;

use inet_core::limits::REPORTED_ERRORS;
use inet_core::{Diagnostic, Role, Severity, Sources, Span, encoded_like};
use inet_workbench::service::{Analysis, Colour, format};
use serde_json::{Value, json};

use super::documents::{Documents, identity};
use super::places::{self, object, range};
use crate::files::names::name_of;

/// Nothing for a method that is not known, and otherwise a result or the reason for none.
pub(super) fn answer(
    documents: &mut Documents,
    method: &str,
    params: &Value,
) -> Option<Result<Value, String>> {
    let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
    let Some(analysis) = documents.analysis(uri) else {
        return (method == "shutdown" || method.starts_with("textDocument/"))
            .then_some(Ok(Value::Null));
    };
    let (sources, offset) =
        (analysis.sources(), places::offset(analysis.text(), &params["position"]));
    Some(Ok(match method.strip_prefix("textDocument/")? {
        "hover" => json!(analysis.hover(offset).map(|(span, text)| {
            json!({ "range": range(sources, span), "contents": { "kind": "markdown", "value": text } })
        })),
        "definition" => json!(analysis.name_at(offset).and_then(|name| location(documents, sources, name.origin))),
        "references" => {
            let found = occurrences(documents, &analysis, offset);
            let all = found.iter().flat_map(|(own, spans)| spans.iter().map(move |&span| (own, span)));
            let is_wanted = |(own, span): &(&Rc<Analysis>, Span)| {
                params["context"]["includeDeclaration"] != false || own.references(own.sources().name(span.source()), span.range().start).is_empty()
            };
            all.filter(is_wanted).filter_map(|(own, span)| location(documents, own.sources(), span)).collect()
        }
        "prepareRename" => json!(analysis.name_at(offset).map(|name| range(sources, name.span))),
        "rename" => return Some(rename(documents, &analysis, offset, params["newName"].as_str().unwrap_or_default())),
        "completion" => analysis.completions(offset).into_iter().map(completion).collect(),
        "documentSymbol" => outline(&analysis),
        "formatting" => formatting(&analysis, &documents.open[uri].text),
        "codeAction" => fixes(&analysis, uri, &params["range"]),
        "semanticTokens/full" => object([("data", tokens(&analysis).into())]),
        _ => return None,
    }))
}

/// The address of the file that a span is in, if the user has one.
fn address(documents: &Documents, sources: &Sources, span: Span) -> Option<String> {
    let name = sources.name(span.source());
    documents
        .open
        .keys()
        .find(|uri| identity(&places::name(uri)) == identity(name))
        .cloned()
        .or_else(|| places::uri(name))
}

/// A module that is built in or fetched has no file, so the editor is shown a copy in the cache.
fn location(documents: &Documents, sources: &Sources, span: Span) -> Option<Value> {
    let copy = || {
        let name = sources
            .name(span.source())
            .replace(|own: char| !own.is_ascii_alphanumeric() && own != '.', "-");
        let folder = crate::network::cache_folder()?.join("shown");
        fs::create_dir_all(&folder)
            .and_then(|()| fs::write(folder.join(&name), sources.text(span.source())))
            .ok()?;
        places::uri(&name_of(&folder.join(name)))
    };
    Some(
        json!({ "uri": address(documents, sources, span).or_else(copy)?, "range": range(sources, span) }),
    )
}

/// The mentions of the name at an offset in every open document and its imports, each once.
fn occurrences(
    documents: &mut Documents,
    analysis: &Analysis,
    offset: usize,
) -> Vec<(Rc<Analysis>, Vec<Span>)> {
    let Some(origin) = analysis.name_at(offset).map(|name| name.origin) else { return Vec::new() };
    let (home, mut seen) = (identity(analysis.sources().name(origin.source())), BTreeSet::new());
    let uris: Vec<String> = documents.open.keys().cloned().collect();
    let within = |own: Rc<Analysis>| {
        let identities: BTreeMap<&str, String> =
            own.sources().names().map(|name| (name, identity(name))).collect();
        let homes = identities.iter().filter(|(_, own)| **own == home);
        let mut spans: Vec<Span> =
            homes.flat_map(|(name, _)| own.references(name, origin.range().start)).collect();
        spans.retain(|span| {
            seen.insert((identities[own.sources().name(span.source())].clone(), span.range().start))
        });
        (own.clone(), spans)
    };
    uris.iter().filter_map(|uri| documents.analysis(uri)).map(within).collect()
}

fn rename(
    documents: &mut Documents,
    analysis: &Analysis,
    offset: usize,
    new: &str,
) -> Result<Value, String> {
    let name = analysis.name_at(offset).ok_or("there is no name here")?;
    let (mut edits, mut texts) = (BTreeMap::<String, Vec<(Span, Value)>>::new(), BTreeMap::new());
    for (own, spans) in occurrences(documents, analysis, offset) {
        for span in spans {
            let sources = own.sources();
            let uri = address(documents, sources, span).ok_or_else(|| {
                format!("`{}` is not a file of yours", sources.name(span.source()))
            })?;
            texts.entry(uri.clone()).or_insert_with(|| sources.text(span.source()).to_owned());
            edits
                .entry(uri)
                .or_default()
                .push((span, json!({ "range": range(sources, span), "newText": new })));
        }
    }
    for (text, edits) in texts.values_mut().zip(edits.values_mut()) {
        edits.sort_by_key(|(span, _)| span.range().start);
        edits.iter().rev().for_each(|(span, _)| text.replace_range(span.range(), new));
    }
    let own = analysis
        .references(analysis.sources().name(name.origin.source()), name.origin.range().start);
    documents
        .with_options(&texts, |options| analysis.objection_to_renaming(&own, new, options))
        .map_or(Ok(()), Err)?;
    let changes = edits
        .into_iter()
        .map(|(uri, edits)| (uri, edits.into_iter().map(|(_, edit)| edit).collect()));
    Ok(json!({ "changes": Value::Object(changes.collect()) }))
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

fn outline(analysis: &Analysis) -> Value {
    let entry = |item: inet_workbench::service::Item| {
        let kind = match item.role {
            Some(Role::Symbol) => 9,
            Some(Role::Type) => 5,
            Some(_) => 12,
            None => 6,
        };
        let [whole, span] = [item.whole, item.span].map(|span| range(analysis.sources(), span));
        object([
            ("name", item.name.into()),
            ("kind", kind.into()),
            ("range", whole),
            ("selectionRange", span),
        ])
    };
    analysis.outline().into_iter().map(entry).collect()
}

/// A text that does not parse is left alone.
fn formatting(analysis: &Analysis, original: &str) -> Value {
    let text = format(analysis.sources(), analysis.file(), analysis.syntax()).ok();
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
