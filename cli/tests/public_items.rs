//! The released items of `inet-cli` keep their paths, types and meanings.

use std::alloc::GlobalAlloc;
use std::process::ExitCode;

use inet_core::Syntax;

const _: fn() -> ExitCode = inet_cli::main;
const _: &(dyn GlobalAlloc + Sync) = &inet_cli::Allocator;
const SYNTAXES: &[&dyn Syntax] = inet_cli::SYNTAXES;

#[test]
fn the_first_syntaxes_keep_their_places() {
    let names: Vec<&str> = SYNTAXES.iter().take(4).map(|syntax| syntax.name()).collect();
    assert_eq!(names, ["postfix", "forth", "zamuza", "cuts"]);
}
