//! The C back end against the reference reducer.

use std::process::Command;
use std::sync::LazyLock;

use inet_core::{COptions, Engine, Program, Reading, Reason, Syntax, reduce, to_c};
use inet_tests::dataflow::dataflow;
use inet_tests::machines::machine;
use inet_tests::numeric::computation;
use inet_tests::systems::{system_with_numbers, unruly_system};
use inet_tests::{any_program, config, followed, options, read, reread, syntax};
use inet_workbench::SYNTAXES;
use proptest::prelude::*;

const STRICT: [&str; 5] =
    ["-std=c11", "-Wall", "-Wextra", "-Werror", "-fno-optimize-sibling-calls"];
const SANITIZERS: [&str; 2] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];

/// Not every C compiler comes with the sanitizers, but that of CI must.
static HAS_SANITIZERS: LazyLock<bool> = LazyLock::new(|| {
    let works = build_and_run("int main(void) { return 0; }", &SANITIZERS)
        .is_ok_and(|output| output.status.success());
    assert!(works || std::env::var_os("CI").is_none(), "the C compiler has no sanitizers");
    works
});

fn build_and_run(
    source: &str,
    flags: &[&str],
) -> Result<std::process::Output, Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let (file, executable) = (folder.path().join("net.c"), folder.path().join("net"));
    std::fs::write(&file, source)?;
    let built = Command::new("cc")
        .args(STRICT)
        .args(flags)
        .arg(file)
        .arg("-o")
        .arg(&executable)
        .output()?;
    if !built.status.success() {
        return Err(String::from_utf8_lossy(&built.stderr).into());
    }
    Ok(Command::new(executable).output()?)
}

/// `slice` replaces the number of interactions between pauses, so that a small net meets them.
pub(crate) fn assert_prints_the_same(
    syntax: &dyn Syntax,
    program: &Program,
    slice: Option<u8>,
    optimisation: &str,
) {
    let mut bounded = options(Engine::Reference, 1, 0);
    bounded.max_interactions = Some(if slice.is_some() { 20_000 } else { u64::MAX });
    let expected = match reduce(program, &bounded) {
        Ok(expected) => expected,
        Err(stopped) if stopped.reason == Reason::Interactions => return,
        Err(_) => {
            return assert_gives(
                to_c(program, syntax, timed()).expect("it compiles"),
                slice,
                optimisation,
                None,
            );
        }
    };
    let is_refused = syntax.refuses_stuck_pairs() && expected.net.active_pairs().next().is_some();
    let printed = syntax.notation().print(program, &expected.net);
    let source = to_c(program, syntax, timed()).expect("a small program compiles");
    assert_gives(source, slice, optimisation, Some((printed, expected.interactions, is_refused)));
}

fn timed() -> COptions {
    let mut options = COptions::default();
    options.timing = true;
    options
}

/// What is `expected` is the output, the count and whether a stuck pair fails the run, or else a
/// run-time error.
fn assert_gives(
    mut source: String,
    slice: Option<u8>,
    optimisation: &str,
    expected: Option<(String, u64, bool)>,
) {
    if let Some(slice) = slice {
        assert!(source.contains("    SLICE = "));
        source =
            source.replacen("    SLICE = ", &format!("    SLICE = {slice}, USUAL_SLICE = "), 1);
    }
    let flags =
        [&[optimisation][..], if *HAS_SANITIZERS { SANITIZERS.as_slice() } else { &[] }].concat();
    let output = build_and_run(&source, &flags).unwrap_or_else(|error| panic!("{error}"));

    let (stdout, stderr) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let Some((printed, interactions, is_refused)) = expected else {
        let is_explained =
            stderr.contains("division by zero") || stderr.contains("must be a number");
        return assert!(output.status.code() == Some(1) && is_explained, "{stdout}{stderr}");
    };
    assert!(stdout == printed, "it prints\n{stdout}{stderr}in place of\n{printed}");
    assert!(stderr.contains(&format!("[Reductions: {interactions},")), "{stderr}");
    assert_eq!(output.status.code(), Some(is_refused.into()), "{stderr}");
}

pub(crate) fn assert_follows(text: &str, slice: Option<u8>, optimisation: &str) {
    let on_reference = |reading: &Reading| followed(reading, options(Engine::Reference, 1, 0)).ok();
    assert_session_gives(text, slice, optimisation, on_reference);
}

/// For a session too long for the reference reducer. Every run must also count the same interactions.
pub(crate) fn assert_prints_on_any_threads_and_in_c(text: &str, expected: &str) {
    assert_session_gives(text, None, "-O1", |reading| {
        let run = |threads, stress| followed(reading, options(Engine::Native, threads, stress));
        let alone = run(1, 0).expect("it has no error");
        assert_eq!(alone.0, expected);
        for (threads, stress) in [(1, 200), (2, 0), (4, 0), (3, 200)] {
            assert_eq!(run(threads, stress).as_ref(), Ok(&alone), "{threads} threads");
        }
        Some(alone)
    });
}

