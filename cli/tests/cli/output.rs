#![cfg(target_os = "linux")]

use std::os::unix::fs::{PermissionsExt, symlink};

use crate::sandbox::Sandbox;

#[track_caller]
fn assert_only_the_old_file_is_left(sandbox: &Sandbox, file: &str) {
    let entries = sandbox.path("out").read_dir().expect("the folder exists").count();
    assert_eq!((sandbox.read(file).as_str(), entries), ("old", 1));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::new();
    sandbox.write("long.in", "cons Z cons S(n) let n = 100000'c");
    for command in
        ["run --json long.in", "translate long.in --to zamuza", "run --trace stream.in 2>&1"]
    {
        let ran = sandbox.shell(&format!("($INET {command}; echo $? > status) | head -c 1"));
        assert_eq!((ran.err.as_str(), sandbox.read("status").as_str()), ("", "0\n"), "{command}");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    for command in [
        "run add.zz >",
        "translate add.zz --to cuts -o",
        "compile add.zz -f c -o",
        "completions bash >",
        "--help >",
        "run --help >",
        "--version >",
    ] {
        Sandbox::new().shell(&format!("$INET {command} /dev/full")).fails(2, "No space left");
    }
}

#[test]
fn a_write_that_fails_half_way_leaves_the_old_file_and_nothing_else() {
    // QEMU's own files pass such a limit.
    if crate::sandbox::is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox
        .write("out/net.c", "old")
        .shell("ulimit -f 2; $INET compile add.zz -o out/net.c")
        .fails(2, "cannot write");
    assert_only_the_old_file_is_left(&sandbox, "out/net.c");
}

#[test]
fn no_output_overwrites_an_input_by_any_name() {
    let sandbox = Sandbox::new();
    symlink("add.zz", sandbox.path("link.svg")).unwrap();
    sandbox.write("main.i", "require \"maximum.i\"");
    sandbox.shell(r#"cp add.zz "$(printf 'gbk-\274\323.zz')""#).ok();
    let before = sandbox.read("add.zz");
    for command in [
        "translate add.zz --to cuts -o ./add.zz",
        "compile add.zz -o add.zz",
        "graph add.zz -o link.svg",
        "translate main.i --to cuts -o maximum.i",
        "translate - --to cuts -o add.zz < add.zz",
        "translate add.zz --to cuts -o /dev/stdout >> add.zz",
        "translate gbk-*.zz --to cuts -o gbk-*.zz",
    ] {
        sandbox.shell(&format!("$INET {command}")).fails(2, "one of the program's own files");
    }
    assert_eq!(sandbox.read("add.zz"), before);
}

#[test]
fn a_signal_while_an_output_is_made_leaves_the_old_file_and_nothing_else() {
    // QEMU's own files pass such a limit.
    if crate::sandbox::is_emulated() {
        return;
    }
    for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let sandbox = Sandbox::new();
        // The last argument of a compiler is its output.
        let compiler = format!(
            "#!/bin/sh\nfor out; do :; done; echo half > $out; kill -{signal} $PPID; exec sleep 99"
        );
        sandbox.write("out/net", "old").write("compiler", compiler);
        let line = "cp compiler cc; chmod +x cc; TMPDIR=out CC=./cc $INET compile add.zz -o out/net; exit $?";
        sandbox.shell(line).fails(status, "");
        assert_only_the_old_file_is_left(&sandbox, "out/net");
    }
}

#[test]
fn an_output_goes_through_a_link_and_through_dev_stdout() {
    let sandbox = Sandbox::new();
    let expected = sandbox.inet("translate add.zz --to cuts").ok();
    symlink("new.in", sandbox.write("out/other", "").path("out/link.in")).unwrap();
    sandbox.inet("translate add.zz --to cuts -o out/link.in").ok();
    assert_eq!(sandbox.read("out/new.in"), expected);

    sandbox
        .write("log", "kept\n")
        .shell("$INET translate add.zz --to cuts -o /dev/stdout >> log")
        .ok();
    assert_eq!(sandbox.read("log"), format!("kept\n{expected}"));

    symlink("loop", sandbox.path("loop")).unwrap();
    sandbox.inet("translate add.zz --to cuts -o loop").fails(2, "symbolic links");
    sandbox.inet("translate add.zz --to cuts -o no/add.in").fails(2, "its folder does not exist");
}

#[test]
fn a_replaced_file_keeps_its_permissions() {
    let sandbox = Sandbox::new();
    sandbox
        .write("out.in", "")
        .shell("chmod 600 out.in; $INET translate add.zz --to cuts -o out.in")
        .ok();
    assert_eq!(sandbox.path("out.in").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn colour_follows_the_terminal_and_no_color() {
    let sandbox = Sandbox::new();
    assert!(!sandbox.inet("run missing.zz").err.contains('\x1B'));
    // `script` gives the command a terminal.
    let on_terminal = |setting| {
        sandbox
            .shell(&format!(
                "TERM=xterm NO_COLOR={setting} script -qc \"$INET run missing.zz\" /dev/null"
            ))
            .out
    };
    assert!(on_terminal("").contains("\x1B[31m"));
    assert!(on_terminal("1").contains("cannot read") && !on_terminal("1").contains('\x1B'));
}
