//! The benchmark programs and their right answers.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Group {
    /// Those of Inpla's `comparison` folder, which are not in this repository.
    Inplas,
    /// Varied programs in Inpla's syntax, of which the untuned have had no optimisation made for them.
    Tuned,
    Untuned,
    /// Programs whose calls two threads can share. They were tuned on too.
    Wide,
    /// Programs without numbers in the cuts syntax, so that every tool can run them.
    Pure,
}

pub(crate) struct Benchmark {
    pub(crate) group: Group,
    pub(crate) name: &'static str,
    pub(crate) answer: Answer,
    /// The name of the same algorithm in OCaml, and what that prints.
    pub(crate) ocaml: Option<(&'static str, Answer)>,
}

/// What a line of the output must be, apart from `result . ` before it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Answer {
    Text(&'static str),
    /// With the lowest bit first, as `O(I(End))` for 2.
    Binary(u64),
    /// The start of the SHA-256 of a long line with its line feed.
    Digest(u32),
}

use Answer::{Binary, Text};

const fn own(group: Group, name: &'static str, answer: Answer) -> Benchmark {
    Benchmark { group, name, answer, ocaml: None }
}

const fn inplas(name: &'static str, ocaml: &'static str, answers: [&'static str; 2]) -> Benchmark {
    Benchmark {
        ocaml: Some((ocaml, Text(answers[1]))),
        ..own(Group::Inplas, name, Text(answers[0]))
    }
}

pub(crate) const ALL: &[Benchmark] = &[
    inplas("nqueen-12", "nqueen12", ["14200"; 2]),
    inplas("ack-stream_3-11", "ack3_11", ["16381"; 2]),
    inplas("fib-38", "fib38", ["39088169"; 2]),
    inplas("isort-20000", "isort20000", ["True", "true"]),
    inplas("qsort-260000", "qsort260000", ["True", "true"]),
    inplas("msort-260000", "msort260000", ["True", "true"]),
    inplas("bsort-20000", "bsort20000", ["True", "true"]),
    own(Group::Tuned, "sieve", Text("9592")),
    own(Group::Tuned, "search-tree", Text("4096916")),
    own(Group::Tuned, "subsequence", Text("3249")),
    own(Group::Tuned, "collatz", Text("35669673")),
    own(Group::Tuned, "combinators", Text("Yes")),
    own(Group::Tuned, "unary", Answer::Digest(0x8171_1dca)),
    own(Group::Tuned, "knapsack", Text("32518")),
    own(Group::Tuned, "heap", Text("402681")),
    own(Group::Tuned, "matrix", Text("217857111")),
    own(Group::Tuned, "running-mean", Text("1897975")),
    own(Group::Tuned, "binary", Text("Odd")),
    own(Group::Tuned, "permutations", Answer::Digest(0x6c0c_80f7)),
    own(Group::Tuned, "edit-distance", Text("2514")),
    own(Group::Tuned, "takeuchi", Text("18")),
    own(Group::Tuned, "trie", Text("48691")),
    own(Group::Tuned, "derivative", Answer::Digest(0x085c_f5a5)),
    own(Group::Tuned, "automaton", Text("5328")),
    own(Group::Tuned, "closures", Text("Blue")),
    own(Group::Tuned, "look-and-say", Text("4391702")),
    own(Group::Tuned, "treap", Text("4430708")),
    own(Group::Tuned, "stirling", Text("93973")),
    own(Group::Tuned, "totients", Text("1899878")),
    own(Group::Tuned, "environments", Text("No")),
    own(Group::Tuned, "gray-code", Answer::Digest(0x5f33_86f9)),
    own(Group::Tuned, "tautology", Text("Yes")),
    own(Group::Tuned, "divisors", Text("19469328")),
    own(Group::Tuned, "subsets", Answer::Digest(0x90a1_d794)),
    own(Group::Tuned, "feedback", Text("999914")),
    own(Group::Tuned, "coins", Text("242674")),
    own(Group::Tuned, "stack-machine", Text("[4460,1315]")),
    own(Group::Tuned, "hanoi", Answer::Digest(0x0274_52bb)),
    own(Group::Tuned, "maps", Text("10800000")),
    own(Group::Tuned, "tuple-sort", Text("128447")),
    own(Group::Tuned, "polynomials", Text("2014")),
    own(Group::Tuned, "radix", Text("848657")),
    own(Group::Tuned, "queue", Text("4424")),
    own(Group::Tuned, "numerals", Text("5000000")),
    own(Group::Tuned, "requests", Text("4000008")),
    own(Group::Tuned, "numeral-keys", Text("O(O(O(O(O(O(O(O(O(O(O(O(O(O(O(O(I(E)))))))))))))))))")),
    own(Group::Tuned, "factorial", Text("Yes")),
    own(Group::Tuned, "bitonic", Text("132134619")),
    own(Group::Tuned, "parity", Text("F")),
    own(Group::Tuned, "expressions", Text("1082874")),
    own(Group::Tuned, "distinct", Text("1965")),
    own(Group::Tuned, "euclid", Text("S(Z)")),
    own(Group::Tuned, "josephus", Text("[1252708]")),
    own(Group::Tuned, "equal", Text("Yes")),
    own(Group::Tuned, "run-lengths", Text("200000")),
    own(Group::Tuned, "peano", Text("39916800")),
    own(Group::Tuned, "fermat", Text("443579")),
    own(Group::Tuned, "crowd", Text("766254")),
    own(Group::Tuned, "huffman", Text("5253302")),
    own(Group::Tuned, "life", Text("407")),
    own(Group::Tuned, "red-black", Text("400000")),
    own(Group::Tuned, "avl", Text("3384224")),
    own(Group::Tuned, "splay", Text("1025021")),
    own(Group::Tuned, "fourier", Text("435023")),
    own(Group::Tuned, "series", Text("126405958")),
    own(Group::Tuned, "products", Text("741073")),
    own(Group::Tuned, "regex", Answer::Digest(0xf58d_1992)),
    own(Group::Tuned, "interpreter", Text("[0,0,31620]")),
    own(Group::Tuned, "spigot", Text("22719")),
    own(Group::Tuned, "right-folds", Text("881938")),
    own(Group::Tuned, "checksums", Text("5322")),
    own(Group::Tuned, "braun", Text("580302")),
    own(Group::Tuned, "relabel", Text("136008")),
    own(Group::Tuned, "circular", Text("589824")),
    own(Group::Tuned, "association", Text("375443")),
    own(Group::Tuned, "roots", Text("165502")),
    own(Group::Tuned, "lindenmayer", Text("-2048")),
    own(Group::Tuned, "fractions", Text("444412")),
    own(Group::Wide, "game-tree", Text("-1200")),
    own(Group::Wide, "matches", Text("653482")),
    own(Group::Wide, "filter", Text("114155")),
    own(Group::Wide, "lookups", Text("14869")),
    own(Group::Wide, "goldbach", Text("383")),
    own(Group::Wide, "hailstones", Text("350")),
    own(Group::Wide, "medians", Text("4995780")),
    own(Group::Wide, "plot", Text("203067772")),
    own(Group::Wide, "coprimes", Text("13999974")),
    own(Group::Wide, "powers", Text("202003271")),
    own(Group::Wide, "inversions", Text("36014788")),
    own(Group::Wide, "halving", Text("625878")),
    own(Group::Wide, "chunks", Text("2013348")),
    own(Group::Untuned, "kolakoski", Text("13499900")),
    own(Group::Untuned, "segments", Text("573351")),
    own(Group::Untuned, "increasing", Text("136")),
    own(Group::Untuned, "substitution", Text("16385")),
    own(Group::Untuned, "catalan", Answer::Digest(0x2223_8be8)),
    own(Group::Untuned, "turing", Text("3287")),
    own(Group::Untuned, "levels", Text("44646")),
    own(Group::Untuned, "paths", Text("8044")),
    own(Group::Untuned, "happy", Text("58581")),
    own(Group::Untuned, "brackets", Text("748775")),
    own(Group::Untuned, "transpose", Text("161339")),
    own(Group::Untuned, "mandelbrot", Text("101115")),
    own(Group::Untuned, "nim", Text("-1")),
    own(Group::Untuned, "histogram", Text("976803616")),
    own(Group::Untuned, "long-fibonacci", Text("6386028")),
    own(Group::Untuned, "hamming", Text("1662000")),
    own(Group::Untuned, "pairing", Text("12998")),
    own(Group::Untuned, "reversal", Text("934057")),
    own(Group::Untuned, "weights", Text("187692")),
    own(Group::Untuned, "quadtree", Text("472014")),
    own(Group::Untuned, "components", Text("944336")),
    own(Group::Untuned, "partitions", Text("3970648")),
    own(Group::Untuned, "rose", Text("45547521")),
    own(Group::Untuned, "satisfy", Text("22108")),
    own(Group::Untuned, "selection", Text("266075")),
    own(Group::Untuned, "shunting", Text("[7480]")),
    own(Group::Untuned, "skew", Text("300163")),
    own(Group::Untuned, "triples", Text("269887")),
    own(Group::Untuned, "floyd", Text("1390342")),
    own(Group::Untuned, "minimax", Text("-129")),
    own(Group::Untuned, "move-to-front", Text("29857866")),
    own(Group::Untuned, "unary-primes", Text("66")),
    own(Group::Untuned, "words", Text("843872")),
    own(Group::Untuned, "zipper", Text("(0,6000)")),
    own(Group::Untuned, "descent", Text("22500001")),
    own(Group::Untuned, "flood", Text("200000")),
    own(Group::Untuned, "generator", Text("466270")),
    own(Group::Untuned, "memoised", Text("968564")),
    own(Group::Untuned, "union-find", Text("254")),
    own(Group::Untuned, "palindromes", Text("1218726")),
    own(Group::Untuned, "breadth-first", Text("658239")),
    own(Group::Untuned, "ring", Text("817")),
    own(Group::Untuned, "prefix-sums", Text("400069")),
    own(Group::Untuned, "population", Text("517447")),
    own(Group::Pure, "ack", Binary(8189)),
    own(Group::Pure, "fib", Binary(2_178_309)),
    own(Group::Pure, "tree", Binary(1 << 23)),
    own(Group::Pure, "church", Text("True")),
    own(Group::Pure, "sort", Text("True")),
    own(Group::Pure, "queens", Binary(724)),
    own(Group::Pure, "decimal", Text("D4(End)")),
];

impl Group {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Group::Inplas => "Inpla's seven",
            Group::Tuned => "Varied programs that were tuned on",
            Group::Wide => "Many independent calls",
            Group::Untuned => "Varied programs that were not",
            Group::Pure => "Programs without numbers",
        }
    }
}

impl Benchmark {
    /// Its file, if that can be had.
    pub(crate) fn path(&self, comparison: Option<&Path>) -> Option<PathBuf> {
        let folder = match self.group {
            Group::Inplas => comparison?.join("Inpla/src"),
            _ => Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers/programs"),
        };
        Some(folder.join(format!("{}.in", self.name)))
    }
}

impl Answer {
    pub(crate) fn is_in(self, output: &str) -> bool {
        let mut lines = output.lines().map(|line| line.trim_start_matches("result . "));
        match self {
            Text(text) => lines.any(|line| line == text),
            Binary(number) => {
                let bit = |higher, bit| format!("{}({higher})", if bit == '1' { 'I' } else { 'O' });
                let term = format!("{number:b}").chars().fold("End".to_owned(), bit);
                lines.any(|line| line == term)
            }
            Answer::Digest(start) => lines.any(|line| {
                Sha256::new()
                    .chain_update(line)
                    .chain_update("\n")
                    .finalize()
                    .starts_with(&start.to_be_bytes())
            }),
        }
    }
}
