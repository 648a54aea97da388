//! Fetches modules over HTTP, through a cache on disk.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, io};

use inet_core::Diagnostic;
use inet_core::limits::{FETCH_BYTES, FETCH_SECONDS};
use sha2::{Digest, Sha256};
use ureq::Agent;

/// An older copy is fetched again, and serves only if that fails.
const FRESH_FOR: Duration = Duration::from_hours(24);

pub(crate) fn error(message: String) -> Diagnostic {
    Diagnostic::error("import", message)
}

pub(crate) fn cached_or_fetched(
    url: &str,
    is_offline: bool,
) -> Result<Option<Vec<u8>>, Diagnostic> {
    let path = cache_path(url);
    let cached = path.as_ref().and_then(|path| fs::read(path).ok());
    if cached.is_some() && (is_offline || path.as_deref().is_some_and(is_fresh)) {
        return Ok(cached);
    }
    if is_offline {
        return Err(error(format!("`{url}` is not in the cache"))
            .with_help("`--offline` forbids fetching it"));
    }
    let fetched = fetch(url);
    if let (Ok(Some(bytes)), Some(path)) = (&fetched, path) {
        // Without a cache the program still runs.
        let _ = store(&path, bytes);
    }
    fetched.or_else(|error| cached.map(Some).ok_or(error))
}

fn cache_path(url: &str) -> Option<PathBuf> {
    let folder = env::var_os("INET_CACHE_DIR")
        .map(PathBuf::from)
        .or_else(|| Some(dirs::cache_dir()?.join("inet")))?;
    Some(
        folder
            .join(Sha256::digest(url).iter().map(|byte| format!("{byte:02x}")).collect::<String>()),
    )
}

fn is_fresh(path: &Path) -> bool {
    let age =
        fs::metadata(path).and_then(|metadata| metadata.modified()).map(|time| time.elapsed());
    age.is_ok_and(|age| age.is_ok_and(|age| age < FRESH_FOR))
}

fn store(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}

fn fetch(url: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
    let timeout = Duration::from_secs(FETCH_SECONDS.max as u64);
    let agent: Agent = Agent::config_builder().timeout_global(Some(timeout)).build().into();
    let body = agent.get(url).call().and_then(|response| {
        response.into_body().into_with_config().limit(FETCH_BYTES.max as u64 + 1).read_to_vec()
    });
    match body {
        Ok(bytes) => Ok(Some(bytes)),
        Err(ureq::Error::StatusCode(404)) => Ok(None),
        Err(ureq::Error::Timeout(_)) => Err(FETCH_SECONDS.exceeded()),
        Err(ureq::Error::BodyExceedsLimit(_)) => Err(FETCH_BYTES.exceeded()),
        Err(cause) => Err(error(format!("cannot fetch `{url}`: {cause}"))),
    }
}
