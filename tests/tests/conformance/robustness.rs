//! No input makes a reader panic.

use inet_tests::{config, exercise};
use inet_workbench::SYNTAXES;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::written_directly::{PROGRAMS, source};

const FRAGMENTS: &[&str] = &[
    "(",
    ")",
    ",",
    ".",
    "--",
    "-",
    "!",
    "=",
    "*",
    "$x",
    "x",
    "@swap",
    "@rot",
    "@wire/pair",
    "@spread",
    "@inspect",
    "@run",
    "end",
    "rule",
    "cons",
    "let",
    "cut",
    "::",
    "9'c",
    "#",
    "@",
    "->",
    "<-",
    ">>",
    "=>",
    "_",
    "<|",
    "|>",
    "/*",
    "*/",
    "//",
    "\"",
    "\n",
    " ",
    "零",
    "，",
    "\u{FEFF}",
    "\0",
    "'A",
    ":a!",
    "~",
    "><",
    ";",
    "int ",
    "|",
    "[1, 2]",
    "0",
    "-1",
    "%f",
    "Dup",
    "Eraser",
    "<<",
    " / ",
    "where a = ",
    "free x;",
    "ifce;",
    ":",
    "inet: symbol S = Z dual ports 1",
];

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn a_damaged_program_is_refused_or_runs_alike_on_both_reducers(
        syntax in 0..SYNTAXES.len(),
        (name, _) in select(PROGRAMS),
        edits in vec((any::<usize>(), 0..12_usize, select(FRAGMENTS)), 1..4),
    ) {
        let mut bytes = source(name, SYNTAXES[syntax]).into_bytes();
        for (at, length, fragment) in edits {
            let start = at % bytes.len();
            bytes.splice(start..(start + length).min(bytes.len()), fragment.bytes());
        }
        exercise(SYNTAXES[syntax], &bytes);
    }

    #[test]
    fn no_bytes_make_a_reader_panic(syntax in 0..SYNTAXES.len(), bytes in vec(any::<u8>(), 0..40), fragments in vec(select(FRAGMENTS), 0..12)) {
        exercise(SYNTAXES[syntax], &bytes);
        exercise(SYNTAXES[syntax], fragments.join(" ").as_bytes());
    }
}

#[test]
fn sound_programs_get_through_the_whole_exercise() {
    for (syntax, (name, _)) in
        SYNTAXES.iter().flat_map(|syntax| PROGRAMS.iter().map(move |program| (*syntax, program)))
    {
        assert!(exercise(syntax, source(name, syntax).as_bytes()), "{name} in {}", syntax.name());
    }
}
