//! Makes one program of several modules.

use rustc_hash::FxHashSet;

use crate::{Net, Program, Rule, SymbolId};

/// Drops the symbols that neither `roots` nor the net can ever give rise to, with their rules.
/// Also gives the new identity of each symbol that stays.
pub fn pruned(
    program: &Program,
    roots: impl IntoIterator<Item = SymbolId>,
) -> (Program, Vec<Option<SymbolId>>) {
    let net = program.net();
    let is_kept = program.reachable(net.nodes().map(|node| net.symbol(node)).chain(roots));
    let mut result = Program::default();
    let kept = |id: SymbolId| is_kept[id.index()].then(|| result.add_symbol(program[id].clone()));
    let moved: Vec<Option<SymbolId>> = program.symbols().map(kept).collect();
    let carried = |net: &Net| {
        net.relabelled(|node| moved[net.symbol(node).index()].expect("a kept rule keeps its body"))
    };
    for rule in program.rules() {
        if let (Some(left), Some(right)) = (moved[rule.left.index()], moved[rule.right.index()]) {
            result.insert_rule(Rule { left, right, body: carried(&rule.body), ..*rule });
        }
    }
    result.net = carried(net);
    (result, moved)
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
