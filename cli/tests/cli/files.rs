//! Files as people save them.

use crate::sandbox::{Ran, SYNTAXES, Sandbox};

fn commented(syntax: &str, text: &[u8]) -> Vec<u8> {
    let (open, close) = match syntax {
        "postfix" => ("// ", "\n"),
        "forth" => ("( ", " )\n"),
        "zamuza" => ("/* ", " */\n"),
        _ => ("# ", "\n"),
    };
    [open.as_bytes(), text, close.as_bytes()].concat()
}

/// "加法表" in GBK, and a character whose second byte is a backslash.
const GBK: &[u8] = b"\xBC\xD3\xB7\xA8\xB1\xED\x81\x5C";

#[test]
fn every_way_of_saving_a_file_gives_the_same_result() {
    let sandbox = Sandbox::new();
    for (syntax, extension, file) in SYNTAXES {
        let (clean, expected) = (sandbox.read(file), sandbox.inet(&format!("run {file}")).ok());
        let marked = format!("\u{FEFF}{clean}");
        let variants: [(&str, Vec<u8>); 13] = [
            ("a byte-order mark", marked.clone().into()),
            ("UTF-16 LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            ("UTF-16 without a mark", clean.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("UTF-32", marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
            ("CRLF", clean.replace('\n', "\r\n").into()),
            ("CR", clean.replace('\n', "\r").into()),
            ("tabs", clean.replace(' ', "\t").into()),
            ("no final newline", clean.trim_end().into()),
            ("no-break spaces", clean.replace(' ', "\u{A0}").into()),
            ("ideographic spaces", clean.replace(' ', "\u{3000}").into()),
            ("a GBK comment", [commented(syntax, GBK), clean.clone().into()].concat()),
            ("a Latin-1 comment", [commented(syntax, b"caf\xE9"), clean.clone().into()].concat()),
        ];
        for (variant, bytes) in variants {
            let name = format!("我的 程序/a b.{}", extension.to_uppercase());
            assert_eq!(
                Ran::of(sandbox.write(&name, bytes).command("run").arg(&name), "").ok(),
                expected,
                "{syntax} with {variant}"
            );
            assert_eq!(
                sandbox.redirect(&format!("repl -s {syntax}"), &name).ok(),
                expected,
                "{syntax} with {variant} in the REPL"
            );
        }
    }
}

#[test]
fn piped_commands_may_be_saved_in_any_way() {
    let (sandbox, commands) = (Sandbox::new(), "\n1\nback\nrun\n");
    let expected = sandbox.pipe("step add.zz", commands).ok();
    let utf16 = commands.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, Vec::from(commands.replace('\n', "\r"))] {
        assert_eq!(sandbox.write("moves", bytes).redirect("step add.zz", "moves").ok(), expected);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn modules_are_found_and_told_apart_in_folders_whose_names_are_not_utf8() {
    let script = r#"
        a=$(printf '\274\327'); b=$(printf '\274\323'); mkdir $a $b
        echo 'type A -- @Type end node a -- A :v! end' > $a/module.i
        echo 'type B -- @Type end node b -- B :v! end' > $b/module.i
        echo 'require "module.i" a' > $a/main.i
        echo 'require "module.i" b' > $b/main.i
        $INET run $a/main.i $b/main.i"#;
    assert_eq!(Sandbox::new().shell(script).ok(), "a\nb\n");
}

#[test]
fn an_output_extension_may_be_upper_case() {
    let sandbox = Sandbox::new();
    for (command, file, start) in [("compile", "NET.C", "/* An"), ("graph", "NET.SVG", "<svg")] {
        sandbox.inet(&format!("{command} add.zz -o {file}")).ok();
        assert!(sandbox.read(file).starts_with(start));
    }
}

#[test]
fn standard_input_is_not_compared_with_what_is_left_of_it() {
    let sandbox = Sandbox::new();
    sandbox.pipe("equiv -s zamuza - -", &sandbox.read("add.zz")).fails(2, "only one program");
}

#[test]
fn other_encodings_outside_a_comment_and_full_width_punctuation_are_named() {
    let sandbox = Sandbox::new();
    for (_, _, file) in SYNTAXES {
        let clean = sandbox.read(file);
        sandbox
            .write(file, [clean.as_bytes(), GBK].concat())
            .inet(&format!("run {file}"))
            .fails(1, "encoding is not UTF-8");
        sandbox
            .write(file, format!("{clean} （"))
            .inet(&format!("run {file}"))
            .fails(1, "write the ASCII `(`");
    }
}

#[test]
fn without_an_extension_the_one_syntax_that_fits_is_taken() {
    let sandbox = Sandbox::new();
    for (_, _, file) in SYNTAXES {
        let expected = sandbox.inet(&format!("run {file}")).ok();
        assert_eq!(sandbox.pipe("run -", &sandbox.read(file)).ok(), expected);
        assert_eq!(
            sandbox.write("program.txt", sandbox.read(file)).inet("run program.txt").ok(),
            expected
        );
    }
    for ambiguous in ["", "some words", "{"] {
        sandbox.pipe("run -", ambiguous).fails(2, "`--syntax`");
    }
}

#[test]
fn the_wrong_syntax_gets_a_hint_with_the_right_one() {
    let sandbox = Sandbox::new();
    for (right, _, file) in SYNTAXES {
        for (wrong, ..) in SYNTAXES.into_iter().filter(|(wrong, ..)| *wrong != right) {
            for command in ["run", "repl"] {
                sandbox
                    .inet(&format!("{command} --syntax {wrong} {file}"))
                    .fails(1, &format!("try `--syntax {right}`"));
            }
        }
    }
}

#[test]
fn a_file_that_cannot_be_opened_is_status_two() {
    Sandbox::new().inet("run missing.zz").fails(2, "cannot read `missing.zz`");
}