fn assert_session_gives(
    text: &str,
    slice: Option<u8>,
    optimisation: &str,
    expected: impl FnOnce(&Reading) -> Option<(String, u64, bool)>,
) {
    let (reading, sources) = read(syntax("inpla"), text);
    let source =
        reading.to_c(&sources, syntax("inpla"), timed()).expect("a small program compiles");
    assert_gives(source, slice, optimisation, expected(&reading));
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 100, ..config(16) })]

    #[test]
    fn a_compiled_computation_prints_what_its_session_does(computation in computation(), slice in 2..9_u8) {
        assert_follows(&computation.text(), Some(slice), "-O0");
    }

    #[test]
    fn compiled_rules_that_call_each_other_print_what_the_reference_reducer_does(text in prop_oneof![dataflow(), machine()], slice in 2..99_u8) {
        let program = read(syntax("inpla"), &text).0.program;
        assert_prints_the_same(syntax("inpla"), &program, Some(slice), "-O0");
    }

    #[test]
    fn a_compiled_program_waits_and_fails_as_the_reference_reducer_does(case in system_with_numbers(), slice in 2..9_u8) {
        let text = syntax("inpla").write(case.program.clone())?.text;
        assert_prints_the_same(syntax("inpla"), &reread(syntax("inpla"), &text, false), Some(slice), "-O0");
    }
}

/// The rules for `%a`, `%b` and `%c` are one case with a table, whose row is that of a view.
#[test]
fn tuples_that_apply_functions_or_take_others_apart_compile() {
    let text = "a(r) >< Z => r ~ A; b(r) >< Z => r ~ B; c(r) >< Z => r ~ C;
        each(r) >< [] => r ~ [];
        each(r) >< p:ps => (f, x) ~ p, f ~ (y, x), r ~ y:t, each(t) ~ ps;
        each(result) ~ [(%c, Z), (%a, Z), ((S(x), x), Z), (%b, Z)];
        result;";
    let (reading, sources) = read(syntax("inpla"), text);
    let expected = followed(&reading, options(Engine::Native, 1, 0)).expect("it has no error");
    assert_eq!(expected.0, "[C,A,S(Z),B]\n");
    let source = reading.to_c(&sources, syntax("inpla"), timed()).expect("it compiles");
    assert!(source.contains("= look_up(table"), "{source}");
    assert_gives(source, None, "-O0", Some(expected));
}

/// The first branch's remainder is not there yet for the second guard, which has the same.
#[test]
fn a_branch_takes_what_the_guards_have_computed_but_no_guard_takes_from_a_branch() {
    let text = "each(r, int n) >< [] => r ~ [];
        each(r, int n) >< (int x):rest
        | n / x > 20 => r ~ Large(n / x, n % x):t, each(t, n) ~ rest
        | n % x == 0 => r ~ Whole(n / x):t, each(t, n) ~ rest
        | _ => r ~ Rest(n % x):t, each(t, n) ~ rest;
        each(result, 100) ~ [3, 10, 7, -8];
        result;";
    assert_prints_on_any_threads_and_in_c(text, "[Large(33,1),Whole(10),Rest(2),Rest(4)]\n");
    let (reading, sources) = read(syntax("inpla"), text);
    let source = reading.to_c(&sources, syntax("inpla"), timed()).expect("it compiles");
    let count = |operation| source.matches(&format!("= {operation}(v")).count();
    assert!(count("op_divide") > 0 && count("op_remainder") == 2 * count("op_divide"), "{source}");
}

#[test]
fn what_a_compiled_session_has_printed_outlasts_an_error_in_its_next_net() {
    let (reading, sources) = read(syntax("inpla"), "a ~ 1; a; b ~ 7 / rand(1); b;");
    let source = reading.to_c(&sources, syntax("inpla"), timed()).expect("it compiles");
    let output = build_and_run(&source, &[]).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!((output.status.code(), output.stdout.as_slice()), (Some(1), b"1\n".as_slice()));
}

#[test]
fn a_compiled_session_prints_every_form_of_term() {
    assert_follows(include_str!("../../programs/commands.inpla.in"), None, "-O2");
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 100, ..config(24) })]

    #[test]
    fn a_compiled_program_prints_what_the_reference_reducer_does(
        case in prop_oneof![any_program(), unruly_system()], choice in 0..SYNTAXES.len(), slice in 2..9_u8,
    ) {
        let written = |&syntax: &&'static dyn Syntax| Some((syntax, syntax.write(case.program.clone()).ok()?.text));
        let (syntax, text) = SYNTAXES[choice..].iter().find_map(written).expect("cuts states every program");
        assert_prints_the_same(syntax, &reread(syntax, &text, true), Some(slice), "-O0");
    }
}

#[test]
fn deep_recursion_and_a_result_a_million_deep_need_no_tail_calls() {
    let text = "cons O  cons S(n)  cons Z  cons Wrap(r)  cut O = r . S(O)  cut S(n) = r . S(S(n))
        cons Copy(r)  cut Z = r . O  cut S(n) = n . Copy(Wrap(r))
        cons Double(r)  cut Z = r . Z  cut S(n) = r . S(S(t)), n . Double(t)
        cons Power(r)  cut Z = r . S(Z)  cut S(n) = n . Power(Double(r))
        let deep = 20'c . Power(Copy(deep))";
    assert_prints_the_same(syntax("cuts"), &syntax("cuts").read_str(text).unwrap(), None, "-O0");
}

#[test]
fn optimised_builds_of_both_printers_give_no_warning() {
    for (name, text) in [("forth", include_str!("../../programs/combinators.inet")), ("zamuza", "")]
    {
        assert_prints_the_same(syntax(name), &syntax(name).read_str(text).unwrap(), None, "-O2");
    }
}
