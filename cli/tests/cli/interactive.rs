use std::io::{BufRead, BufReader};

use crate::sandbox::{Background, SYNTAXES, Sandbox};

#[test]
fn step_fires_a_chosen_pair_all_pairs_goes_back_and_runs() {
    let ran = Sandbox::new()
        .pipe("step arithmetic.in", "2\nall\nback\n9\nfly\nrun\nprint\n\nquit\nback\n");
    assert_eq!(
        ran.err,
        "the pairs are numbered from 1 to 3\n`fly` is not a command; `help` lists them\nno pair can fire\n"
    );
    insta::assert_snapshot!(ran.ok());
}

#[test]
fn the_repl_takes_a_whole_file_of_any_syntax_from_a_pipe() {
    let sandbox = Sandbox::new();
    for (syntax, _, file) in SYNTAXES {
        let expected = sandbox.inet(&format!("run {file}")).ok();
        assert_eq!(sandbox.pipe(&format!("repl -s {syntax}"), &sandbox.read(file)).ok(), expected);
        assert_eq!(
            sandbox.pipe("repl", &format!(":load {file}\n:load {file}\n:syntax\n")).ok(),
            format!("{expected}{expected}{syntax}\n")
        );
    }
}

#[test]
fn an_error_leaves_the_repl_as_it_was() {
    let ran = Sandbox::new().pipe(
        "repl",
        "require \"std/Nat.i\"\none\nadd1 add1 nothing\nnode broken -- end\nadd1\n:show\n",
    );
    assert_eq!(ran.out, "zero add1\nzero add1 add1\nrequire \"std/Nat.i\"\none\nadd1\n");
    assert_eq!((ran.status, ran.err.matches("error[").count()), (Some(1), 2));
}

#[test]
fn changing_the_syntax_keeps_the_definitions() {
    let input = ":load add.zz\n:syntax cuts\nlet r = 1'c .\n  Add(1'c, r)\n:syntax forth\n. Z Z Add\n:syntax postfix\nZ S Z Add\n:help\n";
    assert!(
        Sandbox::new()
            .pipe("repl", input)
            .ok()
            .starts_with("S(S(S(Z)))\nr . 2'c\n. Z\nZ S\nType definitions")
    );
}

#[test]
fn the_repl_shows_each_inspection_once() {
    assert_eq!(Sandbox::new().pipe("repl", "'A @inspect\n'B @inspect\n").ok(), "'A\n'B\n");
}

#[test]
fn watch_runs_again_when_an_import_changes_and_survives_errors_and_endless_runs() {
    let sandbox = Sandbox::new();
    let library = |body: &str| {
        let text = format!(
            "type T -- @Type end node a -- T :v! end node f T :x! -- T :r end rule a f {body} end"
        );
        let next = sandbox.write("next", text).path("next");
        // Wine refuses while the watcher is looking at the file.
        assert!((0..1000).any(|_| std::fs::rename(&next, sandbox.path("library.i")).is_ok()));
    };
    library("a r-(f)");
    sandbox.write("main.i", "require \"library.i\" a f");
    let (reader, writer) = std::io::pipe().unwrap();
    let mut command = sandbox.command("run --watch main.i");
    let _watcher =
        Background(command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap());
    drop(command);
    let mut lines = BufReader::new(reader).lines().map_while(Result::ok);
    let mut expect = |text: &str| {
        assert!(lines.any(|line| line.contains(text)), "the watcher ended before `{text}`")
    };

    expect("waiting");
    library("oops");
    expect("`oops` is not defined");
    expect("waiting");
    library("a @inspect f r-(f)");
    expect("does nothing in a rule");
    sandbox.write("main.i", "require \"library.i\" a $done");
    expect("a $done");
}

#[test]
fn a_file_gives_the_same_results_piped_into_the_repl_as_it_does_run() {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/faults");
    sandbox.write("late.zz", "Main <| #r |> A -> F(@r)\n\nA >> F(@r) => @r <- B\n");
    sandbox.write("lines.i", "type T -- @Type end node a -- T\n:v! end\na\n\na\n");
    for (syntax, file) in [("cuts", "mutual.in"), ("zamuza", "late.zz"), ("postfix", "lines.i")] {
        let piped = sandbox.pipe(&format!("repl -s {syntax}"), &sandbox.read(file));
        assert_eq!(piped.ok(), sandbox.inet(&format!("run {file}")).ok());
    }
}

#[test]
fn an_error_in_the_repl_cites_the_line_of_the_whole_input() {
    let input = "cons A\n:reset\ncons A\ncons F(r)\n\n:syntax cuts\n  cut A = r . A(r)\n\ncons )\n";
    let ran = Sandbox::new().pipe("repl -s cuts", input);
    assert!(ran.err.contains("<input>:7:15") && ran.err.contains("<input>:9:6"), "{}", ran.err);
}

#[test]
fn input_is_never_joined_to_a_loaded_file() {
    let ran = Sandbox::new().pipe("repl add.zz", "Z -> Add(Z, @x)\n");
    assert!(ran.err.contains("<input>:1:1") && !ran.err.contains("add.zz"), "{}", ran.err);
    assert_eq!(ran.out, "S(S(S(Z)))\n");
}

#[test]
fn the_repl_replaces_what_is_given_again_and_says_what_goes_with_it() {
    let input = "cons A cons B cons F(r)\n:syntax\nrule F(r) . A = r . A\n:syntax\nrule F(r) . A = r . B\n:syntax\nlet x = A . F(x)\n:syntax\ncons B(b)\n";
    let ran = Sandbox::new().pipe("repl -s cuts", input);
    for note in [
        "replaced: rule F(r) . A = r . A",
        "replaced: cons B",
        "no longer fits: rule F(r) . A = r . B",
    ] {
        assert!(ran.err.contains(note), "{}", ran.err);
    }
    assert!(ran.ok().contains("x . B\n"));
}

#[test]
fn the_stepper_lists_terms_shows_the_rule_and_goes_back_several_moves() {
    let out = Sandbox::new().pipe("step add.zz", "1\n1\n1\nback 2\n").ok();
    assert!(
        out.contains("[1] Add(S(Z), three) >< S(S(Z))")
            && out.contains("Fired Z >> Add(#y, @sum) => #y -> @sum\n"),
        "{out}"
    );
    assert!(out.rsplit("After ").next().unwrap().starts_with("1 interaction:"), "{out}");
}

#[test]
fn a_lazy_stepper_fires_as_many_pairs_as_a_lazy_run() {
    for arguments in ["--lazy search.in", "--depth 6 stream.in", "--depth 4 clock.in"] {
        let sandbox = Sandbox::new();
        let timing = sandbox.inet(&format!("run --timing {arguments}")).err;
        let count = timing.trim_start_matches("[Reductions: ").split(',').next().unwrap();
        let out = sandbox.pipe(&format!("step {arguments}"), "run\n").ok();
        assert!(
            out.contains(&format!("After {count} interactions")),
            "{arguments}: {count} in\n{out}"
        );
    }
}
