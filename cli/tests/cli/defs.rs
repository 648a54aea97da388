use crate::sandbox::{Ran, Sandbox};

const NAT: &str = "cons Z\ncons S(n)\n";

fn run(text: &str) -> Ran {
    Sandbox::new().write("a.in", text).inet("run -s defs a.in")
}

#[test]
fn operators_bind_by_their_first_character_and_group_by_their_last() {
    let declarations = "cons A cons a + b cons a * b cons a :: b cons a - b\n";
    let ran = run(&format!(
        "{declarations}let x = A + A * A :: A :: A; y = (A + A) * A; z = A - (A - A); w = (A :: A) :: A"
    ));
    assert_eq!(
        ran.ok(),
        "w = (A :: A) :: A\nx = (A + A * A) :: A :: A\ny = (A + A) * A\nz = A - (A - A)\n"
    );
}

#[test]
fn nested_patterns_on_both_sides_are_split_and_counted() {
    let text = format!(
        "{NAT}def f(_, _) = r\n  | S(S(x)), Z => x\n  | S(Z), Z => 7n\nlet a = f(5n, Z); b = f(1n, Z)"
    );
    let ran = Sandbox::new().write("a.in", text).inet("run --timing a.in");
    assert!(ran.err.contains("Reductions: 6,"), "{}", ran.err);
    assert_eq!(ran.ok(), "a = 3n\nb = 7n\n");
}

#[test]
fn a_stuck_helper_is_shown_with_its_clause() {
    let ran = run(&format!("{NAT}def f(_) = r\n  | S(S(x)) => x\nlet a = f(1n)"));
    assert!(ran.err.contains("| S(S(x)) => x") && ran.err.contains("do not cover"), "{}", ran.err);
}

#[test]
fn ints_wrap_at_32_bits_and_the_first_true_guard_wins() {
    let text = "cons I[int]\ndef f[int k](_) = r\n  | I[i] if [i < 0 && k != 0] => I[-i]\n         if [i < 5] => [v = i * k]; I[v]\n         else => [add(i, k, v)]; I[v]\n\
                let a = f[1](I[-2147483648]); b = f[3](I[4]); c = f[1](I[2147483647])";
    assert_eq!(run(text).ok(), "a = I[-2147483648]\nb = I[12]\nc = I[-2147483648]\n");
}

#[test]
fn dups_of_one_label_cancel_and_others_copy_each_other() {
    let net = |second| {
        format!(
            "cons A cons B cons P(a, b)\nlet (A, B) = dup[k](w); (x, y) = dup[{second}](w); r = P(x, y)"
        )
    };
    assert_eq!(run(&net("k")).ok(), "r = P(A, B)\n");
    assert_eq!(run(&net("j")).ok(), "r = P(x1, x2)\n(A, B) = dup(x1)\n(A, B) = dup(x2)\n");
}

#[test]
fn a_program_with_values_compiles_and_comes_back_from_translation() {
    let sandbox = Sandbox::new();
    let sorted = "sorted = Item[-9](Item[4](Item[15](Item[26](Item[31](Nil)))))\n";
    sandbox.inet("translate quicksort.in --to defs -o again.in").ok();
    assert_eq!(sandbox.inet("run --engine native again.in").ok(), sorted);
    sandbox.inet("translate quicksort.in --to inpla -o inpla.in").ok();
    sandbox.inet("equiv quicksort.in inpla.in").ok();
    sandbox.inet("translate quicksort.in --to cuts").fails(1, "cuts has no numbers");
    sandbox.inet("translate gcd.in --to defs").fails(1, "defs cannot state");
    sandbox.inet("compile quicksort.in -o sort.exe").ok();
    assert_eq!(
        Ran::of(&mut sandbox.program(sandbox.path("sort.exe")), "").ok().replace('\r', ""),
        sorted
    );
}

#[test]
fn what_nests_deeply_needs_no_stack() {
    let depth = 200_000;
    let (open, close) = ("(".repeat(depth), ")".repeat(depth));
    let text = format!(
        "{NAT}cons I[int] cons a :: b\nlet x = {}Z{close}; y = I[{open}{}1{close}]; z = {}Z",
        "S(".repeat(depth),
        "1 + ".repeat(depth),
        "Z :: ".repeat(depth)
    );
    assert!(run(&text).ok().starts_with("x = 200000n\ny = I[200001]\nz = 0n :: 0n :: "));
}
