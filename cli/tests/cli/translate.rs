use crate::sandbox::{SYNTAXES, Sandbox};

const NO_ORIENTATION: &str = "cons A(x, y, z) cons B cons C cons D cons E
rule A(x, y, z) . B = x . y, z . E
rule A(x, y, z) . C = y . z, x . E
rule A(x, y, z) . D = x . z, y . E
";

#[test]
fn all_sixteen_directions_pass_the_strict_check_and_keep_the_normal_form() {
    let sandbox = Sandbox::new();
    for file in
        SYNTAXES.map(|(.., file)| file).into_iter().chain(["combinators.in", "difference-lists.i"])
    {
        for (syntax, extension, _) in SYNTAXES {
            sandbox.inet(&format!("translate {file} --to {syntax} -o out.{extension}")).ok();
            sandbox.inet(&format!("check --strict out.{extension}")).ok();
            sandbox.inet(&format!("equiv {file} out.{extension}")).ok();
        }
    }
}

#[test]
fn each_writer_keeps_its_languages_style() {
    let sandbox = Sandbox::new();
    let translation = |(file, syntax)| {
        format!(
            "=== {file} as {syntax}\n{}",
            sandbox.inet(&format!("translate {file} --to {syntax}")).ok()
        )
    };
    let pairs = ["sort.zz", "combinators.in"]
        .into_iter()
        .flat_map(|file| SYNTAXES.map(|(syntax, ..)| (file, syntax)));
    insta::assert_snapshot!(pairs.map(translation).collect::<String>());
}

#[test]
fn a_stack_rule_comes_back_from_zamuza_without_locals() {
    let sandbox = Sandbox::new();
    let zamuza = sandbox.pipe("translate -s postfix - --to zamuza", "require \"std/Nat.i\"").ok();
    let postfix = sandbox.pipe("translate -s zamuza - --to postfix", &zamuza).ok();
    assert!(
        postfix.contains("rule add1 add\n  (add)-addend (add1)-prev add add1 result-(add)\nend"),
        "{postfix}"
    );
}

#[test]
fn forth_closes_a_cycle_without_its_extension() {
    let ran = Sandbox::new().inet("translate difference-lists.i --to forth");
    assert!(!ran.err.contains("extension") && !ran.out.contains('$'), "{}", ran.out);
}

#[test]
fn what_is_lost_is_named_and_so_is_an_extension() {
    let ran = Sandbox::new().pipe(
        "translate -s postfix - --to postfix",
        "// note\nrequire \"std/Nat.i\" one @inspect @wire/pair",
    );
    for word in ["types", "comments", "@inspect", "the names of definitions", "`@wire/pair`"] {
        assert!(ran.err.contains(word), "{word} in {}", ran.err);
    }
}

#[test]
fn a_system_without_an_orientation_is_refused_for_postfix_only_and_leaves_the_output_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("knot.in", NO_ORIENTATION).write("out.i", "precious");
    let refusal = sandbox.inet("translate knot.in --to postfix -o out.i");
    insta::assert_snapshot!(refusal.err);
    refusal.fails(1, "no orientation");
    assert_eq!(sandbox.read("out.i"), "precious");

    assert!(
        sandbox
            .inet("translate knot.in --to zamuza -o out.zz")
            .err
            .contains("warning[no-orientation]")
    );
    sandbox.inet("check out.zz").ok();
    sandbox.inet("translate knot.in --to forth").ok();
}

#[test]
fn equiv_shows_the_path_to_a_difference_and_finds_a_renaming() {
    let sandbox = Sandbox::new();
    sandbox
        .write("four.in", "cons Z cons S(n) let n = 4'c")
        .write("ring.in", "cons Z cons S(n) let n = n . 3'c, x . S(x)");
    let differ = |other: &str| {
        Some(sandbox.inet(&format!("equiv add.zz {other}")))
            .filter(|ran| ran.status == Some(1))
            .unwrap()
            .out
    };
    assert!(
        differ("four.in").starts_with(
            "The normal forms differ at result 1 (`three`) > port 1 of `S` (3 times):"
        )
    );
    assert!(differ("ring.in").contains("ring.in has 1 closed part"));
    assert!(differ("maximum.i").contains("`add1`"));
    assert!(
        sandbox
            .inet("equiv --up-to-names add.zz maximum.i")
            .ok()
            .ends_with("  S = add1\n  Z = zero\n")
    );
}

#[test]
fn comments_go_with_their_subjects_into_every_syntax_and_cannot_end_there() {
    let text = "# Data.\ncons Z\n# A */ function ) here.\ncons F(r)\n  # The rule.\n  cut Z = r . Z\n# The net.\nlet x = Z . F(x)\n";
    for syntax in inet_cli::SYNTAXES {
        let sandbox = Sandbox::new();
        let ran =
            sandbox.write("a.in", text).inet(&format!("translate a.in --to {}", syntax.name()));
        assert_eq!(ran.err, "");
        let lines: Vec<&str> = ran.out.lines().collect();
        let after = |comment| {
            lines[lines.iter().position(|line| line.contains(comment)).expect(comment) + 1]
        };
        assert!(
            after("The rule.").contains('Z')
                && ran.out.contains("Data.")
                && ran.out.contains("here."),
            "{}",
            ran.out
        );
        assert!(!after("The net.").is_empty());
        sandbox.pipe(&format!("check --strict -s {} -", syntax.name()), &ran.out).ok();
    }
}

#[test]
fn library_rules_out_of_reach_and_idle_shuffles_are_left_out() {
    let sandbox = Sandbox::new();
    let out =
        sandbox.pipe("translate -s postfix - --to cuts", "require \"std/Nat.i\" one one add").ok();
    assert!(out.contains("cons add(") && !out.contains("mul"), "{out}");
    let out = sandbox
        .pipe(
            "translate -s cuts - --to forth",
            "cons Z cons D(a, b) cut Z = a . Z, b . Z let a, b = Z . D(a, b)",
        )
        .ok();
    assert!(!out.split_whitespace().collect::<Vec<_>>().join(" ").contains("@swap @swap"), "{out}");
}
