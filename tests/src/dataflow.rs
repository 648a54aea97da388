//! Random functions in Inpla, of the shapes that the compiler of rules treats specially:
//! nodes that are built and taken apart at once, loops, several outputs, tuples in all their uses, copies that
//! are only read, and rules or branches that are alike. A few rules are missing, and not all functions end.

use proptest::collection::vec;
use proptest::prelude::*;

/// In runs of those that can share a rule, with their numbers of fields. `N` also holds a number.
const CONSTRUCTORS: [(&[&str], usize); 4] =
    [(&["E", "F"], 0), (&["O", "I", "U"], 1), (&["P", "Q"], 2), (&["N"], 1)];
const FUNCTIONS: usize = 4;

/// The first functions each have a twin, whose rules mostly differ only in their symbols.
const TWINS: [&[&str]; 2] = [&["f0", "g0"], &["f1", "g1"]];

/// Stand in a body for the rule's own constructor and for each number.
const OWN: &str = "@";
const NUMBER: &str = "#";

/// A copier that takes numbers as values. Its rules for `U` and `Q` only look like those of one, and it has none
/// for `F`.
const TWICE: &str = "twice(a, b) >< E => a ~ E, b ~ E;
twice(a, b) >< N(int n, x) => a ~ N(n, c), b ~ N(n, d), twice(c, d) ~ x;
twice(a, b) >< O(x) => a ~ O(c), b ~ O(d), twice(c, d) ~ x;
I(x) >< twice(a, b) => a ~ I(c), b ~ I(d), twice(c, d) ~ x;
twice(a, b) >< U(x) => a ~ U(c), b ~ O(d), twice(c, d) ~ x;
twice(a, b) >< P(x, y) => a ~ P(c, e), b ~ P(d, f), twice(c, d) ~ x, twice(e, f) ~ y;
twice(a, b) >< Q(x, y) => a ~ Q(c, e), b ~ Q(f, d), twice(c, d) ~ x, twice(e, f) ~ y;
";

struct Writer {
    choices: Vec<u8>,
    /// For each function, its outputs and its inputs. Each also takes a number `k`.
    functions: Vec<[usize; 2]>,
    names: usize,
}

/// A right side, with the terms that are still to be used.
struct Body {
    terms: Vec<String>,
    connections: Vec<String>,
}

