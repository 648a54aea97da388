//! A folder to run `inet` in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

/// The binary under test. `INET_BINARY` names another, such as a release build or an emulator's
/// wrapper.
pub(crate) fn binary() -> String {
    std::env::var("INET_BINARY").unwrap_or_else(|_| env!("CARGO_BIN_EXE_inet").to_owned())
}

/// An emulator takes memory and address space of its own, so limits on those prove nothing there.
pub(crate) fn is_emulated() -> bool {
    std::env::var_os("INET_EMULATED").is_some()
}

/// Each syntax with its extension and an example.
pub(crate) const SYNTAXES: [(&str, &str, &str); 4] = [
    ("postfix", "i", "maximum.i"),
    ("forth", "inet", "append.inet"),
    ("zamuza", "zz", "add.zz"),
    ("cuts", "in", "arithmetic.in"),
];

pub(crate) struct Sandbox(TempDir);

pub(crate) struct Ran {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("output is UTF-8");
        Ran { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Ran {
    pub(crate) fn of(command: &mut Command, input: &str) -> Ran {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .expect("it starts");
        // A command that fails early does not read its input.
        let _ = child.stdin.take().expect("a pipe").write_all(input.as_bytes());
        Ran::from(child.wait_with_output().expect("it ends"))
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub(crate) fn ok(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.err);
        self.out
    }

    /// Asserts the status and a part of the message, and that no result was printed.
    #[track_caller]
    pub(crate) fn fails(self, status: i32, message: &str) {
        assert!(
            self.status == Some(status) && self.err.contains(message),
            "exit {:?}:\n{}",
            self.status,
            self.err
        );
        assert_eq!(self.out, "");
    }
}

impl Sandbox {
    /// A new folder that holds the examples.
    pub(crate) fn new() -> Self {
        // A shell starts a background job with Ctrl-C ignored, which children would inherit. They
        // do not inherit a handler.
        static HANDLED: std::sync::Once = std::sync::Once::new();
        HANDLED.call_once(|| {
            let always = std::sync::Arc::new(true.into());
            signal_hook::flag::register_conditional_default(signal_hook::consts::SIGINT, always)
                .expect("a handler");
        });
        let sandbox = Self(tempfile::tempdir().expect("a temporary folder"));
        sandbox.copy_from("../examples");
        sandbox
    }

    pub(crate) fn copy_from(&self, folder: &str) -> &Self {
        let top = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let mut pending = vec![top.clone()];
        while let Some(path) = pending.pop() {
            match (path.read_dir(), path.strip_prefix(&top).ok().and_then(Path::to_str)) {
                (Ok(entries), _) => pending.extend(entries.flatten().map(|entry| entry.path())),
                (_, name) => _ = self.write(name.expect("a name"), fs::read(&path).expect(folder)),
            }
        }
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().expect("a folder"))
            .and_then(|()| fs::write(path, contents))
            .expect("the file is written");
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    pub(crate) fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env("INET_CACHE_DIR", self.path("cache"))
            .env("no_proxy", "*")
            .env("INET", binary());
        command
    }

    /// `inet` with the words of `line` for its arguments.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = self.program(binary());
        command.args(line.split_whitespace());
        command
    }

    pub(crate) fn inet(&self, line: &str) -> Ran {
        self.pipe(line, "")
    }

    pub(crate) fn pipe(&self, line: &str, input: &str) -> Ran {
        Ran::of(&mut self.command(line), input)
    }

    /// `inet` with a file for its standard input.
    pub(crate) fn redirect(&self, line: &str, file: &str) -> Ran {
        let input = fs::File::open(self.path(file)).expect(file);
        Ran::from(self.command(line).stdin(input).output().expect("it runs"))
    }

    /// A shell line, in which `$INET` is the binary.
    #[cfg(unix)]
    pub(crate) fn shell(&self, line: &str) -> Ran {
        Ran::of(self.program("sh").args(["-c", line]), "")
    }
}

/// A process that is ended when the test is, however that ends.
pub(crate) struct Background(pub(crate) std::process::Child);

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
