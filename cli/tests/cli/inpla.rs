//! Inpla programs, and numbers in every command.

use crate::sandbox::Sandbox;

fn printed(text: &str) -> String {
    Sandbox::new().write("a.in", text).inet("run a.in").ok()
}

#[test]
fn commands_print_what_inpla_prints() {
    let expected = "S(Z) S(S(Z))\n2\na b \n\nConnections:\na ->S(Z)\nb ->S(a)\n\n<NO-INTERFACE>\n\
        P(<a1>,<a1>,f(),(1,-2),%inc) P(<a1>,<a1>,f(),(1,-2),%inc)\ny <EMPTY>\n\
        [1,tail... [1,2:A [[],[(),[3]]] <EMPTY>\n[1,2,more...\n[1,2]\nT(late) <EMPTY>\nT(42) 42\n\
        [2,3,4] [(1,7),(2,8)]\n7 -3 -1 42\n";
    assert_eq!(printed(include_str!("../../../tests/programs/commands.inpla.in")), expected);
}

#[test]
fn what_inpla_gets_wrong_has_its_plain_meaning() {
    for (text, expected) in [
        ("x ~ !0, y ~ A(1073741824); x y;", "1 A(1073741824)"),
        ("f(r) >< (int a) | !(a == 1) => r ~ Yes | _ => r ~ No; f(r) ~ 2; r;", "Yes"),
        ("f(r) >< (int a) => r ~ a where a = a + 1; f(r) ~ 1; r;", "2"),
        ("f(r) >< A(int n) => r ~ n * 2; f(r) ~ A(y), y ~ 3; r;", "6"),
        ("f(r) >< w => r ~ T(w); B ~ f(r), f(Eraser) ~ Eraser; r;", "T(B)"),
        ("w >< f(r) => r ~ T(w); f(r) ~ S(Z); r;", "T(S(Z))"),
        ("int n >< f(r) => r ~ n; f(r) ~ 5; r;", "5"),
        ("x ~ [A(1, 2, 3, 4, 5, 6)]; x;", "[A(1,2,3,4,5,6)]"),
        ("f(r) >< x:xs => r ~ (*L)P((*L)A(x), (*R)xs); f(r) ~ [1]; r;", "P(A(1),[])"),
        ("f ~ f(); f;", "f()"),
        ("g(r, a, b) >< Z => r ~ (a, b); %g ~ (t, Z), t ~ (r, 1, 2); r;", "(1,2)"),
        ("f(a) >< Z => a ~ 1; << f(r, Z); r;", "1"),
        ("x ~ 1:2; x;", "[1:2"),
        ("x ~ S(y); y ~ S(x); x;", "S(S(<Warning:x is cyclic>))"),
        (
            "x ~ 4611686018427387903 + 1, y ~ -4611686018427387904 / -1; x y;",
            "-4611686018427387904 -4611686018427387904",
        ),
        ("x ~ 3 > 2 > 1, y ~ 0 && 1 / 0, z ~ 2 * -3; x y z;", "0 0 -6"),
        ("x ~ 1; x; exit; this is never read ¤", "1"),
    ] {
        assert_eq!(printed(text), format!("{expected}\n"), "{text}");
    }
}

#[test]
fn every_kind_of_binding_and_branch_is_read() {
    let text = "f(r) >< (int n) | n > 0 => | n > 5 => let a = n; b = a * 2; in r ~ b end | _ => { a = 1 } r ~ a
                                | _ => if n == 0 then r ~ a where a = 7 b = 8 else r ~ -n;
                f(a) ~ 6, f(b) ~ 1, f(c) ~ 0, f(d) ~ -4; a b c d;";
    assert_eq!(printed(text), "12 1 7 4\n");
}

#[test]
fn a_file_without_commands_shows_its_living_names_and_lists_are_whole() {
    let items = Vec::from_iter((0..400).map(|n| n.to_string())).join(",");
    assert_eq!(
        printed(&format!("a ~ [{items}]; b ~ S(hole);")),
        format!("a ~ [{items}]\nb ~ S(hole)\n")
    );
}

#[test]
fn a_constant_from_the_command_line_wins() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.inet("run primes.in -d LIMIT=10").ok(), "[2,3,5,7]\n");
    sandbox.inet("run primes.in -d limit=10").fails(2, "starts with a capital");
    sandbox.inet("run primes.in -d LIMIT=x").fails(2, "a whole number");
}

#[test]
fn use_looks_beside_the_file_and_then_in_the_working_directory() {
    let sandbox = Sandbox::new();
    sandbox
        .write("sub/main.in", "use \"near.in\"; use \"far.in\"; use \"near.in\"; inc(r) ~ N; r;")
        .write("sub/near.in", "inc(r) >< (int n) => r ~ n + 1;")
        .write("near.in", "this is not read")
        .write("far.in", "const N = 41;");
    assert_eq!(sandbox.inet("run sub/main.in").ok(), "42\n");
}

