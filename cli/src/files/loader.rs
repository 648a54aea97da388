//! Finds imported modules on the disk and on the web.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use inet_core::limits::FILE_BYTES;
use inet_core::{Diagnostic, Loader, Sources};
use url::Url;

use super::bytes::read_bounded;
use super::names::{behind_links, name_of, path_of};
use crate::args::Network;
use crate::network::{self, Found, Module, error, is_web};

pub(crate) struct Files {
    network: Network,
    /// Every local file that was asked for, whether or not it was there.
    pub(crate) requested: RefCell<Vec<PathBuf>>,
    /// Where each URL that was loaded led.
    locations: RefCell<HashMap<Url, Url>>,
    uncached: RefCell<Vec<(Url, Module)>>,
    warning: RefCell<Option<Diagnostic>>,
}

impl Files {
    pub(crate) fn new(network: Network) -> Self {
        let (requested, locations, uncached, warning) = Default::default();
        Self { network, requested, locations, uncached, warning }
    }

    /// Caches what was fetched, except a module that one of the `diagnostics` finds wrong. So a
    /// reply that only looks like source never replaces a good copy.
    pub(crate) fn cache_sound_modules(&self, sources: &Sources, diagnostics: &[Diagnostic]) {
        let places = diagnostics.iter().filter(|d| d.is_error()).filter_map(|d| d.labels.first());
        for (url, module) in self.uncached.take() {
            if !places.clone().any(|(span, _)| sources.name(span.source()) == url.as_str()) {
                // Without a cache the program still runs.
                let _ = network::store(&url, &module);
            }
        }
    }

    fn location(&self, name: &str) -> Option<Url> {
        let url = web_address(name)?;
        Some(self.locations.borrow().get(&url).cloned().unwrap_or(url))
    }

    fn download(&self, url: Url) -> Result<Option<Vec<u8>>, Diagnostic> {
        let module = match network::find(&url, self.network)? {
            Found::Nothing => return Ok(None),
            Found::Cached(module, warning) => {
                self.warning.replace(warning);
                module
            }
            Found::Fetched(module) => {
                self.uncached.borrow_mut().push((url.clone(), module.clone()));
                module
            }
        };
        self.locations.borrow_mut().insert(url, module.location);
        Ok(Some(module.bytes))
    }
}

fn web_address(name: &str) -> Option<Url> {
    Url::parse(name).ok().filter(is_web)
}

impl Loader for Files {
    fn resolve(&self, importer: &str, path: &str) -> Result<String, Diagnostic> {
        if let Some(base) = self.location(importer) {
            let url = base.join(path).ok().filter(is_web).map(String::from);
            return url.ok_or_else(|| {
                error(format!("a fetched module cannot import a local file such as `{path}`"))
            });
        }
        if path.contains("://") {
            return web_address(path)
                .map(String::from)
                .ok_or_else(|| error(format!("`{path}` is not an http or https URL")));
        }
        let joined = behind_links(&path_of(importer)).parent().unwrap_or(Path::new("")).join(path);
        let tidy: PathBuf = joined.components().filter(|part| *part != Component::CurDir).collect();
        Ok(name_of(&tidy))
    }

    fn identity(&self, name: &str) -> String {
        match self.location(name) {
            Some(url) => url[..url::Position::AfterQuery].to_owned(),
            None => fs::canonicalize(path_of(name)).map_or(name.to_owned(), |real| name_of(&real)),
        }
    }

    fn take_warning(&self) -> Option<Diagnostic> {
        self.warning.take()
    }

    fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        if let Some(url) = web_address(name) {
            return self.download(url);
        }
        let path = path_of(name);
        self.requested.borrow_mut().push(path.clone());
        // Opening a pipe or a device could wait for ever.
        let contents = fs::metadata(&path).and_then(|metadata| match metadata.is_file() {
            true => File::open(&path).and_then(read_bounded),
            false => Err(io::Error::other("it is not a file")),
        });
        match contents {
            Ok(bytes) => bytes.map(Some).ok_or_else(|| FILE_BYTES.exceeded()),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(error(format!("cannot read `{name}`: {cause}"))),
        }
    }
}
