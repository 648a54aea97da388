//! What the page may import: the modules that the served file imported when the server started.

use std::cell::RefCell;
use std::collections::HashMap;

use inet_core::{Diagnostic, Loader, SourceId, Sources, Syntax};

use crate::args::{self, Network};
use crate::files::input::options;
use crate::files::loader::Files;

/// The name by which the playground knows the page's text.
const EDITOR: &str = "editor";

#[derive(Default)]
pub(super) struct OwnImports {
    /// The module's name, by its importer and the path that is written there.
    names: HashMap<(String, String), String>,
    identities: HashMap<String, String>,
}

struct Recorder<'a> {
    files: &'a Files,
    served: String,
    imports: RefCell<OwnImports>,
}

impl OwnImports {
    /// The file's errors are left for the page to show.
    pub(super) fn of(
        syntax: &'static dyn Syntax,
        mut sources: Sources,
        file: SourceId,
        args: &args::Reading,
    ) -> Self {
        let (files, served) = (&Files::new(args.network()), sources.name(file).to_owned());
        let recorder = Recorder { files, served, imports: RefCell::default() };
        let mut options = options(args, files);
        options.loader = &recorder;
        let errors = inet_workbench::read(&mut sources, &[(file, syntax)], &options)
            .err()
            .unwrap_or_default();
        files.cache_sound_modules(&sources, &errors);
        recorder.imports.take()
    }
}

impl Loader for Recorder<'_> {
    fn resolve(&self, importer: &str, path: &str) -> Result<String, Diagnostic> {
        let name = self.files.resolve(importer, path)?;
        let importer = if importer == self.served { EDITOR } else { importer };
        self.imports.borrow_mut().names.insert((importer.into(), path.into()), name.clone());
        Ok(name)
    }

    fn identity(&self, name: &str) -> String {
        let identity = self.files.identity(name);
        self.imports.borrow_mut().identities.insert(name.to_owned(), identity.clone());
        identity
    }

    fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        self.files.load(name)
    }
}

impl Loader for OwnImports {
    fn resolve(&self, importer: &str, path: &str) -> Result<String, Diagnostic> {
        let known = self.names.get(&(importer.to_owned(), path.to_owned()));
        Ok(known.map_or(path, String::as_str).to_owned())
    }

    fn identity(&self, name: &str) -> String {
        self.identities.get(name).map_or(name, String::as_str).to_owned()
    }

    /// Modules are read anew, so that the page follows their edits.
    fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        match self.names.values().any(|own| own == name) {
            true => Files::new(Network::Never).load(name),
            false => Ok(None),
        }
    }
}
