//! Modules on the web, through a cache on disk.

mod cache;
mod fetch;
mod proxy;

use inet_core::Diagnostic;
use url::Url;

use crate::args::Network;
pub(crate) use cache::{cache_folder, store};

#[derive(Clone)]
pub(crate) struct Module {
    /// Its address after redirects, where its own imports start.
    pub(crate) location: Url,
    pub(crate) bytes: Vec<u8>,
}

pub(crate) enum Found {
    Nothing,
    /// With a warning, if it stands in for a fetch that failed.
    Cached(Module, Option<Diagnostic>),
    /// Not in the cache yet, because only reading it shows whether it deserves to be.
    Fetched(Module),
}

pub(crate) fn error(message: String) -> Diagnostic {
    Diagnostic::error("import", message)
}

pub(crate) fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

pub(crate) fn find(url: &Url, network: Network) -> Result<Found, Diagnostic> {
    let cached = match (cache::look_up(url), network) {
        (Some((module, _)), Network::Never) | (Some((module, true)), Network::WhenStale) => {
            return Ok(Found::Cached(module, None));
        }
        (None, Network::Never) => {
            let error = error(format!("`{url}` is not in the cache"));
            return Err(error.with_help("`--offline` forbids fetching it"));
        }
        (None, _) => return Ok(fetch::fetch(url)?.map_or(Found::Nothing, Found::Fetched)),
        (Some((module, _)), _) => module,
    };
    let cause = match fetch::fetch(url) {
        Ok(Some(module)) if module.bytes.is_empty() && !cached.bytes.is_empty() => {
            "the server's reply is empty".to_owned()
        }
        Ok(Some(module)) => return Ok(Found::Fetched(module)),
        Ok(None) => "the server no longer has it (status 404)".to_owned(),
        Err(error) => error.message,
    };
    let warning = Diagnostic::warning("import", format!("the cache's copy of `{url}` is used"));
    Ok(Found::Cached(cached, Some(warning.with_help(cause))))
}
