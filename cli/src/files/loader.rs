//! Finds imported modules on the disk and on the web.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io;
use std::path::{Component, Path, PathBuf};

use inet_core::limits::FILE_BYTES;
use inet_core::{Diagnostic, Loader};
use url::Url;

use super::bytes::read_bounded;
use crate::files::names::{name_of, path_of};
use crate::network::fetch::{self, error};

pub(crate) struct Files {
    is_offline: bool,
    /// Every local file that was asked for, whether or not it was there.
    pub(crate) requested: RefCell<Vec<PathBuf>>,
}

impl Files {
    pub(crate) fn new(is_offline: bool) -> Self {
        Self { is_offline, requested: RefCell::default() }
    }
}

fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

fn web_address(name: &str) -> Option<Url> {
    Url::parse(name).ok().filter(is_web)
}

impl Loader for Files {
    fn resolve(&self, importer: &str, path: &str) -> Result<String, Diagnostic> {
        if let Some(base) = web_address(importer) {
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
        let joined = path_of(importer).parent().unwrap_or(Path::new("")).join(path);
        let tidy: PathBuf = joined.components().filter(|part| *part != Component::CurDir).collect();
        Ok(name_of(&tidy))
    }

    fn identity(&self, name: &str) -> String {
        let real =
            web_address(name).is_none().then(|| fs::canonicalize(path_of(name)).ok()).flatten();
        real.map_or_else(|| name.to_owned(), |real| name_of(&real))
    }

    fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        if web_address(name).is_some() {
            return fetch::cached_or_fetched(name, self.is_offline);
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
