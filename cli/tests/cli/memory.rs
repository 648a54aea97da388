//! What the process really takes, and what it does when the system gives little.

#![cfg(target_os = "linux")]

use std::process::{Child, Stdio};
use std::time::Duration;

use crate::sandbox::{Sandbox, is_emulated};

/// `docs/limits.md` states this.
const CONSTANT_BYTES: u64 = 24_000_000;

/// Many calls that each recurse for ever, and none of them last.
const DEEP: &str = "cons A cons Z cons S(n) cons W(r) cut A = r . A
    cons Down(r) cut A = A . Down(W(r))
    cons Fan cut Z = A . Down(Z) cut S(n) = n . Fan, A . Down(Z)
    let = 200'c . Fan";

/// What `wait4` reports would include the memory of this process, which a child starts with.
fn peak_bytes(child: &mut Child) -> u64 {
    let mut kilobytes = None;
    while child.try_wait().expect("a child").is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id()));
        let figure =
            |text: &str| text.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok();
        kilobytes = status.ok().as_deref().and_then(figure).or(kilobytes);
        std::thread::sleep(Duration::from_micros(200));
    }
    kilobytes.unwrap_or(0) * 1024
}

#[test]
fn peak_memory_stays_within_the_limit_a_tenth_and_a_constant() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    for program in crate::limits::GROWING.into_iter().chain([DEEP]) {
        sandbox.write("grows.in", program);
        for flags in ["--engine reference", "--profile", "--threads 1", "--threads 64"] {
            for limit in [20_000_000, 150_000_000] {
                let mut inet =
                    sandbox.command(&format!("run {flags} --max-memory {limit} grows.in"));
                let mut inet = inet.stderr(Stdio::null()).spawn().unwrap();
                let (peak, most) = (peak_bytes(&mut inet), limit + limit / 10 + CONSTANT_BYTES);
                assert_eq!(inet.wait().unwrap().code(), Some(3));
                assert!(peak <= most, "{peak} bytes at {limit} with {flags}: {program}");
            }
        }
    }
}

const LONG: &str = "cons Z cons S(n) cons Eat(r) cut Z = r . Z cut S(n) = n . Eat(r)
    cons Times(r) cut Z = r . Z cut S(n) = 40'c . Eat(Eat(Then(n, r)))
    cons Then(n, r) cut Z = n . Times(r)
    let done = 1000'c . Times(done)";

#[test]
fn the_automatic_engine_finishes_under_any_limit_that_the_reference_reducer_does() {
    if is_emulated() {
        return;
    }
    let (sandbox, mut compared) = (Sandbox::new(), 0);
    sandbox.write("long.in", LONG);
    for megabytes in (20..200).step_by(3) {
        let run = |engine| {
            sandbox.shell(&format!(
                "ulimit -v {}; $INET run --engine {engine} long.in",
                megabytes << 10
            ))
        };
        if run("reference").status == Some(0) {
            let ran = run("auto");
            assert_eq!(
                (ran.err.as_str(), ran.out.as_str()),
                ("", "done . 0'c\n"),
                "{megabytes} MB"
            );
            compared += 1;
        }
    }
    assert!(compared > 20);
}

#[test]
fn the_automatic_engine_falls_back_where_code_cannot_be_made_executable() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    let refusal = "#include <errno.h>\n#include <sys/syscall.h>\n#include <unistd.h>
        int mprotect(void *at, size_t size, int rights) {
            return rights & 4 ? (errno = EACCES, -1) : syscall(SYS_mprotect, at, size, rights);
        }";
    sandbox.write("long.in", LONG).write("refuse.c", refusal);
    sandbox.shell("cc -shared -fPIC refuse.c -o refuse.so").ok();
    let run = |flags| sandbox.shell(&format!("LD_PRELOAD=./refuse.so $INET run {flags} long.in"));
    run("--engine native").fails(3, "the native engine cannot run");
    assert_eq!(run("").ok(), "done . 0'c\n");
}

#[test]
fn compiled_c_keeps_to_a_small_stack_and_to_the_tightest_control_group() {
    if is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("deep.in", DEEP).write("proc/self/cgroup", "0::/outer/inner\n");
    sandbox.write("sys/fs/cgroup/outer/memory.max", "67108864\n");
    sandbox.write("sys/fs/cgroup/outer/inner/memory.max", "536870912\n");
    sandbox.shell(r#"CC='cc -O0 -DSYSTEM_ROOT="."' $INET compile deep.in -o deep"#).ok();
    for stack in [2048, 256] {
        let ran = sandbox.shell(&format!("ulimit -s {stack}; ./deep"));
        let used =
            ran.err.split(" MB").next().and_then(|text| text.rsplit(' ').next()?.parse().ok());
        assert!(used.is_some_and(|megabytes: u32| (32..48).contains(&megabytes)), "{}", ran.err);
        ran.fails(3, "out of memory");
    }
}