fn applied(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

fn numbered(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) % bound
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("w{}", self.names)
    }

    fn take(&mut self, body: &mut Body) -> String {
        match body.terms.len() {
            0 => ["E", "F", "O(F)"][self.below(3)].to_owned(),
            count => body.terms.remove(self.below(count)),
        }
    }

    fn built(&mut self, body: &mut Body, own_fields: Option<usize>) -> String {
        let (name, count) = match (self.below(2), own_fields) {
            (0, Some(count)) => (OWN, count),
            _ => {
                let (names, count) = CONSTRUCTORS[self.below(CONSTRUCTORS.len())];
                (names[self.below(names.len())], count)
            }
        };
        let mut fields = Vec::from_iter((name == "N").then(|| NUMBER.to_owned()));
        fields.extend((0..count).map(|_| self.take(body)));
        applied(name, &fields)
    }

    /// Now and then it gives a copy instead, and leaves the other to be used.
    fn maybe_copied(&mut self, body: &mut Body, term: &str) -> String {
        let copier = match self.below(12) {
            1 | 2 => "Dup",
            3 => "twice",
            _ => return term.to_owned(),
        };
        let mut copies = vec![self.name(), self.name()];
        body.connections.push(format!("{} ~ {term}", applied(copier, &copies)));
        body.terms.push(copies.remove(self.below(2)));
        copies.concat()
    }

    fn call(&mut self, body: &mut Body, function: usize, facing: &str) {
        let [outputs, inputs] = self.functions[function];
        let outputs: Vec<String> = (0..outputs).map(|_| self.name()).collect();
        let mut arguments = outputs.clone();
        let inputs: Vec<String> = (0..inputs).map(|_| self.take(body)).collect();
        arguments.extend(inputs.iter().map(|own| self.maybe_copied(body, own)));
        arguments.push(NUMBER.to_owned());
        let facing = &self.maybe_copied(body, facing);
        let connection = match self.below(8) {
            1 => self.apply(&format!("%f{function}"), &applied("", &arguments), facing),
            _ => format!("{} ~ {facing}", applied(&format!("f{function}"), &arguments)),
        };
        body.connections.push(connection);
        body.terms.extend(outputs);
    }

    /// Applies a copy of a function that is data, so that no rule can be chosen at compile time.
    fn apply(&mut self, function: &str, ports: &str, facing: &str) -> String {
        let copy = self.name();
        format!("Dup({copy}, Eraser) ~ {function}, {copy} ~ ({ports}, {facing})")
    }

    /// Sends terms through a tuple, through a λ-term, or against a pattern that they may not fit.
    fn through_tuple(&mut self, body: &mut Body) {
        let ([first, second, inner], term) = ([(); 3].map(|()| self.name()), self.take(body));
        let connection = match self.below(8) {
            0..4 => {
                let other = self.take(body);
                format!("swap({inner}) ~ ({term}, {other}), ({first}, {second}) ~ {inner}")
            }
            4..7 => {
                let lambda = format!("(P({inner}, E), {inner})");
                format!("{second} ~ F, {}", self.apply(&lambda, &first, &term))
            }
            _ => format!("{first}:{second} ~ {term}"),
        };
        body.connections.push(connection);
        body.terms.extend([first, second]);
    }

    /// Any function may be called on a field, but only a later one on anything else.
    fn body(&mut self, function: usize, fields: usize, own_fields: Option<usize>) -> String {
        let [outputs, inputs] = self.functions[function];
        let mut body = Body { terms: numbered("a", inputs), connections: Vec::new() };
        for field in numbered("x", fields) {
            match self.below(4) {
                0 => body.terms.push(field),
                1 => {
                    let any = self.below(FUNCTIONS);
                    self.call(&mut body, any, &field);
                }
                _ => self.call(&mut body, function, &field),
            }
        }
        if self.below(4) == 1 {
            self.through_tuple(&mut body);
        }
        for _ in 0..self.below(4) {
            let term = if self.below(3) == 0 {
                self.take(&mut body)
            } else {
                self.built(&mut body, own_fields)
            };
            match function + 1 + self.below(FUNCTIONS) {
                later @ ..FUNCTIONS => self.call(&mut body, later, &term),
                _ => body.terms.push(term),
            }
        }
        for output in numbered("r", outputs) {
            let term = if self.below(2) == 0 {
                self.take(&mut body)
            } else {
                self.built(&mut body, own_fields)
            };
            body.connections.push(format!("{output} ~ {term}"));
        }
        body.connections.extend(body.terms.iter().map(|term| format!("Eraser ~ {term}")));
        body.connections.join(", ")
    }

    fn with_numbers(&mut self, body: &str, known: &str) -> String {
        let number = |piece| {
            let all =
                ["1", "k", "k + 1", "k / 2", &format!("{known} - k"), &format!("{known} * 3 % 7")];
            format!("{}{piece}", all[self.below(all.len())])
        };
        let mut pieces = body.split(NUMBER);
        pieces.next().unwrap_or_default().to_owned() + &pieces.map(number).collect::<String>()
    }

    fn branches(&mut self, function: usize, fields: usize, has_number: bool) -> String {
        let (known, own_fields) = if has_number { ("n", None) } else { ("k", Some(fields)) };
        let (mut body, mut text) = (self.body(function, fields, own_fields), String::new());
        for _ in 0..self.below(4).saturating_sub(1) {
            let guard = ["% 2 == 0", "% 4", "> 2", "== 1", "< k"][self.below(5)];
            text += &format!("\n| {known} {guard} => {}", self.with_numbers(&body, known));
            if self.below(2) == 0 {
                body = self.body(function, fields, own_fields);
            }
        }
        let last = self.with_numbers(&body, known);
        if text.is_empty() { format!(" => {last}") } else { format!("{text}\n| _ => {last}") }
    }

    /// Puts others of their runs in the place of some constructors and functions, or of none.
    fn varied(&mut self, branches: &str) -> String {
        let is_varied = self.below(3) > 0;
        let runs =
            || CONSTRUCTORS.iter().map(|(names, _)| *names).chain(TWINS).filter(|_| is_varied);
        let is_mark = |own: char| !own.is_alphanumeric();
        let piece = |piece: &str| {
            let name = piece.trim_end_matches(is_mark);
            match runs().find(|run| run.contains(&name)) {
                Some(run) => run[self.below(run.len())].to_owned() + &piece[name.len()..],
                None => piece.to_owned(),
            }
        };
        branches.split_inclusive(is_mark).map(piece).collect()
    }

    fn rules(&mut self, function: usize) -> String {
        let [outputs, inputs] = self.functions[function];
        let ports =
            [numbered("r", outputs), numbered("a", inputs), vec!["int k".to_owned()]].concat();
        let (own, mut text) = (format!("f{function}"), String::new());
        let heads = TWINS.get(function).map_or(vec![own.as_str()], |twins| twins.to_vec());
        let heads: Vec<String> = heads.iter().map(|name| applied(name, &ports)).collect();
        for (names, fields) in CONSTRUCTORS {
            let mut branches = String::new();
            for &name in names {
                if branches.is_empty() || self.below(3) == 0 {
                    branches = self.branches(function, fields, name == "N");
                }
                match self.below(16) {
                    1 => continue,
                    2..6 => {
                        branches = branches
                            .replace("> 2", "> 0")
                            .replace("== 1", "== 2")
                            .replace("% 4", "% 3")
                    }
                    _ => {}
                }
                let mut ports = Vec::from_iter((name == "N").then(|| "int n".to_owned()));
                ports.extend(numbered("x", fields));
                for (twin, head) in heads.iter().enumerate() {
                    if twin > 0 && self.below(if fields == 0 { 3 } else { 40 }) == 1 {
                        branches = self.branches(function, fields, name == "N");
                    }
                    let branches = self.varied(&branches).replace(OWN, name);
                    text += &format!("{head} >< {}{branches};\n", applied(name, &ports));
                }
            }
        }
        text
    }

    fn net(&mut self) -> String {
        let mut body = Body { terms: Vec::new(), connections: Vec::new() };
        // A part that never comes.
        body.terms.extend((self.below(4) == 1).then(|| "open".to_owned()));
        for function in [0, 1, 0, 2] {
            for _ in 0..8 {
                let term = self.built(&mut body, None);
                body.terms.push(term);
            }
            let facing = body.terms.pop().unwrap_or_default();
            self.call(&mut body, function, &facing);
        }
        body.connections.push(format!("result ~ [{}]", body.terms.join(", ")));
        let mut pieces = body.connections.join(", ");
        while pieces.contains(NUMBER) {
            pieces = pieces.replacen(NUMBER, &self.below(9).to_string(), 1);
        }
        pieces + ";\nresult;\n"
    }
}

/// The text of a program.
pub fn dataflow() -> impl Strategy<Value = String> {
    (vec((1..3_usize, 0..3_usize), FUNCTIONS), vec(any::<u8>(), 3_000)).prop_map(
        |(shapes, choices)| {
            let functions = shapes.into_iter().map(Into::into).collect();
            let mut writer = Writer { choices, functions, names: 0 };
            let net = writer.net();
            let rules: String = (0..FUNCTIONS).map(|function| writer.rules(function)).collect();
            format!("swap(r) >< (a, b) => r ~ (b, a);\n{TWICE}{rules}{net}")
        },
    )
}