#[test]
fn the_text_tells_which_language_an_in_file_has() {
    let sandbox = Sandbox::new();
    for (text, message) in [
        ("cons A\ncons B\nlet x = x ~ A\n", "`~` joins nothing in defs"),
        ("// a comment\ncons A\nlet x = x . A\n", "`//` starts no comment in cuts"),
        ("# a comment\nf(r) >< Z => r ~ Z;\nf(r) ~ Z;\n", "`#` starts no comment in inpla"),
        ("cons(r) >< Z => r . Z;\n", "`.` joins nothing in inpla"),
    ] {
        let ran = sandbox.write("a.in", text).inet("check a.in");
        assert!(ran.err.contains(message), "{text}{}", ran.err);
    }
    assert_eq!(printed("let a = 1 in x ~ a end; x;"), "1\n");
    assert_eq!(sandbox.pipe("run -", "x ~ 1 + 1; x;").ok(), "2\n");
}

#[test]
fn a_seed_repeats_a_run_and_equiv_declines_to_judge() {
    let sandbox = Sandbox::new();
    sandbox.write("dice.in", "roll(r) >< (int n) | n == 0 => r ~ [] | _ => r ~ rand(6):t, roll(t) ~ n - 1; roll(r) ~ 40; r;");
    let first = sandbox.inet("run dice.in").ok();
    assert!(('0'..'6').all(|face| first.contains(face)) && !first.contains(['6', '-']), "{first}");
    assert_eq!(first, sandbox.inet("run dice.in --seed 0 --engine native --threads 1").ok());
    assert_ne!(first, sandbox.inet("run dice.in --seed 1").ok());
    sandbox.inet("equiv dice.in dice.in").fails(1, "cannot judge");
}

#[test]
fn numbers_show_in_json_traces_comparisons_steps_and_pictures() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .inet("run gcd.in --json")
            .ok()
            .contains(r#"{"symbol":"int","wires":[0],"value":21}"#)
    );
    let trace = sandbox.inet("run gcd.in --trace --profile").err;
    assert!(
        trace.contains("4: gcd(r, int a) >< (int b) | b == 0 => r ~ a | _ => gcd(r, b) ~ a % b;"),
        "{trace}"
    );
    assert!(sandbox.pipe("step gcd.in", "1\n").ok().contains("147 ~ gcd(x1, 462)"));
    let rule = sandbox.inet("graph gcd.in --rule gcd int -o -").ok();
    assert!([">b == 0<", ">otherwise<", ">a % b<"].iter().all(|text| rule.contains(text)));
    sandbox.write("same.in", "x ~ 3 * 7;").write("other.in", "x ~ 22;");
    sandbox.inet("equiv gcd.in same.in").ok();
    assert!(sandbox.inet("equiv gcd.in other.in").out.contains("has the number 22"));
}

#[test]
fn an_endless_stream_of_numbers_is_shown_to_a_depth() {
    let text = "inc(r) >< (int i):xs => r ~ i + 1:t, inc(t) ~ xs; dup(a, b) >< (int i):xs => a ~ i:c, b ~ i:d, dup(c, d) ~ xs;
                dup(r, w) ~ next, inc(next) ~ 0:w;";
    assert_eq!(
        Sandbox::new().write("a.in", text).inet("run a.in --depth 4").ok(),
        "r ~ [1,2,3,...,...]\n"
    );
}

#[test]
fn translation_tells_what_inpla_itself_would_get_wrong_and_where_numbers_are_needed() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox.inet("translate collatz.in --to inpla").err.contains("`int` ports do not wait")
    );
    assert!(!sandbox.inet("translate primes.in --to inpla").err.contains("Inpla itself"));
    sandbox.write("wide.in", "cons A  cons B(a, b, c, d, e, f)  let x = B(A, A, A, A, A, A)");
    assert!(sandbox.inet("translate wide.in --to inpla").err.contains("it allows 5"));
    sandbox.inet("translate gcd.in --to cuts").fails(1, "gcd.in:3:1");

    // Here `Dup` has no rule, and must not gain the built-in one.
    sandbox.write("own.in", "cons A  cons Dup(a, b)  let x, y = A . Dup(x, y)");
    sandbox.inet("translate own.in --to inpla -o own2.in").ok();
    sandbox.inet("equiv own.in own2.in").ok();
}

#[test]
fn a_dialogue_keeps_its_living_names() {
    let input = "inc(r) >< (int n) => r ~ n + 1;\n:syntax\ninc(a) ~ 1;\n:syntax\ninc(b) ~ a;\n:syntax\nb; free b;\n";
    assert_eq!(
        Sandbox::new().pipe("repl --syntax inpla", input).ok(),
        "inpla\na ~ 2\ninpla\nb ~ 3\ninpla\n3\n"
    );
}

#[test]
fn what_nests_a_million_deep_needs_no_stack() {
    const DEPTH: usize = 1_000_000;
    let nested = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(DEPTH), close.repeat(DEPTH))
    };
    let rule = |right: String| format!("f(r) >< (int n) {right}; f(x) ~ 1; x;");
    assert_eq!(
        printed(&rule(format!("=> r ~ {}", nested("(1+", "n", ")")))),
        format!("{}\n", DEPTH + 1)
    );
    assert_eq!(printed(&rule(nested("| n => ", "r ~ 7", " | _ => r ~ 0"))), "7\n");
    assert_eq!(printed(&format!("x ~ {}; x;", nested("[", "", "]"))), nested("[", "", "]") + "\n");
}
