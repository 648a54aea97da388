//! The cache of fetched modules: one file for each URL, which starts with a comment that gives the
//! module's address after redirects.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, io};

use sha2::{Digest, Sha256};
use url::Url;

use super::Module;

/// An older copy is fetched again, and serves only if that fails.
const FRESH_FOR: Duration = Duration::from_hours(24);

const HEADING: &str = "// fetched from ";

pub(crate) fn cache_folder() -> Option<PathBuf> {
    let chosen = env::var_os("INET_CACHE_DIR").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("inet")))
}

fn path_for(url: &Url) -> Option<PathBuf> {
    let folder = cache_folder()?;
    let digest = Sha256::digest(url.as_str());
    Some(folder.join(digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>()))
}

/// The copy of a module, and whether it is fresh. One without a heading never is.
pub(super) fn look_up(url: &Url) -> Option<(Module, bool)> {
    let path = path_for(url)?;
    let bytes = fs::read(&path).ok()?;
    let age = path.metadata().and_then(|file| file.modified()).map(|time| time.elapsed());
    let is_fresh = age.is_ok_and(|age| age.is_ok_and(|age| age < FRESH_FOR));
    Some(match under_heading(&bytes) {
        Some(module) => (module, is_fresh),
        None => (Module { location: url.clone(), bytes }, false),
    })
}

fn under_heading(bytes: &[u8]) -> Option<Module> {
    let mut parts = bytes.strip_prefix(HEADING.as_bytes())?.splitn(2, |&byte| byte == b'\n');
    let location = Url::parse(str::from_utf8(parts.next()?).ok()?).ok().filter(super::is_web)?;
    Some(Module { location, bytes: parts.next()?.to_vec() })
}

pub(crate) fn store(url: &Url, module: &Module) -> io::Result<()> {
    let path = path_for(url).ok_or(io::ErrorKind::NotFound)?;
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    writeln!(file, "{HEADING}{}", module.location)?;
    file.write_all(&module.bytes)?;
    file.persist(path)?;
    Ok(())
}
