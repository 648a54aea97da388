use crate::sandbox::Sandbox;

const LIBRARY: &str =
    "Z >> Plus(#y, @r) => #y -> @r\nS(#x) >> Plus(#y, @r) => #x -> Plus(#y, @t), @r <- S(#t)\n";

fn with_library() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("library.zz", LIBRARY);
    sandbox
}

#[test]
fn the_last_file_uses_a_library_of_another_syntax_and_prints_in_its_own() {
    for (name, text, printed) in [
        ("main.in", "let two = 1'c . Plus(1'c, two)", "two . 2'c\n"),
        ("main.in", "let two = Plus(1n, 1n)", "two = 2n\n"),
        ("main.in", "Dup(a, b) ~ S(Z), Plus(a, two) ~ b; two;", "S(S(Z))\n"),
        ("main.i", "Z S Z S Plus", "Z S S\n"),
        ("main.inet", ". Z S Z S Plus", ". Z S S\n"),
        ("main.fth", "Z S Z S Plus", "Z S S\n"),
    ] {
        assert_eq!(
            with_library().write(name, text).inet(&format!("run library.zz {name}")).ok(),
            printed
        );
    }
}

#[test]
fn a_module_may_be_in_another_syntax() {
    for (name, text, printed) in [
        ("main.i", "require \"library.zz\" Z S Z Plus", "Z S\n"),
        ("main.fth", "import Z S Plus \"library.zz\" Z S Z Plus", "Z S\n"),
        ("main.in", "use \"library.zz\"; Plus(Z, r) ~ S(Z), Eraser ~ S(Z); r;", "S(Z)\n"),
    ] {
        assert_eq!(with_library().write(name, text).inet(&format!("run {name}")).ok(), printed);
    }
}

#[test]
fn built_in_rules_cover_the_symbols_of_a_later_file() {
    let sandbox = Sandbox::new();
    sandbox.write("first.in", "cons Pair(a, b)\ndef first(_) = r\n  | Pair(a, b) => erase(b); a");
    sandbox.write("main.zz", "Main <| #r |> Pair(Kept, Dropped(Too)) -> first(@r)");
    assert_eq!(sandbox.inet("run first.in main.zz").ok(), "Kept\n");
}

#[test]
fn a_clash_shows_both_places() {
    for (text, message) in [
        ("cons S(a, b) cons Z let r = r . S(Z, Z)", "the files disagree on the ports of `S`"),
        ("cons erase rule Plus(y, r) . Z = y . erase, r . Z", "already have a rule"),
    ] {
        let ran = with_library().write("main.in", text).inet("run library.zz main.in");
        assert!(ran.err.contains("[library.zz:") && ran.err.contains("[main.in:"), "{}", ran.err);
        ran.fails(1, message);
    }
}

#[test]
fn an_error_points_into_the_module_and_a_cycle_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.zz", "\nZ >> F(@r) => _").write("main.i", "require \"bad.zz\"");
    sandbox.inet("run main.i").fails(1, "[bad.zz:2:");
    sandbox.write("a.i", "require \"b.fth\"").write("b.fth", "import \"a.i\"");
    sandbox.inet("run a.i").fails(1, "imports itself");
}

#[test]
fn postfix_says_when_it_guesses_directions() {
    let sandbox = Sandbox::new();
    sandbox
        .write("not.in", "cons Yes cons No cons Not(r) cut Yes = r . No")
        .write("main.i", "require \"not.in\" Yes Not");
    let ran = sandbox.inet("run main.i");
    assert!(ran.err.contains("the ports of `Not` have no directions"), "{}", ran.err);
    assert_eq!(ran.ok(), "No\n");
}

#[test]
fn a_language_that_is_not_read_is_named_in_one_line() {
    for (name, text, language) in [
        ("a.i", "type Nat: @Type\n\nnode zero(\n  ------\n  value!: Nat\n)\n", "inet-js"),
        ("a.lisp", "(define-node zero value!)\n", "inet-lisp"),
        ("a.hvm", "@main = a\n  & @id ~ (1 a)\n", "HVM"),
        ("a.txt", "def main():\n  return 1\n", "Bend"),
        ("a.inet", "* (add1) prev -> value!\n", "wrote `->`"),
        ("a.fth", "define-node add1 prev -> value! end\n", "wrote `->`"),
    ] {
        let ran = Sandbox::new().write(name, text).inet(&format!("run {name}"));
        assert_eq!(ran.err.trim().lines().count(), 2, "{}", ran.err);
        ran.fails(1, language);
    }
}

#[test]
fn a_later_files_symbol_never_takes_the_place_of_a_librarys_wire() {
    for library in ["cons A cons F(x, r) cut A = x . r", "cons A def F(_, x) = r | A => x"] {
        let sandbox = Sandbox::new();
        sandbox.write("library.in", library).write("main.zz", "Main <| #out |> A -> F(x, @out)");
        assert_eq!(sandbox.inet("run library.in main.zz").ok(), "x\n");
    }
}
