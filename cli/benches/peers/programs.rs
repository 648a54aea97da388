//! The benchmark programs and their right answers.

use std::path::{Path, PathBuf};

pub(crate) struct Benchmark {
    pub(crate) name: &'static str,
    pub(crate) interactions: u64,
    answer: Answer,
}

enum Answer {
    /// With the lowest bit first, as `O(I(End))` for 2.
    Binary(u64),
    Term(&'static str),
}

pub(crate) const ALL: &[Benchmark] = &[
    Benchmark { name: "ack", interactions: 67_084_307, answer: Answer::Binary(8189) },
    Benchmark { name: "fib", interactions: 59_252_150, answer: Answer::Binary(2_178_309) },
    Benchmark { name: "tree", interactions: 117_440_432, answer: Answer::Binary(1 << 23) },
    Benchmark { name: "church", interactions: 33_554_553, answer: Answer::Term("True") },
    Benchmark { name: "sort", interactions: 15_794_157, answer: Answer::Term("True") },
    Benchmark { name: "queens", interactions: 104_676_256, answer: Answer::Binary(724) },
    Benchmark { name: "decimal", interactions: 45_218_801, answer: Answer::Term("D4(End)") },
];

impl Benchmark {
    pub(crate) fn path(&self, extension: &str) -> PathBuf {
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("benches/peers/programs/{}.{extension}", self.name))
    }

    /// The result as a term, with `prefix` before each symbol.
    pub(crate) fn answer(&self, prefix: &str) -> String {
        match self.answer {
            Answer::Term(term) => format!("{prefix}{}", term.replace('(', &format!("({prefix}"))),
            Answer::Binary(number) => {
                format!("{number:b}").chars().fold(format!("{prefix}End"), |higher, bit| {
                    format!("{prefix}{}({higher})", if bit == '1' { 'I' } else { 'O' })
                })
            }
        }
    }
}
