//! The `inet` command.

#[global_allocator]
static ALLOCATOR: inet_cli::Allocator = inet_cli::Allocator;

fn main() -> std::process::ExitCode {
    inet_cli::main()
}
