//! The manual says what the product does.

use std::fs;
use std::path::{Path, PathBuf};

use inet_cli::SYNTAXES;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the workspace")
}

fn pages() -> Vec<PathBuf> {
    let files = ["docs", "docs/languages"]
        .into_iter()
        .flat_map(|folder| root().join(folder).read_dir().expect(folder).flatten());
    files
        .map(|file| file.path())
        .filter(|path| path.extension().is_some_and(|e| e == "md"))
        .chain([root().join("README.md")])
        .collect()
}

/// The `console` blocks run in an empty folder with a copy of `examples`.
#[test]
fn every_command_prints_what_the_manual_shows() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("examples")).unwrap();
    for example in root().join("examples").read_dir().unwrap().flatten() {
        fs::copy(example.path(), folder.path().join("examples").join(example.file_name())).unwrap();
    }
    std::env::set_current_dir(&folder).unwrap();
    let cases = trycmd::TestCases::new();
    cases.register_bin("inet", Path::new(env!("CARGO_BIN_EXE_inet")));
    for page in pages() {
        cases.case(page);
    }
    cases.run();
}

#[test]
fn every_program_in_the_manual_is_valid() {
    let mut count = 0;
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        for (language, program) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if let Some(syntax) = SYNTAXES.iter().find(|syntax| syntax.name() == language) {
                assert_eq!(
                    syntax.read_str(program).err(),
                    None,
                    "in {}:\n{program}",
                    page.display()
                );
                count += 1;
            }
        }
    }
    assert!(count >= 8);
}

#[test]
fn every_link_leads_to_a_file() {
    for page in pages() {
        let text: String = fs::read_to_string(&page).unwrap().split('`').step_by(2).collect();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.starts_with("http")) {
            assert!(page.with_file_name(target).exists(), "{target} in {}", page.display());
        }
    }
}

#[test]
fn the_manual_lists_every_limit_with_its_value() {
    let page = fs::read_to_string(root().join("docs/limits.md")).unwrap().replace(',', "");
    for limit in inet_core::limits::ALL {
        assert!(
            page.contains(&format!("| `{}` | {} | {} |", limit.name, limit.max, limit.unit)),
            "{limit:?}"
        );
    }
}
