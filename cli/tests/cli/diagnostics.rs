//! Every diagnostic as it is shown. `diagnostics/` holds the programs, each after a line
//! `=== what is wrong`, and `snapshots/` the messages.

use crate::sandbox::Sandbox;

fn transcript(extension: &str, cases: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write(
        "library.i",
        "type Nat -- @Type end\nnode zero -- Nat :value! end\nnode drop Nat :target! -- end\n",
    );
    sandbox.write("back.i", "require \"case.i\"\n");
    let case = |case: &str| {
        let (title, program) = case.split_once('\n').expect("a title line");
        let named = title.split_once(':').and_then(|(start, _)| start.rsplit(' ').next());
        let extension = named.filter(|_| extension.is_empty()).unwrap_or(extension);
        let ran = sandbox
            .write(&format!("case.{extension}"), program)
            .inet(&format!("run case.{extension}"));
        let is_allowed = title.starts_with("allowed");
        assert_eq!(ran.status, Some(i32::from(!is_allowed)), "{title}\n{}", ran.err);
        format!("=== {title}\n{}", ran.err)
    };
    cases.split("=== ").skip(1).map(case).collect()
}

#[test]
fn postfix_messages() {
    insta::assert_snapshot!(transcript("i", include_str!("../diagnostics/postfix.txt")));
}

#[test]
fn forth_messages() {
    insta::assert_snapshot!(transcript("inet", include_str!("../diagnostics/forth.txt")));
}

#[test]
fn zamuza_messages() {
    insta::assert_snapshot!(transcript("zz", include_str!("../diagnostics/zamuza.txt")));
}

#[test]
fn cuts_messages() {
    insta::assert_snapshot!(transcript("in", include_str!("../diagnostics/cuts.txt")));
}

#[test]
fn defs_messages() {
    insta::assert_snapshot!(transcript("in", include_str!("../diagnostics/defs.txt")));
}

#[test]
fn fth_messages() {
    insta::assert_snapshot!(transcript("fth", include_str!("../diagnostics/fth.txt")));
}

/// Each title starts with its file's extension.
#[test]
fn first_day_messages() {
    insta::assert_snapshot!(transcript("", include_str!("../diagnostics/first-day.txt")));
}

#[test]
fn inpla_messages() {
    insta::assert_snapshot!(transcript("in", include_str!("../diagnostics/inpla.txt")));
}

#[test]
fn a_place_on_a_very_long_line_has_its_true_column_and_a_short_excerpt() {
    let ran = Sandbox::new()
        .write("long.in", format!("cons A{}cons A", " ".repeat(100_000)))
        .inet("check long.in");
    assert!(ran.err.contains("long.in:1:100012") && ran.err.len() < 2_000, "{}", ran.err);
}

#[test]
fn a_flood_of_errors_is_cut_off() {
    let ran = Sandbox::new().write("many.i", "nothing\n".repeat(5_000)).inet("check many.i");
    assert_eq!(ran.err.matches("error[").count(), 50);
    ran.fails(1, "REPORTED_ERRORS");
}
