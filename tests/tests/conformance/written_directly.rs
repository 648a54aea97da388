//! A reader and its writer can share a mistake and still round-trip. These programs were written
//! in each syntax directly, and no writer has touched them.

use inet_core::{Naming, Syntax, Verdict, compare};
use inet_tests::{normal_form, reread, syntax};
use inet_workbench::SYNTAXES;

/// Each program's name, and its results in the cuts syntax.
pub(crate) const PROGRAMS: &[(&str, &str)] = &[
    ("arithmetic", "product . 6'c\ndifference . 2'c\n"),
    ("maximum", "first . 3'c\nsecond . 2'c\n"),
    ("append", "joined . A :: B :: B :: C :: Nil\n"),
    ("difference-lists", "joined . Diff(A :: B :: C :: x1, x1)\n"),
    ("sort", "sorted . 0'c :: 1'c :: 2'c :: Nil\n"),
    ("combinators", "result . Con(x1, x1)\n"),
];

pub(crate) fn source(name: &str, syntax: &dyn Syntax) -> String {
    let dialect = if matches!(syntax.name(), "inpla" | "defs") {
        format!(".{}", syntax.name())
    } else {
        String::new()
    };
    let path =
        format!("{}/programs/{name}{dialect}.{}", env!("CARGO_MANIFEST_DIR"), syntax.extension());
    std::fs::read_to_string(&path).expect(&path)
}

#[test]
fn all_versions_of_each_program_give_the_stated_result_in_as_many_interactions() {
    let cuts = syntax("cuts");
    for (name, results) in PROGRAMS {
        let expected = normal_form(&reread(cuts, &source(name, cuts), false));
        assert_eq!(cuts.notation().print(&expected.program, expected.program.net()), *results);
        for &syntax in SYNTAXES {
            let found = normal_form(&reread(syntax, &source(name, syntax), false));
            assert_eq!(found.interactions, expected.interactions, "{name} in {}", syntax.name());
            let verdict = compare(&expected.program, &found.program, Naming::Any).unwrap();
            // Names differ only in case, so no renaming can hide a swap.
            let is_same = matches!(&verdict, Verdict::Isomorphic(names) if names.iter().all(|(a, b)| a.eq_ignore_ascii_case(b)));
            assert!(is_same, "{name} in {}: {verdict:?}", syntax.name());
        }
    }
}
