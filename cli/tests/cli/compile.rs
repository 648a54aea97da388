use crate::sandbox::{Ran, SYNTAXES, Sandbox};

#[test]
fn an_executable_prints_what_run_prints_in_every_syntax_and_traces_as_many_interactions() {
    let sandbox = Sandbox::new();
    for (_, _, file) in SYNTAXES {
        Ran::of(
            sandbox
                .command(&format!("compile {file} -o net --trace --stack-size 9"))
                .env("CC", "cc -O0"),
            "",
        )
        .ok();
        let (compiled, run) = (
            Ran::of(&mut sandbox.program(sandbox.path("net")), ""),
            sandbox.inet(&format!("run --trace {file}")),
        );
        assert_eq!(compiled.err.lines().count(), run.err.lines().count());
        assert_eq!(compiled.ok(), run.ok());
    }
}

#[test]
fn names_stay_data_in_the_c_text() {
    let (sandbox, name) = (Sandbox::new(), "*/\"??/%n\\零");
    sandbox
        .write("odd.inet", format!("* ({name}) -- value!\n. {name}"))
        .inet("compile odd.inet -f c -o odd.c")
        .ok();
    let flags = "-std=c11 -Wall -Wextra -Werror odd.c -o odd".split(' ');
    Ran::of(sandbox.program("cc").args(flags), "").ok();
    assert_eq!(Ran::of(&mut sandbox.program(sandbox.path("odd")), "").ok(), format!(". {name}\n"));
}

#[test]
fn a_missing_or_failing_compiler_is_named_and_the_old_output_stays() {
    let sandbox = Sandbox::new();
    for (compiler, message) in [
        // Under QEMU a program that is not there seems to start.
        (
            "no-such-cc",
            if crate::sandbox::is_emulated() {
                "`no-such-cc`"
            } else {
                "there is no C compiler `no-such-cc`"
            },
        ),
        ("cc --no-such-option", "`cc` failed"),
    ] {
        Ran::of(
            sandbox.write("net", "old").command("compile add.zz -o net").env("CC", compiler),
            "",
        )
        .fails(2, message);
        assert_eq!(sandbox.read("net"), "old");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_compiled_program_reports_running_out_of_memory() {
    if crate::sandbox::is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.inet("compile stream.in -o net").ok();
    sandbox.shell("ulimit -v 65536; ./net").fails(3, "out of memory");
}
