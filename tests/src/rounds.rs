//! Random loops in Inpla whose rounds start tasks. Most can be shared between threads, and many nearly can.
//!
//! A loop has *heads*, which take the next element of a list or a count, and *helpers*, which face that element or a
//! second list. All have the same ports, each in an order of its own.

use proptest::collection::vec;
use proptest::prelude::*;

const TASKS: &str = "
    steps(r, int count) >< (int n)
    | n < 2 => r ~ count
    | n % 2 == 0 => steps(r, count + 1) ~ n / 2
    | _ => steps(r, count + 1) ~ 3 * n + 1;
    upto(r, int k) >< (int n) | k > n => r ~ [] | _ => r ~ k:t, upto(t, k + 1) ~ n;
    weigh(r, int x) >< [] => steps(r, 0) ~ x;
    weigh(r, int x) >< (int y):ys => weigh(r, (3 * x + y) % 1000) ~ ys;
    above(r, tail, int k) >< [] => r ~ tail;
    above(r, tail, int k) >< (int x):xs | x > k => r ~ x:t, above(t, tail, k) ~ xs | _ => above(r, tail, k) ~ xs;
    aged(a, b) >< [] => a ~ [], b ~ [];
    aged(a, b) >< (int x):xs => a ~ x:s, b ~ (x + 1):t, aged(s, t) ~ xs;
";

/// Each gives a copy `a` for the task, and `b` and `o` for the next round.
const USUAL_TABLES: [&str; 4] = [
    "Dup(a, b) ~ table, o ~ other",
    "Dup(b, a) ~ table, o ~ other",
    "a ~ [k], b ~ table, o ~ other",
    "Dup(c, d) ~ table, Dup(a, b) ~ d, Eraser ~ c, o ~ other",
];
const RARE_TABLES: [&str; 4] = [
    "aged(a, b) ~ table, o ~ other",
    "a ~ table, b ~ [x], o ~ other",
    "Dup(a, o) ~ table, b ~ other",
    "Dup(a, o) ~ other, b ~ table",
];
const SUMS: [&str; 3] =
    ["z ~ y, s ~ sum", "z ~ k, Add(s, sum) ~ y", "Dup(z, w) ~ y, Sub(s, w) ~ sum"];

