//! The texts that the editor has open, which hide their files on the disk.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use inet_core::{Diagnostic, Loader, ReadOptions, Sources};
use inet_workbench::service::Analysis;
use inet_workbench::{SYNTAXES, recognise, syntax_named};
use serde_json::Value;

use super::places;
use crate::args::{self, Network};
use crate::files::input::options;
use crate::files::loader::Files;

pub(super) struct Document {
    pub(super) text: String,
    /// What the editor takes its language for.
    language: String,
    analysis: Option<Rc<Analysis>>,
}

pub(super) struct Documents<'a> {
    /// By address.
    pub(super) open: BTreeMap<String, Document>,
    reading: &'a args::Reading,
    /// Freeing an analysis takes a while, so it waits until the editor has its answers.
    old_versions: Vec<Rc<Analysis>>,
}

struct Overlay<'a> {
    files: &'a Files,
    /// By identity.
    texts: HashMap<String, &'a str>,
}

impl Loader for Overlay<'_> {
    fn resolve(&self, importer: &str, path: &str) -> Result<String, Diagnostic> {
        self.files.resolve(importer, path)
    }

    fn identity(&self, name: &str) -> String {
        self.files.identity(name)
    }

    fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        self.texts
            .get(&self.identity(name))
            .map_or_else(|| self.files.load(name), |text| Ok(Some(text.as_bytes().to_vec())))
    }
}

pub(super) fn identity(name: &str) -> String {
    Files::new(Network::Never).identity(name)
}

impl<'a> Documents<'a> {
    pub(super) fn new(reading: &'a args::Reading) -> Self {
        Self { open: BTreeMap::new(), reading, old_versions: Vec::new() }
    }

    pub(super) fn forget_old_versions(&mut self) {
        self.old_versions.clear();
    }

    /// Takes a notification, and gives the documents whose diagnostics it may have changed.
    pub(super) fn take(&mut self, method: &str, params: &Value) -> Vec<String> {
        let (document, text) = (&params["textDocument"], |value: &Value| {
            value.as_str().unwrap_or_default().to_owned()
        });
        let uri = text(&document["uri"]);
        match (method, self.open.get_mut(&uri)) {
            ("textDocument/didOpen", _) => {
                self.open.insert(
                    uri.clone(),
                    Document {
                        text: text(&document["text"]),
                        language: text(&document["languageId"]),
                        analysis: None,
                    },
                );
            }
            ("textDocument/didChange", Some(open))
                if let Some(last) =
                    params["contentChanges"].as_array().and_then(|all| all.last()) =>
            {
                open.text = text(&last["text"]);
            }
            ("textDocument/didClose", _) => drop(self.open.remove(&uri)),
            ("textDocument/didSave", _) => {}
            _ => return Vec::new(),
        }
        // A document with an error may have failed to import this one.
        let changed = identity(&places::name(&uri));
        let depends = |own: &Analysis| {
            own.diagnostics().iter().any(|own| own.code == "import")
                || own.sources().names().any(|name| identity(name) == changed)
        };
        let old = self.open.iter_mut().filter_map(|(uri, own)| {
            Some((uri.clone(), own.analysis.take_if(|own| depends(own))?))
        });
        let (mut affected, old): (Vec<_>, Vec<_>) = old.unzip();
        if !old.is_empty() {
            self.old_versions = old;
        }
        affected.push(uri);
        affected
    }

    /// Does something with options that never wait for the network. `changes` are texts by address
    /// that count in place of the open ones.
    pub(super) fn with_options<T>(
        &self,
        changes: &BTreeMap<String, String>,
        job: impl FnOnce(&ReadOptions) -> T,
    ) -> T {
        let files = Files::new(Network::Never);
        let texts = self.open.iter().map(|(uri, own)| (uri, &own.text)).chain(changes);
        let overlay = Overlay {
            texts: texts.map(|(uri, text)| (identity(&places::name(uri)), text.as_str())).collect(),
            files: &files,
        };
        let mut options = options(self.reading, &files);
        options.loader = &overlay;
        job(&options)
    }

    pub(super) fn analysis(&mut self, uri: &str) -> Option<Rc<Analysis>> {
        let (document, name) = (self.open.get(uri)?, places::name(uri));
        let analysis = document.analysis.clone().unwrap_or_else(|| {
            self.with_options(&BTreeMap::new(), |options| {
                let mut sources = Sources::default();
                let file = sources.add(&name, &document.text);
                let named = self.reading.syntax.or_else(|| syntax_named(&document.language));
                let syntax =
                    named.or_else(|| recognise::syntax_of(&sources, &[file], options).ok());
                Rc::new(Analysis::new(
                    &name,
                    &document.text,
                    syntax.unwrap_or(SYNTAXES[0]),
                    options,
                ))
            })
        });
        Some(self.open.get_mut(uri)?.analysis.insert(analysis).clone())
    }
}
