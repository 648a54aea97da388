//! Mistakes that a program may have and still run.

use serde_json::{Value, json};

use crate::sandbox::{SYNTAXES, Sandbox};

fn faults() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/faults");
    sandbox
}

#[test]
fn a_strict_run_fails_on_a_stuck_pair_in_every_syntax() {
    let sandbox = faults();
    let late = "cons A cons B(x) cons F(r) cut B(x) = x . F(r) let r = B(A) . F(r)";
    sandbox.write("late.in", late).inet("check --strict late.in").ok();
    assert!(sandbox.inet("run stuck.in").err.contains("warning[stuck-pair]"));
    sandbox.inet("run stuck.in").ok();
    for ((syntax, extension, sound), file) in
        SYNTAXES.iter().flat_map(|s| [(s, "late"), (s, "stuck")])
    {
        sandbox.inet(&format!("translate {file}.in --to {syntax} -o t.{extension}")).ok();
        let ran = sandbox.inet(&format!("run --strict t.{extension}"));
        assert_eq!((ran.status, ran.err.matches("error[stuck-pair]").count()), (Some(1), 1));
        sandbox.inet(&format!("run --strict {sound}")).ok();
    }
}

#[test]
fn json_lists_stuck_pairs_only_when_there_are_some() {
    let json = |file| -> Value {
        serde_json::from_str(&faults().inet(&format!("run --json {file}")).ok()).unwrap()
    };
    assert_eq!(json("stuck.in")["stuck"], json!([{ "symbols": ["Half", "S"], "nodes": [0, 1] }]));
    assert_eq!(json("add.zz").get("stuck"), None);
}

#[test]
fn check_finds_what_is_written_and_can_never_be_reduced() {
    let sandbox = faults();
    sandbox.inet("check rule-makes-stuck-pair.in").ok();
    for part in ["`Z` and `Negate` meet, but have no rule", "rule-makes-stuck-pair.in:5:"] {
        sandbox.inet("check --strict rule-makes-stuck-pair.in").fails(1, part);
    }
    for circle in ["let = x . S(S(x))", "cons A cons F cut A = x . S(x)"] {
        let program = format!("cons S(n) {circle}");
        sandbox.pipe("check --strict -s cuts -", &program).fails(1, "`S` is on a vicious circle");
    }
}

#[test]
fn forth_warns_of_a_line_that_a_statement_swallows_and_gives_the_fix() {
    let sandbox = faults();
    for part in ["missing-dot.inet:6:1", "write `. zero`"] {
        sandbox.inet("check --strict missing-dot.inet").fails(1, part);
    }
    sandbox.inet("check --strict colon-definition.inet").fails(1, "write `= one zero`");
    assert_eq!(sandbox.inet("run missing-dot.inet").status, Some(0));
    assert_eq!(sandbox.inet("run --strict missing-dot.inet").status, Some(1));
    let check = |text| sandbox.pipe("check --strict -s forth -", &format!("* (z) -- v!\n{text}"));
    for mistake in ["= a z\nz", "= a\n  z\nz", "\nz"] {
        check(mistake).fails(1, "this line joins");
    }
    for style in ["= a\nz\nz", "= a z\n\n  z", "= a\n\nz", ". z\n\nz", "= a z\n\n( note )\n. a"] {
        check(style).ok();
    }
}

#[test]
fn old_spellings_in_published_files_are_read() {
    let sandbox = Sandbox::new();
    let cuts = "cons Erase cons Dup(a, b) cons Z deriving Erase, Dup let a = Z . Dup(a, Erase)";
    assert_eq!(sandbox.pipe("run -s cuts -", cuts).ok(), "a . Z\n");
    let forth =
        "* (z) -- v! . z @wire/pair z @print-return-stack @print-value-stack @print-current-worker";
    let ran = sandbox.pipe("run --strict -s forth -", forth);
    assert_eq!(ran.err.matches("note[no-effect]").count(), 2);
    assert_eq!(
        ran.ok(),
        "<value-stack length=\"4\">\n(z₀)-v!-<>-\n-<>-\n-<>-\n(z₁)-v!-<>-\n</value-stack>\n\n"
    );
}
