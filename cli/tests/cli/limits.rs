use crate::sandbox::Sandbox;

const NUMBERS: &str =
    "type T -- @Type end  node z -- T :value! end  node s T :prev -- T :value! end\n";

/// Nets that grow in depth, in active pairs, in stuck pairs, and in dozens of pairs at a step.
pub(crate) const GROWING: [&str; 4] = [
    "cons A cons S(n) cons G(r) cut A = r . S(t), A . G(t) let r = A . G(r)",
    "cons A cons G cut A = A . G, A . G let = A . G",
    "cons A cons B cons G cut A = A . G, A . B let = A . G",
    "cons A cons B cons G cut A = A . G, A . G, A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B,
        A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B, A . B let = A . G",
];

#[test]
fn a_short_text_that_asks_for_too_much_names_its_limit() {
    let doubling = |define: fn(usize) -> String| (1..=60).map(define).collect::<String>();
    let postfix = doubling(|n| format!("claim d{n} T -- T end define d{n} d{0} d{0} end\n", n - 1));
    let forth = doubling(|n| format!("= d{n} d{0} d{0}\n", n - 1));
    let cases = [
        ("cuts", "cons Z cons S(n) let r = 99999999999999999999'c".to_owned(), "NODES"),
        ("postfix", format!("{NUMBERS}claim d0 T -- T end define d0 s end\n{postfix}"), "WORDS"),
        ("forth", format!("* (z) -- v!\n* (s) p -- v!\n= d0 s\n{forth}. z d60"), "WORDS"),
        (
            "postfix",
            format!(
                "{NUMBERS}type P @Type @Type -- @Type end node w 'A :x -- 'A 'A P :y! end z{}",
                " w".repeat(60)
            ),
            "TYPE_SIZE",
        ),
        ("zamuza", format!("Main <| W({}) |> _", "Z, ".repeat(1_000)), "SYMBOL_PORTS"),
    ];
    for (syntax, program, limit) in cases {
        Sandbox::new()
            .pipe(&format!("run -s {syntax} -"), &program)
            .fails(3, &format!("the limit {limit}\n"));
    }
}

#[test]
fn an_endless_chain_of_imports_names_its_limit() {
    let sandbox = Sandbox::new();
    for link in 0..150 {
        sandbox.write(&format!("{link}.i"), format!("require \"{}.i\"", link + 1));
    }
    sandbox.inet("run 0.i").fails(3, "IMPORT_DEPTH");
}

#[test]
fn a_growing_net_ends_with_status_three_and_its_figures_and_prints_no_result() {
    for program in GROWING {
        for flags in [
            "--engine reference",
            "--engine native --threads 1",
            "--engine native --threads 4",
            "--profile",
        ] {
            let run =
                |limit| Sandbox::new().pipe(&format!("run -s cuts {flags} {limit} -"), program);
            run("--max-memory 20MB")
                .fails(3, "the memory limit of 20.0 MB was reached: stopped after ");
            run("--max-interactions 50000")
                .fails(3, "the limit of 50000 interactions was reached: stopped after ");
        }
    }
    Sandbox::new().inet("run --lazy --max-memory 20MB stream.in").fails(3, "memory limit");
}

#[test]
fn a_consumer_keeps_up_with_an_endless_producer() {
    let pipeline = "cons A cons S(n) cons Make(r) cut A = r . S(t), A . Make(t) cons Eat cut S(n) = n . Eat let = A . Make(Eat)";
    let flags = "--engine native --threads 1 --max-memory 2MB --max-interactions 30000000";
    Sandbox::new()
        .pipe(&format!("run -s cuts {flags} -"), pipeline)
        .fails(3, "interactions was reached");
}

#[test]
fn a_producer_on_another_thread_waits_for_a_slow_consumer() {
    let pipeline = "cons A cons Z cons S(n) cons Make(r) cut A = r . S(t), A . Make(t)
        cons Eat cut S(n) = 20'c . Chew(n)
        cons Chew(n) cut S(k) = k . Chew(n) cut Z = n . Eat
        let = A . Make(Eat)";
    let flags = "--engine native --threads 2 --max-memory 100MB --max-interactions 300000000";
    Sandbox::new()
        .pipe(&format!("run -s cuts {flags} -"), pipeline)
        .fails(3, "interactions was reached");
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_address_space_lets_a_small_program_run_and_a_growing_one_end_cleanly() {
    if crate::sandbox::is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.shell("ulimit -v 524288; $INET run --engine native --threads 64 add.zz").ok(),
        "S(S(S(Z)))\n"
    );
    sandbox
        .write("long.in", "cons Z cons S(n) let n = 9000000'c")
        .shell("ulimit -v 524288; $INET run long.in")
        .fails(3, "NODES");
    for program in GROWING {
        sandbox
            .write("grows.in", program)
            .shell("ulimit -v 1048576; $INET run --threads 16 grows.in")
            .fails(3, "memory limit");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_outside_a_net_ends_with_status_three() {
    if crate::sandbox::is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("wordy.i", "@swap ".repeat(5_000_000));
    for command in ["check wordy.i", "run /dev/zero", "repl < /dev/zero"] {
        sandbox.shell(&format!("ulimit -v 262144; $INET {command}")).fails(3, "out of memory");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_net_that_is_refused_memory_below_its_own_limit_still_ends_with_its_figures() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    use rustix::process::{Pid, Resource, Rlimit, prlimit};

    use crate::sandbox::Background;

    if crate::sandbox::is_emulated() {
        return;
    }
    let sandbox = Sandbox::new();
    let mut inet = sandbox
        .write("grows.in", "cons Z cons S(n) cons G cut Z = Z . G, 100'c . Z let = Z . G")
        .command("run --trace --max-memory 1GB grows.in");
    let mut inet = Background(inet.stderr(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(inet.0.stderr.take().unwrap()).lines().map(Result::unwrap);

    // The unread trace holds the run back while its memory is taken away.
    lines.find(|line| line.starts_with("1: ")).expect("the run starts");
    let less = Rlimit { current: Some(256 << 20), maximum: Some(256 << 20) };
    prlimit(Some(Pid::from_child(&inet.0)), Resource::As, less).unwrap();

    let message = lines.find(|line| line.contains("out of memory")).expect("a message");
    assert!(message.contains(" MB after at least ") && message.ends_with(" interactions"));
    lines.for_each(drop);
    assert_eq!(inet.0.wait().unwrap().code(), Some(3));
}
