//! A folder to run `inet` in.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub(crate) const INET: &str = env!("CARGO_BIN_EXE_inet");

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
        let output = child.wait_with_output().expect("it ends");
        let text = |bytes| String::from_utf8(bytes).expect("output is UTF-8");
        Ran { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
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
        let sandbox = Self(tempfile::tempdir().expect("a temporary folder"));
        sandbox.copy_from("../examples");
        sandbox
    }

    pub(crate) fn copy_from(&self, folder: &str) {
        for entry in Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(folder)
            .read_dir()
            .expect("the folder exists")
            .flatten()
        {
            fs::copy(entry.path(), self.0.path().join(entry.file_name()))
                .expect("the file is copied");
        }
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
            .env("NO_PROXY", "*")
            .env("INET", INET);
        command
    }

    /// `inet` with the words of `line` for its arguments.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = self.program(INET);
        command.args(line.split_whitespace());
        command
    }

    pub(crate) fn inet(&self, line: &str) -> Ran {
        self.pipe(line, "")
    }

    pub(crate) fn pipe(&self, line: &str, input: &str) -> Ran {
        Ran::of(&mut self.command(line), input)
    }

    /// A shell line, in which `$INET` is the binary.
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
