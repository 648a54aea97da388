//! Fuzzes the reader that `INET_FUZZ_SYNTAX` names. `docs/testing.md` has the command.

#![no_main]

use std::sync::LazyLock;

static SYNTAX: LazyLock<&dyn inet_core::Syntax> = LazyLock::new(|| {
    inet_tests::syntax(&std::env::var("INET_FUZZ_SYNTAX").expect("INET_FUZZ_SYNTAX names a syntax"))
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    inet_tests::exercise(*SYNTAX, bytes);
});
