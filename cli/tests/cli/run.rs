use crate::sandbox::{SYNTAXES, Sandbox};

#[test]
fn the_examples_give_their_results_on_every_engine() {
    let sandbox = Sandbox::new();
    let examples = [
        ("add.zz", "S(S(S(Z)))\n"),
        ("arithmetic.in", "six . 6'c\nfactorial . 24'c\n"),
        ("maximum.i", "zero add1 add1 add1\n"),
        ("append.inet", ". silence do before re before mi before re before do before\n"),
        ("difference-lists.i", "@wire/pair $x1 zero add1 cons zero cons diff $x2 x1 @connect x2\n"),
        ("sort.zz", "Cons(Z, Cons(S(Z), Cons(S(S(Z)), Nil)))\n"),
        ("combinators.in", "identity . Gamma(x1, x1)\n"),
        ("search.in", "solution . Found(False :: True :: True :: Nil)\n"),
    ];
    for (file, results) in examples {
        for flags in
            ["", "--engine reference", "--engine native --threads 3", "--lazy", "--stack-size 1"]
        {
            assert_eq!(
                sandbox.inet(&format!("run {file} {flags}")).ok(),
                results,
                "{file} {flags}"
            );
        }
    }
}

#[test]
fn cycles_stuck_pairs_and_wires_between_results_print_in_each_notation() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "odd.in",
        "cons Z cons S(n) cons F(r) cons G cut Z = ()\nlet a, b, c = a . b, Z . F(c), x . S(x)",
    );
    let printed = [
        ("cuts", "a . x1\nb . x1\nc . x2\nF(x2) . 0'c\nS(x3) . x3\n"),
        ("zamuza", "@a\n#a\n#c\nZ -> F(@c)\nS(#x1) -> @x1\n"),
        ("postfix", "@wire/pair $x1 $a\nx1 $b\nZ F $c\n@wire/pair $x2 S x2 @connect\n"),
        ("forth", ". @wire/pair $x1 $a\n. x1 $b\n. Z F $c\n. @wire/pair $x2 S x2 @wire/connect\n"),
    ];
    for (syntax, text) in printed {
        assert_eq!(sandbox.inet(&format!("run odd.in --print {syntax}")).ok(), text);
    }
}

#[test]
fn a_stuck_pair_in_zamuza_prints_the_results_and_fails() {
    let ran = Sandbox::new().pipe("run -s zamuza -", "Main <| #r |> Z -> F(@r)");
    assert_eq!((ran.status, ran.out.as_str()), (Some(1), "#r\nZ -> F(@r)\n"));
}

#[test]
fn run_reduces_only_the_top_component_and_keeps_the_other_ports_valid() {
    let sandbox = Sandbox::new();
    sandbox.write("a.i", "require \"std/Nat.i\"\nzero zero add  one natDup @run @inspect @swap @inspect @rot @inspect 'A @inspect");
    let copy = "netFromPort (add1₀)-value!\n  (add1₀)-prev value-(zero₀)\nend\n";
    let sum = "netFromPort (add₀)-result\n  (add₀)-target!value-(zero₀)\n  (add₀)-addend value-(zero₁)\nend\n";
    assert_eq!(sandbox.inet("run a.i").ok(), format!("{copy}{copy}{sum}'A\n"));
    assert_eq!(sandbox.inet("run a.i --print postfix").ok(), "zero add1\nzero add1\nzero\n");
}

#[test]
fn forth_shows_a_component_before_and_after_interacting() {
    let program = "* (a) -- v!  * (f) x! -- r  ! (a)-(f) a r-(f)  . a f @wire/print-net @interact @wire/print-net";
    let before =
        "<net>\n<root>\n(f₀)-r-<>-\n</root>\n<body>\n(a₀)-v!-<>-!x-(f₀)\n</body>\n</net>\n\n";
    let after = "<net>\n<root>\n(a₀)-v!-<>-\n</root>\n<body>\n</body>\n</net>\n\n";
    assert_eq!(Sandbox::new().pipe("run -s forth -", program).ok(), format!("{before}{after}"));
}

#[test]
fn several_files_form_one_program_and_derive_supplies_dup_and_erase() {
    let sandbox = Sandbox::new();
    sandbox.write("rules.zz", "Z >> Keep(#other, @r) => #other -> Erase, @r <- Z");
    sandbox.write("main.zz", "Main <| #a, #r |> S(Z) -> Dup(@a, @b), Z -> Keep(#b, @r)");
    assert_eq!(sandbox.inet("run rules.zz main.zz").status, Some(1));
    let ran = sandbox.inet("run --derive --timing rules.zz main.zz");
    assert!(ran.err.starts_with("[Reductions: 5, CPU time: "), "{}", ran.err);
    assert_eq!(ran.ok(), "S(Z)\nZ\n");
}

#[test]
fn strict_makes_a_direction_warning_an_error() {
    let (sandbox, program) = (Sandbox::new(), "Z >> E => _\nMain <| Z |> E -> Z");
    assert!(sandbox.pipe("check -s zamuza -", program).err.contains("warning[direction]"));
    sandbox.pipe("check -s zamuza -", program).ok();
    sandbox.pipe("check --strict -s zamuza -", program).fails(1, "error[direction]");
}

#[test]
fn a_trace_has_one_line_of_the_programs_own_syntax_for_each_interaction() {
    let sandbox = Sandbox::new();
    let starts = [
        "1: rule add1 add ",
        "1: ! (before)-(followed-by) ",
        "1: S(#x) >> Add(#y, @sum) => ",
        "1: rule ",
    ];
    for ((_, _, file), (start, count)) in
        SYNTAXES.into_iter().zip(starts.into_iter().zip([12, 4, 3, 152]))
    {
        let trace = sandbox.inet(&format!("run --trace {file}")).err;
        assert!(trace.starts_with(start) && trace.lines().count() == count, "{trace}");
    }
    sandbox.inet("run --trace --engine native add.zz").fails(2, "reference reducer");
}

#[test]
fn a_profile_counts_rules_and_parallel_rounds() {
    let program =
        "cons Z cons S(n) cons F cut Z = () cut S(n) = n . F\nlet = 2'c . F, 1'c . F, Z . F";
    let profile = Sandbox::new().pipe("run -s cuts --profile -", program).err;
    assert!(
        profile.contains("3   50.0%  S >< F")
            && profile.contains("rounds: 3, mean width: 2.00, greatest width: 3"),
        "{profile}"
    );
}

#[test]
fn every_command_has_an_example_in_its_help_and_completions_name_them_all() {
    let sandbox = Sandbox::new();
    let completions = sandbox.inet("completions bash").ok();
    for command in [
        "run",
        "check",
        "translate",
        "equiv",
        "compile",
        "graph",
        "step",
        "repl",
        "serve",
        "completions",
    ] {
        for help in ["--help".to_owned(), format!("{command} --help")] {
            assert!(sandbox.inet(&help).ok().contains(&format!("\n  inet {command} ")), "{help}");
        }
        assert!(completions.contains(&format!("inet,{command})")));
    }
}
