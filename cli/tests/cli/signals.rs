#![cfg(unix)]

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::sandbox::{Background, Sandbox};

const SPIN: &str = "cons A cons Spin cut A = A . Spin let = A . Spin";

fn start(command: &mut Command) -> Background {
    Background(command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("it starts"))
}

fn send(process: &Background, signal: Signal) {
    kill_process(Pid::from_child(&process.0), signal).expect("the process is there");
}

fn killer(mut process: Background) -> Option<Signal> {
    process.0.wait().expect("it ends").signal().and_then(Signal::from_named_raw)
}

#[test]
fn ctrl_c_stops_a_run_with_its_figures_and_the_process_dies_of_it() {
    let sandbox = Sandbox::new();
    let mut run = start(&mut sandbox.write("spin.in", SPIN).command("run --trace spin.in"));
    let mut lines = BufReader::new(run.0.stderr.take().unwrap()).lines().map_while(Result::ok);
    // The first line of the trace shows that the run has begun.
    lines.next();
    send(&run, Signal::INT);
    assert!(lines.any(|line| line.contains("interrupted after ") && line.contains("of memory")));
    assert_eq!(killer(run), Some(Signal::INT));
}

#[test]
fn ctrl_c_stops_printing_and_a_script_even_while_nobody_reads_the_output() {
    let sandbox = Sandbox::new();
    sandbox.write("long.in", "cons Z cons S(n) let n = 100000'c");
    sandbox
        .write("script.i", format!("require \"std/Nat.i\" one{}", " @run @inspect".repeat(20_000)));
    for (line, is_read) in
        [("run --json long.in", true), ("run script.i", true), ("run script.i", false)]
    {
        let mut run = start(&mut sandbox.command(line));
        let (mut output, mut rest) = (run.0.stdout.take().unwrap(), Vec::new());
        output.read_exact(&mut [0]).unwrap();
        send(&run, Signal::INT);
        if is_read {
            assert!(output.read_to_end(&mut rest).unwrap() < 300_000, "{line} goes on");
        }
        assert_eq!(killer(run), Some(Signal::INT), "{line}");
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let sandbox = Sandbox::new();
    let line = "trap '' INT; exec $INET run --trace --max-interactions 50000 spin.in";
    let mut run = start(sandbox.write("spin.in", SPIN).program("sh").args(["-c", line]));
    let mut lines = BufReader::new(run.0.stderr.take().unwrap()).lines().map_while(Result::ok);
    lines.next();
    send(&run, Signal::INT);
    assert!(lines.any(|line| line.contains("the limit of 50000 interactions")));
    assert_eq!(run.0.wait().unwrap().code(), Some(3));
}
