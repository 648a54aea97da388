use std::fs;

use crate::sandbox::Sandbox;

const UNTIDY: &str = "cons  Z # 零\n\n\n\ncons F( r )\ncut Z=r.Z";
const TIDY: &str = "cons Z # 零\n\ncons F(r)\n  cut Z = r . Z\n";

#[test]
fn the_examples_are_formatted() {
    let examples = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples")).unwrap();
    let names: Vec<String> =
        examples.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    assert_eq!(Sandbox::new().inet(&format!("fmt --check {}", names.join(" "))).ok(), "");
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let utf16 = |text: &str| {
        format!("\u{FEFF}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect()
    };
    let gbk =
        |text: &str| text.split('零').map(str::as_bytes).collect::<Vec<_>>().join(&b"\xC1\xE3"[..]);
    for encode in [&utf16 as &dyn Fn(&str) -> Vec<u8>, &gbk] {
        let sandbox = Sandbox::new();
        sandbox.write("a.in", encode(UNTIDY)).inet("fmt a.in").ok();
        assert_eq!(fs::read(sandbox.path("a.in")).unwrap(), encode(TIDY));
    }
}

#[test]
fn check_lists_and_a_broken_file_is_left_alone_without_stopping_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("a.in", UNTIDY).write("broken.zz", "Z  >> (");
    let ran = sandbox.inet("fmt --check a.in add.zz");
    assert_eq!(
        (ran.status, ran.out.as_str(), sandbox.read("a.in").as_str()),
        (Some(1), "a.in\n", UNTIDY)
    );
    sandbox.inet("fmt broken.zz a.in").fails(1, "[broken.zz:1:");
    assert_eq!([sandbox.read("broken.zz"), sandbox.read("a.in")], ["Z  >> (", TIDY]);
}

#[test]
fn a_block_of_defs_moves_with_its_first_item() {
    let untidy = "def f(_)=r\n|Z=>Z\n|  S(x)=>(a,b)=dup(x)\n         a+b\n";
    let tidy = "def f(_) = r\n  | Z    => Z\n  | S(x) => (a, b) = dup(x)\n            a + b\n";
    assert_eq!(Sandbox::new().pipe("fmt -s defs -", untidy).ok(), tidy);
}
