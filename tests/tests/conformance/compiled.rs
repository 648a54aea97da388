//! The C back end against the reference reducer.

use std::process::Command;
use std::sync::LazyLock;

use inet_core::{COptions, Engine, Program, Syntax, reduce, to_c};
use inet_tests::systems::unruly_system;
use inet_tests::{any_program, config, options, reread, syntax};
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
fn assert_prints_the_same(
    syntax: &dyn Syntax,
    program: &Program,
    slice: Option<u8>,
    optimisation: &str,
) {
    let mut bounded = options(Engine::Reference, 1, 0);
    bounded.max_interactions = Some(if slice.is_some() { 20_000 } else { u64::MAX });
    let Ok(expected) = reduce(program, &bounded) else { return };
    let mut c_options = COptions::default();
    c_options.timing = true;
    let mut source = to_c(program, syntax, c_options).expect("a small program compiles");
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
    assert!(
        stdout == syntax.notation().print(program, &expected.net),
        "{} prints\n{stdout}{stderr}",
        syntax.name()
    );
    assert!(stderr.contains(&format!("[Reductions: {},", expected.interactions)), "{stderr}");
    let is_refused = syntax.refuses_stuck_pairs() && expected.net.active_pairs().next().is_some();
    assert_eq!(output.status.code(), Some(is_refused.into()), "{stderr}");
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