struct Writer {
    choices: Vec<u8>,
    heads: usize,
    /// For each head and then each helper, an order of its ports.
    orders: Vec<Vec<usize>>,
    /// Whether it faces a count in place of a list.
    counts: bool,
    /// Whether its result is a number in place of a list.
    folds: bool,
    /// Whether its first helper faces `other`.
    zips: bool,
    /// Whether only some rounds go by way of helpers, which then often change the table.
    detours: bool,
    /// Whether rounds may copy the rest of the list, which must then be short.
    copies_rest: bool,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) % bound
    }

    fn is_one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == chances - 1
    }

    fn pick<'a>(&mut self, all: &[&'a str]) -> &'a str {
        all[self.below(all.len())]
    }

    /// A stage's node, with its ports in the order `r`, `table`, `other`, `sum`, `k` and, for a helper, `rest`.
    fn node(&self, stage: usize, ports: [&str; 6]) -> String {
        let ports: Vec<&str> = self.orders[stage].iter().map(|&own| ports[own]).collect();
        format!("stage{stage}({})", ports.join(", "))
    }

    fn is_zip(&self, stage: usize) -> bool {
        self.zips && stage == self.heads
    }

    /// Helpers only go on to later ones, so every cycle takes an element.
    fn next(&mut self, stage: usize, rest: &str, k: &str) -> String {
        let first_helper = self.heads.max(stage + 1);
        let later = self.orders.len() - first_helper;
        let is_odd = self.is_one_in(6) || self.detours && stage < self.heads && !self.is_one_in(3);
        let next = match (later, is_odd) {
            (1.., false) => first_helper,
            (1.., true) if self.is_one_in(4) => first_helper + self.below(later),
            _ => self.below(self.heads),
        };
        match (next < self.heads, self.is_zip(next)) {
            (true, _) => format!("{} ~ {rest}", self.node(next, ["t", "b", "o", "s", k, ""])),
            (_, true) => format!("{} ~ o", self.node(next, ["t", "b", "x", "s", k, rest])),
            _ => format!("{} ~ x", self.node(next, ["t", "b", "o", "s", k, rest])),
        }
    }

    fn work(&mut self, stage: usize) -> String {
        let chances = if self.detours && stage >= self.heads { 2 } else { 10 };
        let tables = if self.is_one_in(chances) { RARE_TABLES } else { USUAL_TABLES };
        let table = self.pick(if self.zips { &tables[..2] } else { &tables });
        if !self.folds && self.is_one_in(8) {
            return format!("{table}, above(r, t, x) ~ a, s ~ sum");
        }
        let result = match self.folds {
            true => self.pick(&["Add(r, z) ~ t", "Sub(r, t) ~ z", "Eraser ~ z, r ~ t"]),
            false => self.pick(&["r ~ z:t", "Eraser ~ z, r ~ t", "Append(r, t) ~ [z, x]"]),
        };
        format!("{table}, weigh(y, x) ~ a, {}, {result}", self.pick(&SUMS))
    }

    fn round(&mut self, stage: usize, mut rest: &str) -> String {
        let mut work = match self.is_one_in(if self.orders.len() > self.heads { 2 } else { 12 }) {
            true => "r ~ t, b ~ table, o ~ other, s ~ sum".to_owned(),
            false => self.work(stage),
        };
        if self.copies_rest && !self.is_one_in(3) {
            let copier = self.pick(&["Dup(e, f)", "Dup(f, e)"]);
            work = format!(
                "{copier} ~ {rest}, weigh(g, x) ~ e, Add(more, sum) ~ g, {}",
                work.replace("sum", "more")
            );
            rest = "f";
        }
        let k = match self.below(24) {
            1..=3 => "k + 1",
            4 => "(3 * k + x) % 7",
            5 => "7 / (x - 1400)",
            _ => "k",
        };
        format!("{work}, {}", self.next(stage, rest, k))
    }

    fn ending(&self, other: &str) -> String {
        match self.folds {
            true => format!("weigh(p, k) ~ table, Eraser ~ {other}, Add(r, sum) ~ p"),
            false => format!("r ~ sum:k:{other}:table"),
        }
    }

    /// Adds to the `text` of its first branches the others of a rule that has an element `x`.
    fn branches(&mut self, stage: usize, rest: &str, mut text: String) -> String {
        if self.is_one_in(12) {
            text += &format!("| x == 1450 => Eraser ~ {rest}, {} ", self.ending("other"));
        }
        if self.is_one_in(12) {
            // No element of the inner loop comes here again.
            let inner = self.node(0, ["u", "[7]", "[8, 9]", "0", "1", ""]);
            let input = if self.counts { "2" } else { "[1, 2]" };
            let round = self.round(stage, rest).replace("sum", "mixed");
            let joined = if self.folds { "Add(mixed, sum) ~ u" } else { "Eraser ~ u, mixed ~ sum" };
            text += &format!("| x % 97 == 5 => {inner} ~ {input}, {joined}, {round} ");
        }
        for _ in 0..self.below(3) {
            let modulus = self.pick(&["2", "3", "50"]);
            text += &format!("| x % {modulus} == 1 => {} ", self.round(stage, rest));
        }
        let last = if text.is_empty() { "" } else { "| _" };
        format!("{text}{last} => {};\n", self.round(stage, rest))
    }

    fn rules(&mut self, stage: usize) -> String {
        let other = if self.is_zip(stage) { "int x" } else { "other" };
        let rest = if self.counts { "int rest" } else { "rest" };
        let node = self.node(stage, ["r", "table", other, "sum", "int k", rest]);
        let (rule, rest, first) = match (stage < self.heads, self.counts) {
            (true, true) => {
                ("(int x)".to_owned(), "x - 1", format!("| x == 0 => {} ", self.ending("other")))
            }
            (true, false) => (
                format!("[] => {}; {node} >< (int x):rest", self.ending("other")),
                "rest",
                String::new(),
            ),
            _ if self.is_zip(stage) => (
                format!("[] => {}; {node} >< (int v):other", self.ending("rest")),
                "rest",
                String::new(),
            ),
            _ => ("(int x)".to_owned(), "rest", String::new()),
        };
        format!("{node} >< {rule} {}", self.branches(stage, rest, first))
    }

    fn program(mut self) -> String {
        let rules: String = (0..self.orders.len()).map(|stage| self.rules(stage)).collect();
        let length = if self.copies_rest { 150 } else { 1500 };
        let input = if self.counts {
            format!("input ~ {length}")
        } else {
            format!("upto(input, 1) ~ {length}")
        };
        let second = if self.zips { length + 2 } else { 2 };
        let start = self.node(0, ["r", "[4, 5]", "second", "0", "3", ""]);
        format!("{TASKS}{rules}{input}, upto(second, 1) ~ {second}, {start} ~ input;")
    }
}

/// The text of a program that gives `r`, or divides by zero.
pub fn random_loop() -> impl Strategy<Value = String> {
    let order = |ports| Just(Vec::from_iter(0..ports)).prop_shuffle();
    let heads = prop_oneof![5 => vec(order(5), 1), 1 => vec(order(5), 2)];
    let helpers = prop_oneof![2 => vec(order(6), 0..2), 1 => vec(order(6), 2..4)];
    (heads, helpers, vec(any::<u8>(), 400)).prop_map(|(heads, helpers, mut choices)| {
        let [counts, folds, zips, detours, copies_rest] =
            [4, 3, 4, 3, 3].map(|chances| choices.pop().is_some_and(|own| own % chances == 1));
        let (zips, copies_rest) = (zips && !helpers.is_empty(), copies_rest && !counts);
        Writer {
            choices,
            heads: heads.len(),
            orders: [heads, helpers].concat(),
            counts,
            folds,
            zips,
            detours,
            copies_rest,
        }
        .program()
    })
}
