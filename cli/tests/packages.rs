//! A package holds only the files under its own folder, and a checkout may have no symbolic links.
//! So some files are copies, which must not drift.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the workspace")
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().expect("a folder").flatten().map(|entry| entry.path())
}

#[test]
fn the_playground_has_exact_copies_of_the_examples() {
    let contents = |folder: &str| -> BTreeMap<_, _> {
        let named =
            |path: PathBuf| (path.file_name().map(PathBuf::from), fs::read_to_string(path).ok());
        entries(&root().join(folder)).map(named).collect()
    };
    assert_eq!(contents("workbench/programs"), contents("examples"));
}

#[test]
fn each_package_has_the_licences_and_a_readme_whose_links_stay_inside_it() {
    let is_published = |folder: &PathBuf| {
        fs::read_to_string(folder.join("Cargo.toml"))
            .is_ok_and(|text| !text.contains("publish = false"))
    };
    let packages: Vec<PathBuf> = entries(root()).filter(is_published).collect();
    assert!(packages.contains(&root().join("workbench")));
    for package in packages {
        for licence in ["LICENSE-MIT", "LICENSE-APACHE"] {
            assert!(!package.join(licence).is_symlink());
            assert_eq!(fs::read(package.join(licence)).ok(), fs::read(root().join(licence)).ok());
        }
        let readme = fs::read_to_string(package.join("README.md")).unwrap();
        for target in readme.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            assert!(!target.contains("..") && package.join(target).is_file(), "{target}");
        }
    }
}
