//! The `inet` command.

fn main() -> std::process::ExitCode {
    inet_cli::main()
}
