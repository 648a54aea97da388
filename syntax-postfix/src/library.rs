//! The built-in library, and the paths that it answers to.

const MODULES: &[(&str, &str)] = &[
    ("Nat.i", include_str!("../library/Nat.i")),
    ("List.i", include_str!("../library/List.i")),
    ("DiffList.i", include_str!("../library/DiffList.i")),
    ("Trivial.i", include_str!("../library/Trivial.i")),
];

/// Published programs import from these hosts, and must keep running when they are gone.
const HOSTS: &[&str] = &[
    "cdn.inet.run",
    "code-of-inet.fidb.app",
    "code-of-inet-js.fidb.app",
    "code-of-inet-cute.fidb.app",
    "code-of-inet-cute.xieyuheng.com",
];

/// A module's file name and text.
pub(crate) type Module = (&'static str, &'static str);

pub(crate) fn by_file_name(name: &str) -> Option<Module> {
    MODULES.iter().copied().find(|(file, _)| *file == name)
}

/// The module for `std/Nat.i` and the like.
pub(crate) fn by_std_path(path: &str) -> Option<Module> {
    by_file_name(path.trim_start_matches("./").strip_prefix("std/")?)
}

pub(crate) fn by_url(url: &str) -> Option<Module> {
    let rest = url.strip_prefix("https://").or_else(|| url.strip_prefix("http://"))?;
    let (host, path) = rest.split_once('/')?;
    by_file_name(path.rsplit('/').next()?).filter(|_| HOSTS.contains(&host))
}

pub(crate) fn std_paths() -> impl Iterator<Item = String> {
    MODULES.iter().map(|(file, _)| format!("`std/{file}`"))
}

/// The file name of the first module that declares a name.
pub(crate) fn defining(name: &str) -> Option<&'static str> {
    let declares = |line: &str| {
        let mut words = line.split(' ');
        matches!(words.next(), Some("type" | "node" | "define")) && words.next() == Some(name)
    };
    MODULES.iter().find(|(_, text)| text.lines().any(declares)).map(|(file, _)| *file)
}
