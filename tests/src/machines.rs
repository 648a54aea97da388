//! Random finite-state machines over digits, in Inpla. Their rules differ mostly in nothing but symbols,
//! so the compiler of rules makes tables and families of them. A few are odd or missing.

use proptest::collection::vec;
use proptest::prelude::*;

const DIGITS: [&str; 3] = ["O", "I", "U"];

/// Ways to go on from a digit. `@` stands for any digit and `?` for any state. The second only
/// passes its output on, and the third waits for a call.
const BODIES: [&str; 5] = [
    "r ~ @(t), ?(t, y) ~ x",
    "?(r, @(y)) ~ x",
    "?(t, @(End)) ~ x, ?(r, y) ~ End, Eraser ~ t",
    "r ~ @(t), ?(t, x) ~ y",
    "r ~ Two(@(t), @(End)), ?(t, @(y)) ~ x",
];
const ENDINGS: [&str; 3] = ["r ~ y", "r ~ @(@(y))", "r ~ Two(y, End)"];

struct Writer {
    choices: Vec<u8>,
    states: usize,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) % bound
    }

    fn filled(&mut self, pattern: &str) -> String {
        let piece = |character| match character {
            '@' => DIGITS[self.below(DIGITS.len())].to_owned(),
            '?' => format!("s{}", self.below(self.states)),
            other => String::from(other),
        };
        pattern.chars().map(piece).collect()
    }

    fn program(&mut self) -> String {
        let (usual, mut text) = (self.below(BODIES.len()), String::new());
        for state in 0..self.states {
            for digit in DIGITS {
                let body = match self.below(48) {
                    1 => continue,
                    2 => BODIES[self.below(BODIES.len())],
                    _ => BODIES[usual],
                };
                text += &format!("s{state}(r, y) >< {digit}(x) => {};\n", self.filled(body));
            }
            let ending = ENDINGS[self.below(ENDINGS.len())];
            text += &format!("s{state}(r, y) >< End => {};\n", self.filled(ending));
        }
        let word = "@(".repeat(12) + "End" + &")".repeat(12);
        let net =
            format!("?(a, {word}) ~ {word}, ?(b, End) ~ a, ?(result, b) ~ {word};\nresult;\n");
        text + &self.filled(&net)
    }
}

/// The text of a program.
pub fn machine() -> impl Strategy<Value = String> {
    (2..5_usize, vec(any::<u8>(), 160))
        .prop_map(|(states, choices)| Writer { choices, states }.program())
}
