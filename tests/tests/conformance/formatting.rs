//! The formatter changes white space and nothing else.

use inet_core::read::Class;
use inet_core::{Sources, Syntax};
use inet_tests::{any_program, assert_same_program, config, reread};
use inet_workbench::SYNTAXES;
use inet_workbench::service::format;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::written_directly::{PROGRAMS, source};

fn formatted(syntax: &dyn Syntax, text: &str) -> String {
    let mut sources = Sources::default();
    let file = sources.add("input", text);
    format(&sources, file, syntax).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"))
}

fn pieces(syntax: &dyn Syntax, text: &str) -> Vec<(Class, String)> {
    let mut sources = Sources::default();
    let file = sources.add("input", text);
    syntax
        .lexemes(&sources, file)
        .iter()
        .map(|own| (own.class, sources.slice(own.span).trim_end().to_owned()))
        .collect()
}

/// Adds spaces, empty lines and comments between lines, and in all but defs inside them.
fn untidy(syntax: &dyn Syntax, text: &str, picks: &[u8]) -> String {
    let (comment, mut picks) =
        (syntax.comment_marks().join("a  comment, 零"), picks.iter().cycle());
    let mut piece = |own: char| match (own, picks.next().copied().unwrap_or(0)) {
        ('\n', 0) => "  \n\n\n".to_owned(),
        ('\n', 1) => format!("\n   {comment}\n"),
        ('\n', 2) => format!("  {comment}\n"),
        (' ', 3) if syntax.name() != "defs" => "   ".to_owned(),
        (' ', 4) if syntax.name() != "defs" => format!(" {comment}\n "),
        _ => own.to_string(),
    };
    let is_comment = |line: &str| {
        line.contains(syntax.comment_marks()[0]) && syntax.name() != "zamuza" || line.contains("/*")
    };
    let line = |line: &str| {
        if is_comment(line) { line.to_owned() } else { line.chars().map(&mut piece).collect() }
    };
    text.split_inclusive('\n').map(line).collect()
}

fn assert_kept(syntax: &dyn Syntax, text: &str) {
    let tidy = formatted(syntax, text);
    assert_eq!(formatted(syntax, &tidy), tidy, "the second time");
    assert_eq!(pieces(syntax, &tidy), pieces(syntax, text));
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    assert_eq!(visible(&tidy), visible(text));
    let read = |text| syntax.read_str(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_same_program(&read(text), &read(&tidy));
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_generated_program_and_its_comments_are_unchanged(case in any_program(), picks in vec(0..12_u8, 1..40)) {
        for &syntax in SYNTAXES {
            if let Ok(written) = syntax.write(case.program.clone()) {
                reread(syntax, &formatted(syntax, &written.text), true);
                assert_kept(syntax, &untidy(syntax, &written.text, &picks));
            }
        }
    }

    #[test]
    fn a_program_with_sugar_and_its_comments_are_unchanged((name, _) in proptest::sample::select(PROGRAMS), picks in vec(0..12_u8, 1..40)) {
        SYNTAXES.iter().for_each(|&syntax| assert_kept(syntax, &untidy(syntax, &source(name, syntax), &picks)));
    }
}
