//! Finds names that are legal in a syntax and not yet taken.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Program;
use crate::read::{is_name_part, is_name_start};

/// The names of one syntax. `x` with any number after it must be among them.
#[derive(Clone, Copy, Debug)]
pub struct Alphabet {
    /// Whether a text is a name.
    pub is_legal: fn(&str) -> bool,
    /// What a dual's name adds to its symbol's.
    pub dual_suffix: &'static str,
    /// Whether wires and ports must keep clear of the symbols' names.
    pub symbols_shadow_wires: bool,
}

impl Alphabet {
    /// The names that no wire of `program` may have.
    pub fn reserved(&self, program: &Program) -> FxHashSet<String> {
        let symbols = program.symbols.iter().filter(|_| self.symbols_shadow_wires);
        symbols.map(|symbol| symbol.name.clone()).collect()
    }
}

/// Hands out distinct names.
#[derive(Clone, Debug)]
pub struct Names<'a> {
    is_legal: fn(&str) -> bool,
    reserved: &'a FxHashSet<String>,
    taken: FxHashSet<String>,
    /// The last number tried after each stem, so that many equal wishes take linear time.
    numbers: FxHashMap<String, usize>,
}

impl<'a> Names<'a> {
    /// Names of `alphabet` other than the `reserved` ones.
    pub fn new(alphabet: &Alphabet, reserved: &'a FxHashSet<String>) -> Self {
        let (taken, numbers) = Default::default();
        Self { is_legal: alphabet.is_legal, reserved, taken, numbers }
    }

    /// Takes exactly this name, if it is legal and free.
    pub fn take(&mut self, name: &str) -> bool {
        (self.is_legal)(name) && !self.reserved.contains(name) && self.taken.insert(name.to_owned())
    }

    /// Takes `wish`, or else a name close to it.
    pub fn claim(&mut self, wish: &str) -> String {
        if self.take(wish) {
            return wish.to_owned();
        }
        let stem = identifier(wish);
        let ascii: String = stem.chars().filter(char::is_ascii_alphanumeric).collect();
        let stems = [stem, ascii.clone(), ascii.to_ascii_lowercase()];
        let stem =
            stems.into_iter().find(|stem| !stem.is_empty() && (self.is_legal)(&format!("{stem}1")));
        let stem = stem.unwrap_or_else(|| "x".to_owned());
        if self.take(&stem) {
            return stem;
        }
        let mut number = self.numbers.get(&stem).copied().unwrap_or(0);
        loop {
            number += 1;
            let name = format!("{stem}{number}");
            if self.take(&name) {
                self.numbers.insert(stem, number);
                return name;
            }
        }
    }

    /// Claims several names, so that a wish which can be met exactly is never taken by another's
    /// repair.
    pub fn claim_all<S: AsRef<str>>(&mut self, wishes: &[S]) -> Vec<String> {
        let is_met: Vec<bool> = wishes.iter().map(|wish| self.take(wish.as_ref())).collect();
        let name = |(wish, is_met): (&S, bool)| match is_met {
            true => wish.as_ref().to_owned(),
            false => self.claim(wish.as_ref()),
        };
        wishes.iter().zip(is_met).map(name).collect()
    }
}

pub(super) fn capitalised(word: &str) -> String {
    let mut characters = word.chars();
    characters
        .next()
        .map(|first| first.to_ascii_uppercase())
        .into_iter()
        .chain(characters)
        .collect()
}

/// What the usual symbols without a letter are called.
const SIGNS: [(&str, &str); 14] = [
    ("[]", "Nil"),
    (":", "Cons"),
    ("::", "Cons"),
    ("()", "Unit"),
    ("(,)", "Tuple2"),
    ("(,,)", "Tuple3"),
    ("(,,,)", "Tuple4"),
    ("(,,,,)", "Tuple5"),
    ("+", "Plus"),
    ("-", "Minus"),
    ("*", "Times"),
    ("/", "Over"),
    ("++", "Concat"),
    (":::", "Concat"),
];

/// `diff-append` becomes `diffAppend`, `xs'` becomes `xs` and `2nd` becomes `n2nd`.
fn identifier(name: &str) -> String {
    if let Some((_, word)) = SIGNS.iter().find(|(sign, _)| *sign == name) {
        return (*word).to_owned();
    }
    let mut words =
        name.split(|character| !is_name_part(character)).filter(|word| !word.is_empty());
    let mut result = words.next().unwrap_or("x").to_owned();
    result.extend(words.map(capitalised));
    if result.starts_with(is_name_start) { result } else { format!("n{result}") }
}

/// A number in subscript digits, which tells the nodes of one symbol apart.
pub fn subscript(number: usize) -> String {
    let digit = |digit: u8| char::from_u32('₀' as u32 + u32::from(digit - b'0'));
    number.to_string().bytes().filter_map(digit).collect()
}
