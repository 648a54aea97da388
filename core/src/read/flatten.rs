//! Makes one program of several modules.

use rustc_hash::FxHashSet;

use crate::{Program, SymbolId};

/// Drops the symbols that neither `roots` nor the net can ever give rise to, with their rules.
/// Also gives the new identity of each symbol that stays.
pub fn pruned(
    program: &Program,
    roots: impl IntoIterator<Item = SymbolId>,
) -> (Program, Vec<Option<SymbolId>>) {
    let net = program.net();
    let is_kept = program.reachable(net.symbols().chain(roots));
    let mut symbols = Vec::new();
    let mut keep = |id: SymbolId| {
        symbols.push(program[id].clone());
        SymbolId::new(symbols.len() - 1)
    };
    let moved: Vec<_> = program.symbols().map(|id| is_kept[id.index()].then(|| keep(id))).collect();
    (program.with_symbols(symbols, &moved), moved)
}

/// Gives a number to each symbol whose name an earlier one in `by_priority` has.
pub fn number_namesakes(program: &mut Program, by_priority: impl IntoIterator<Item = SymbolId>) {
    let mut taken: FxHashSet<String> =
        program.symbols.iter().map(|symbol| symbol.name.clone()).collect();
    let mut seen = FxHashSet::default();
    for id in by_priority {
        let name = &mut program.symbols[id.index()].name;
        if !seen.insert(name.clone()) {
            let numbered = (2..).map(|n| format!("{name}{n}")).find(|new| !taken.contains(new));
            *name = numbered.expect("some number is free");
            taken.insert(name.clone());
        }
    }
}
