//! Assertions about programs.

use std::num::{NonZeroU8, NonZeroUsize};

use inet_core::session::{Host, Stage};
use inet_core::{
    Diagnostic, Engine, Forest, Naming, Options, Program, ReadOptions, Reading, Reason, Rule,
    Sources, SymbolId, Syntax, Verdict, compare, reduce,
};
use inet_workbench::SYNTAXES;

/// The syntax of this name.
pub fn syntax(name: &str) -> &'static dyn Syntax {
    *SYNTAXES.iter().find(|syntax| syntax.name() == name).expect("a known syntax")
}

/// Options for one engine. A `stress` of zero is none.
pub fn options(engine: Engine, threads: usize, stress: u8) -> Options {
    let mut options = Options::default();
    (options.engine, options.threads, options.stress) =
        (engine, NonZeroUsize::new(threads), NonZeroU8::new(stress));
    options
}

/// A program whose net is a normal form.
pub struct Normal {
    /// The program, as it was before any translation.
    pub program: Program,
    /// The interactions that led there.
    pub interactions: u64,
}

/// The normal form on the reference reducer.
pub fn normal_form(program: &Program) -> Normal {
    let reduced = reduce(program, &options(Engine::Reference, 1, 0)).expect("no limit is set");
    Normal { program: program.with_net(reduced.net).restored(), interactions: reduced.interactions }
}

/// Reads what a writer wrote, which must give no warning unless `may_warn`.
pub fn reread(syntax: &dyn Syntax, text: &str, may_warn: bool) -> Program {
    let mut sources = Sources::default();
    let file = sources.add("written", text);
    match syntax.read(&mut sources, &[file], &ReadOptions::default()) {
        Ok(reading) => {
            let mut unexpected =
                reading.warnings.iter().filter(|warning| !may_warn || warning.code != "direction");
            assert_eq!(unexpected.next(), None, "in this {}:\n{text}", syntax.name());
            reading.program
        }
        Err(errors) => panic!("{} refuses what it wrote: {errors:?}\n{text}", syntax.name()),
    }
}

/// Asserts that the nets of two programs are isomorphic, names included.
pub fn assert_isomorphic(a: &Program, b: &Program, what: &str) {
    assert_eq!(compare(a, b, Naming::Same), Ok(Verdict::Isomorphic(Vec::new())), "{what}");
}

/// Asserts that two programs have the same symbols, rules and net.
pub fn assert_same_program(a: &Program, b: &Program) {
    let symbols = |program: &Program| {
        let mut symbols: Vec<_> = program
            .symbols()
            .filter(|&id| !program[id].is_number())
            .map(|id| (program[id].name.clone(), program[id].arity()))
            .collect();
        symbols.sort();
        symbols
    };
    // A reader supplies generic rules only where it sees a need.
    let is_supplied =
        |rule: &Rule| rule.is_derived && matches!(a[rule.right].name.as_str(), "erase" | "dup");
    let is_exact =
        a.rules().chain(b.rules()).all(|rule| !rule.is_generic) && !a.rules().any(is_supplied);
    if is_exact {
        assert_eq!(symbols(a), symbols(b));
        assert_eq!(a.rules().len(), b.rules().len(), "the number of rules");
    }
    let (bare_a, bare_b) = (a.without_rules(), b.without_rules());
    for rule in a.rules().filter(|rule| is_exact || !(rule.is_generic || rule.is_derived)) {
        let [left, right] = [rule.left, rule.right]
            .map(|id| b.symbol_named(&a[id].name).expect("the symbols agree"));
        let what = format!("the rule of {} and {}", b[left].name, b[right].name);
        let other = &b[b.rule_for(left, right).expect(&what)];
        let other = if other.left == left { other.clone() } else { other.swapped(b) };
        assert!(
            rule.value_ports().eq(other.value_ports())
                && rule.branches.len() == other.branches.len(),
            "{what}"
        );
        for (own, other) in rule.bodies().zip(other.bodies()) {
            assert_isomorphic(
                &bare_a.with_net(own.clone()),
                &bare_b.with_net(other.clone()),
                &what,
            );
        }
    }
    assert_isomorphic(a, b, "the net");
}

/// Reads a valid text.
pub fn read(syntax: &dyn Syntax, text: &str) -> (Reading, Sources) {
    let mut sources = Sources::default();
    let file = sources.add("input", text);
    let reading = syntax.read(&mut sources, &[file], &ReadOptions::default());
    (reading.unwrap_or_else(|errors| panic!("{errors:?}\n{text}")), sources)
}

struct Recorder<'a> {
    program: &'a Program,
    options: Options,
    printed: String,
    interactions: u64,
    is_stuck: bool,
}

impl Host for Recorder<'_> {
    type Error = Reason;

    fn reduce(&mut self, stage: &Stage) -> Result<Forest, Reason> {
        let (forest, count) =
            stage.reduce(self.program, &self.options, &mut ()).map_err(|stop| stop.reason)?;
        self.interactions += count;
        Ok(forest)
    }

    fn print(&mut self, text: &str) -> Result<(), Reason> {
        self.printed += text;
        Ok(())
    }

    fn leave(&mut self, _: [SymbolId; 2]) {
        self.is_stuck = true;
    }

    fn refuse(&mut self, error: Diagnostic) -> Reason {
        Reason::Failed(error.into())
    }
}

/// What a program's session prints, its interactions, and whether it leaves a pair.
pub fn followed(reading: &Reading, options: Options) -> Result<(String, u64, bool), Reason> {
    let (printed, interactions, is_stuck) = Default::default();
    let mut recorder =
        Recorder { program: &reading.program, options, printed, interactions, is_stuck };
    reading.session.as_ref().expect("a session").run(&reading.program, &mut recorder)?;
    Ok((recorder.printed, recorder.interactions, recorder.is_stuck))
}
