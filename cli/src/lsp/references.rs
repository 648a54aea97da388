//! Where a name is defined and used, across the open documents and their imports.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::rc::Rc;

use inet_core::{Sources, Span};
use inet_workbench::service::{Analysis, replaced};
use serde::Serialize;

use super::documents::{Documents, identity};
use super::places::{self, Range, range};
use super::wire::Json;
use crate::files::names::name_of;

#[derive(Serialize)]
pub(super) struct Location {
    uri: String,
    range: Range,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Edit<'a> {
    range: Range,
    new_text: &'a str,
}

/// The address of the file that a span is in, if the user has one.
pub(super) fn address(documents: &Documents, sources: &Sources, span: Span) -> Option<String> {
    let name = sources.name(span.source());
    let open = documents.open.keys().find(|uri| identity(&places::name(uri)) == identity(name));
    open.cloned().or_else(|| places::uri(name))
}

/// A module that is built in or fetched has no file, so the editor is shown a copy in the cache.
fn copy(sources: &Sources, span: Span) -> Option<String> {
    let name = sources
        .name(span.source())
        .replace(|own: char| !own.is_ascii_alphanumeric() && own != '.', "-");
    let folder = crate::network::cache_folder()?.join("shown");
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(folder.join(&name), sources.text(span.source())))
        .ok()?;
    places::uri(&name_of(&folder.join(name)))
}

/// The spans are all in one file.
pub(super) fn locations(documents: &Documents, sources: &Sources, spans: &[Span]) -> Vec<Location> {
    let uri = spans
        .first()
        .and_then(|&own| address(documents, sources, own).or_else(|| copy(sources, own)));
    let location = |&span| Some(Location { uri: uri.clone()?, range: range(sources, span) });
    spans.iter().filter_map(location).collect()
}

/// The mentions of one name in one file, in order.
struct Occurrences {
    analysis: Rc<Analysis>,
    spans: Vec<Span>,
    declaration: Option<Span>,
}

/// Those of the name at an offset, each once.
fn occurrences(documents: &mut Documents, analysis: &Analysis, offset: usize) -> Vec<Occurrences> {
    let Some(origin) = analysis.name_at(offset).map(|name| name.origin) else { return Vec::new() };
    let (home, start) = (identity(analysis.sources().name(origin.source())), origin.range().start);
    let uris: Vec<String> = documents.open.keys().cloned().collect();
    let (mut found, mut seen) = (Vec::new(), BTreeMap::<String, BTreeSet<usize>>::new());
    for own in uris.iter().filter_map(|uri| documents.analysis(uri)) {
        let homes: BTreeSet<&str> =
            own.sources().names().filter(|name| identity(name) == home).collect();
        let spans: Vec<Span> =
            homes.into_iter().flat_map(|name| own.references(name, start)).collect();
        for spans in spans.chunk_by(|a, b| a.source() == b.source()) {
            let file = identity(own.sources().name(spans[0].source()));
            let declaration =
                spans.iter().copied().find(|span| file == home && span.range().start == start);
            let seen = seen.entry(file).or_default();
            let spans =
                spans.iter().copied().filter(|span| seen.insert(span.range().start)).collect();
            found.push(Occurrences { analysis: own.clone(), spans, declaration });
        }
    }
    found.retain(|own| !own.spans.is_empty());
    found
}

pub(super) fn references(
    documents: &mut Documents,
    analysis: &Analysis,
    offset: usize,
    with_declaration: bool,
) -> Json {
    let found = occurrences(documents, analysis, offset).into_iter().flat_map(|mut own| {
        own.spans.retain(|&span| with_declaration || Some(span) != own.declaration);
        locations(documents, own.analysis.sources(), &own.spans)
    });
    Json::of(found.collect::<Vec<_>>())
}

pub(super) fn rename(
    documents: &mut Documents,
    analysis: &Analysis,
    offset: usize,
    new: &str,
) -> Result<Json, String> {
    let name = analysis.name_at(offset).ok_or("there is no name here")?;
    let mut files = BTreeMap::<String, Occurrences>::new();
    for own in occurrences(documents, analysis, offset) {
        let (sources, first) = (own.analysis.sources(), own.spans[0]);
        let uri = address(documents, sources, first)
            .ok_or_else(|| format!("`{}` is not a file of yours", sources.name(first.source())))?;
        match files.entry(uri) {
            Entry::Vacant(entry) => drop(entry.insert(own)),
            Entry::Occupied(entry) => {
                let all = &mut entry.into_mut().spans;
                let source = all[0].source();
                all.extend(own.spans.iter().map(|span| Span::new(source, span.range())));
            }
        }
    }
    let (mut texts, mut changes) = (BTreeMap::new(), BTreeMap::new());
    for (uri, Occurrences { analysis, spans, .. }) in files {
        let sources = analysis.sources();
        texts.insert(uri.clone(), replaced(sources.text(spans[0].source()), &spans, new));
        let edits = spans.iter().map(|&span| Edit { range: range(sources, span), new_text: new });
        changes.insert(uri, edits.collect::<Vec<_>>());
    }
    let own = analysis
        .references(analysis.sources().name(name.origin.source()), name.origin.range().start);
    match documents
        .with_options(&texts, |options| analysis.objection_to_renaming(&own, new, options))
    {
        Some(objection) => Err(objection),
        None => Ok(Json::of(BTreeMap::from([("changes", changes)]))),
    }
}
