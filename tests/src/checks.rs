//! Assertions about programs.

use std::num::{NonZeroU8, NonZeroUsize};

use inet_core::{
    Engine, Naming, Options, Program, ReadOptions, Sources, Syntax, Verdict, compare, reduce,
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
        let mut symbols: Vec<_> =
            program.symbols().map(|id| (program[id].name.clone(), program[id].arity())).collect();
        symbols.sort();
        symbols
    };
    assert_eq!(symbols(a), symbols(b));
    assert_eq!(a.rules().len(), b.rules().len(), "the number of rules");
    let (bare_a, bare_b) = (a.without_rules(), b.without_rules());
    for rule in a.rules() {
        let [left, right] = [rule.left, rule.right]
            .map(|id| b.symbol_named(&a[id].name).expect("the symbols agree"));
        let what = format!("the rule of {} and {}", b[left].name, b[right].name);
        let other = &b[b.rule_for(left, right).expect(&what)];
        let other = if other.left == left { other.clone() } else { other.swapped(b) };
        assert_isomorphic(&bare_a.with_net(rule.body.clone()), &bare_b.with_net(other.body), &what);
    }
    assert_isomorphic(a, b, "the net");
}
