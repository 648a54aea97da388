//! What Linux's control groups leave the process. `core/src/c/heap.c` reads the same files.

use std::fs;
use std::path::Path;

struct Version {
    /// What `/proc/self/cgroup` lists as the hierarchy's controller.
    controller: &'static str,
    mount: &'static str,
    limit_file: &'static str,
    /// The line of `memory.stat` for memory that cannot be reclaimed.
    held: &'static str,
}

const VERSIONS: [Version; 2] = [
    Version { controller: "", mount: "sys/fs/cgroup", limit_file: "memory.max", held: "anon " },
    Version {
        controller: "memory",
        mount: "sys/fs/cgroup/memory",
        limit_file: "memory.limit_in_bytes",
        held: "total_rss ",
    },
];

/// The least that the process's group or any group around it has left, if one has a limit.
pub(super) fn headroom(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let in_version = |version: &Version| {
        let own = memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|name| name == version.controller).then_some(group)
        });
        // A container sees only the last of these folders, as the root.
        let groups = Path::new(own.unwrap_or_default()).ancestors();
        groups.filter_map(|group| version.left_in(&root.join(version.mount).join(group))).min()
    };
    VERSIONS.iter().filter_map(in_version).min()
}

impl Version {
    fn left_in(&self, group: &Path) -> Option<u64> {
        let limit: u64 =
            fs::read_to_string(group.join(self.limit_file)).ok()?.trim().parse().ok()?;
        let figures = fs::read_to_string(group.join("memory.stat")).unwrap_or_default();
        let held = figures.lines().find_map(|line| line.strip_prefix(self.held)?.parse().ok());
        Some(limit.saturating_sub(held.unwrap_or(0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_nested_groups_counts_in_both_versions() {
        for Version { controller, mount, limit_file, held } in VERSIONS {
            let root = tempfile::tempdir().unwrap();
            let write = |path: String, text: &str| {
                let path = root.path().join(path);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            };
            write("proc/self/cgroup".into(), &format!("3:cpu:/x\n0:{controller}:/a/b/c\n"));
            assert_eq!(headroom(root.path()), None);
            for (group, limit) in
                [("a", "900\n"), ("a/b", "1000\n"), ("a/b/c", "max\n"), ("x", "1")]
            {
                write(format!("{mount}/{group}/{limit_file}"), limit);
            }
            assert_eq!(headroom(root.path()), Some(900));
            write(format!("{mount}/a/b/memory.stat"), &format!("file 5\n{held}300\n"));
            assert_eq!(headroom(root.path()), Some(700));
        }
    }
}
