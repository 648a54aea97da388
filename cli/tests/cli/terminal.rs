//! `repl` and `step` on a real pseudo-terminal.

#![cfg(target_os = "linux")]

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::sandbox::{Background, Sandbox};

/// Only a test that fails waits this long.
const PATIENCE: Timespec = Timespec { tv_sec: 60, tv_nsec: 0 };

struct Terminal {
    keyboard: File,
    unread: String,
    process: Background,
}

impl Terminal {
    /// Runs a shell line with this as its controlling terminal.
    fn start(sandbox: &Sandbox, kind: &str, line: &str) -> Self {
        Self::with_variables(sandbox, kind, "", line)
    }

    fn with_variables(sandbox: &Sandbox, kind: &str, variables: &str, line: &str) -> Self {
        let flags = OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC;
        let master = openpt(flags).expect("a pseudo-terminal");
        grantpt(&master).and_then(|()| unlockpt(&master)).expect("its other side");
        let name = ptsname(&master, Vec::new()).expect("its name");
        let mut command = sandbox.program("setsid");
        command.args([
            "sh",
            "-c",
            &format!("exec <>\"$0\" >&0 2>&0; exec env {variables} $INET {line}"),
        ]);
        command.arg(std::ffi::OsStr::from_bytes(name.as_bytes()));
        command.env("TERM", kind).env("NO_COLOR", "1").env("XDG_STATE_HOME", sandbox.path("state"));
        let process = Background(command.spawn().expect("it starts"));
        Self { keyboard: master.into(), unread: String::new(), process }
    }

    fn send(&mut self, keys: impl AsRef<[u8]>) -> &mut Self {
        self.keyboard.write_all(keys.as_ref()).expect("the terminal is open");
        self
    }

    fn paste(&mut self, text: &str) -> &mut Self {
        self.send(format!("\x1B[200~{}\x1B[201~\r", text.replace('\n', "\r")))
    }

    /// Waits for a text, and gives what came before it.
    #[track_caller]
    fn until(&mut self, text: &str) -> String {
        while !self.unread.contains(text) {
            let ready = poll(&mut [PollFd::new(&self.keyboard, PollFlags::IN)], Some(&PATIENCE));
            let mut bytes = [0; 4096];
            let count =
                ready.ok().filter(|&n| n > 0).and_then(|_| self.keyboard.read(&mut bytes).ok());
            let count = count.unwrap_or_else(|| panic!("no `{text}` in:\n{}", self.unread));
            self.unread += &String::from_utf8_lossy(&bytes[..count]);
        }
        let (before, after) = self.unread.split_once(text).expect("it has come");
        let before = before.to_owned();
        self.unread = after.to_owned();
        before
    }
}

#[test]
fn step_takes_every_line_of_those_that_arrive_together_or_are_pasted() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "xterm", "step add.zz");
    terminal.until("step> ");
    terminal.send("1\r1\r").until("After 2 interactions");
    terminal.until("step> ");
    terminal.paste("back\nback").until("After 0 interactions");
}

#[test]
fn a_pasted_file_gives_what_run_gives_however_the_terminal_sends_it() {
    let sandbox = Sandbox::new();
    let file = sandbox.copy_from("tests/faults").read("mutual.in").replace("\ncons", "\n\ncons");
    for (kind, is_bracketed) in [("xterm", true), ("xterm", false), ("dumb", false)] {
        let mut terminal = Terminal::start(&sandbox, kind, "repl -s cuts");
        terminal.until("cuts> ");
        if is_bracketed {
            terminal.paste(&file)
        } else {
            terminal.send(&file)
        };
        assert!(!terminal.until("even . No").contains("error"));
    }
}

#[test]
fn prompts_stay_out_of_a_redirected_output_and_a_bad_byte_ends_nothing() {
    for kind in ["xterm", "dumb"] {
        let sandbox = Sandbox::new();
        let mut terminal = Terminal::start(&sandbox, kind, "repl -s cuts > out");
        terminal.until("cuts> ");
        terminal.send(b"\xFF\r").until("not UTF-8");
        terminal.until("cuts> ");
        terminal.send("cons A let a = A\r:quit\r");
        assert!(terminal.process.0.wait().unwrap().success());
        assert_eq!(sandbox.read("out"), "a . A\n");
    }
}

#[test]
fn ctrl_c_stops_one_input_and_the_dialogue_goes_on() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "xterm", "repl -s cuts");
    terminal.until("cuts> ");
    terminal.send("cons A cons F cut A = A . F\rlet = A . F\r").until("million per second");
    terminal.send("\x03").until("interrupted after");
    terminal.until("cuts> ");
    terminal.send("let a = A\r").until("a . A");
}

#[test]
fn the_repl_completes_and_highlights_names_and_remembers_its_history() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::with_variables(&sandbox, "xterm", "NO_COLOR=", "repl -s cuts");
    terminal.until("cuts> ");
    terminal.send("cons Elephant\r").until("\n");
    terminal.until("cuts> ");
    terminal.send("let x = x . Ele\t").until("\x1B[36mElephant\x1B[0m");
    terminal.send("\r").until("x . Elephant\r\n");
    let mut later = Terminal::start(&sandbox, "xterm", "repl -s cuts");
    later.until("cuts> ");
    later.send("\x1B[A").until("let x = x . Elephant");
}

#[test]
fn watch_clears_a_terminal_before_each_run() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, "xterm", "run --watch add.zz");
    terminal.until("waiting for a change");
    sandbox.write("add.zz", "Main <| #r |> Changed -> @r");
    terminal.until("\x1B[2J\x1B[HChanged");
}
