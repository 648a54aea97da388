use crate::sandbox::{Ran, Sandbox};

const NODES: &str = "define-node z -- value! end define-node s prev -- value! end\n";

fn run(text: &str) -> Ran {
    Sandbox::new().write("a.fth", text).inet("run a.fth")
}

#[test]
fn values_compute_and_print_as_in_the_reference() {
    for (words, printed) in [
        ("-7 2 idiv", "-3"),
        ("-7 2 imod", "-1"),
        ("0x10 0o10 010 iadd iadd", "34"),
        ("1152921504606846975 1 iadd", "-1152921504606846976"),
        ("2. .5 fmul", "1.0"),
        ("0.1", "0.099999999999999978"),
        ("1e3 float-to-int", "1000"),
        ("1 1.0 eq not", "true"),
        ("1 2 3 rot over tuck isub", "-2"),
    ] {
        assert_eq!(run(&format!("{words} print")).ok(), format!("{printed}\n"), "{words}");
    }
}

#[test]
fn a_local_can_be_read_twice_but_a_wire_connected_once() {
    assert_eq!(run("define twice ( a ) a a iadd end 4 twice print").ok(), "8\n");
    run(&format!("{NODES}z dup s swap s")).fails(1, "this wire is used twice");
    run(&format!("{NODES}z ( forgotten )")).fails(1, "the port `value` of `z` is never connected");
}

#[test]
fn inspect_run_shows_every_wire_before_and_after() {
    let text =
        format!("{NODES}define-node p n! -- r end define-rule s p connect end z s p inspect-run");
    let after = "<net>\n:root (z₀)\n\n(z₀)-value!-<\n</net>\n\n";
    let out = run(&text).ok();
    assert!(
        out.starts_with("<net>\n:root (p₀)\n\n(p₀)-n!-<>-!value-(s₀)\n(p₀)-r-<\n\n")
            && out.ends_with(after),
        "{out}"
    );
}

#[test]
fn an_imported_file_prints_once_and_keeps_its_stack() {
    let sandbox = Sandbox::new();
    sandbox
        .write("n.fth", format!("{NODES}z print newline"))
        .write("a.fth", "import z \"n.fth\" import s \"n.fth\" z s");
    assert_eq!(sandbox.inet("run a.fth").ok(), "(z₀)-value!-<\nz s\n");
}
