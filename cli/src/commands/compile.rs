//! `inet compile`.

use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;
use std::{env, fs, io, thread};

use inet_core::{COptions, Diagnostic};

use crate::args::{Compile, Format};
use crate::files::input::Input;
use crate::files::names::is_standard_stream;
use crate::files::output;
use crate::process::signals::{self, Scratch};
use crate::terminal::failure::{Failure, Outcome};
use crate::terminal::messages;

pub(super) fn compile(args: &Compile) -> Outcome {
    let input = Input::read(&args.files, &args.reading)?.runnable()?;
    if input.reading.script.is_some() {
        let message =
            "a compiled program prints its results, and not what the source asks to inspect";
        messages::warn(&[Diagnostic::note("lost", message)], &input.sources);
    }
    let mut options = COptions::default();
    (options.timing, options.trace, options.seed) = (args.timing, args.trace, args.seed);
    let source = input
        .reading
        .to_c(&input.sources, input.syntax, options)
        .map_err(|error| input.refused(error))?;

    let looks_like_c =
        args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("c"));
    match args.format.unwrap_or(if looks_like_c { Format::C } else { Format::Exe }) {
        Format::C => output::write(&args.output, &source, &input.sources),
        Format::Exe if is_standard_stream(&args.output) => Err(Failure::usage(
            "an executable cannot go to standard output",
            "name a file, or add `-f c`",
        )),
        Format::Exe => {
            // On Windows the compiler would add the extension, and nothing runs without one.
            let path = match args.output.extension() {
                None if cfg!(windows) => args.output.with_extension("exe"),
                _ => args.output.clone(),
            };
            output::replace(&path, &input.sources, |draft| build(&source, draft))
        }
    }
}

fn build(source: &str, executable: &Path) -> Outcome {
    let folder = Scratch::new(&env::temp_dir())
        .map_err(|cause| Failure::file("write in", &env::temp_dir(), cause))?;
    let path = folder.path().join("net.c");
    fs::write(&path, source).map_err(|cause| Failure::file("write", &path, cause))?;

    // As for `make`, the variable may hold options after the compiler's name.
    let setting = env::var("CC").unwrap_or_default();
    let mut words = setting.split_whitespace();
    let compiler = words.next().unwrap_or("cc");
    let mut command = Command::new(compiler);
    command.args(["-std=c11", "-O2"]).args(words).arg(path).arg("-o").arg(executable);

    let help = "install a C compiler or name one in `CC`; `-f c` writes the source without one";
    match command.stdin(Stdio::null()).stdout(io::stderr()).spawn().and_then(finished) {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => {
            Err(Failure::usage(format!("the C compiler `{compiler}` failed ({status})"), help))
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
            Err(Failure::usage(format!("there is no C compiler `{compiler}`"), help))
        }
        Err(cause) => {
            Err(Failure::usage(format!("cannot run the C compiler `{compiler}`: {cause}"), help))
        }
    }
}

/// Waits for the compiler, and stops it if a signal stops this process.
fn finished(mut compiler: Child) -> io::Result<ExitStatus> {
    const LOOK_INTERVAL: Duration = Duration::from_millis(10);
    while compiler.try_wait()?.is_none() && !signals::has_come() {
        thread::sleep(LOOK_INTERVAL);
    }
    compiler.kill().and_then(|()| compiler.wait())
}
