//! Expands rules that hold for many pairs into ordinary ones.

use rustc_hash::FxHashSet;

use crate::orient::likely_outputs;
use crate::{Diagnostic, Program, Rule, SymbolId};

/// Which pairs of symbols get their generic rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Those that can meet in a run of the program's net.
    Run,
    /// Those that can meet in a net that keeps to the directions of the rules.
    Library,
    /// All, because other files may use them in any way.
    Everything,
}

/// Offers each pair that has no rule to `generic`, if one of its symbols `is_generic`, and adds the
/// rules that this gives. It may add symbols too.
///
/// While every wire can run from an output to an input, two principal ports of one direction never
/// meet. Leaving those pairs out keeps a first-order program free of duals when it is translated.
pub fn supply_rules(
    program: &mut Program,
    reach: Reach,
    is_generic: impl Fn(&Program, SymbolId) -> bool,
    mut generic: impl FnMut(&mut Program, [SymbolId; 2]) -> Result<Option<Rule>, Diagnostic>,
) -> Result<(), Diagnostic> {
    let mut offered = FxHashSet::default();
    while program.symbols().any(|symbol| is_generic(program, symbol)) {
        let is_reached = match reach {
            Reach::Run => program.reachable(program.net().symbols()),
            _ => vec![true; program.symbols().len()],
        };
        let reached: Vec<SymbolId> = program.symbols().filter(|s| is_reached[s.index()]).collect();
        let (is_output, is_exact) = likely_outputs(program);
        let can_meet = |a: SymbolId, b: SymbolId| {
            reach == Reach::Everything
                || !is_exact
                || is_output[a.index()][0] != is_output[b.index()][0]
        };
        let rules_before = program.rules().len();
        let owners: Vec<_> = reached.iter().filter(|&&own| is_generic(program, own)).collect();
        for (&a, &b) in owners.into_iter().flat_map(|a| reached.iter().map(move |b| (a, b))) {
            if can_meet(a, b)
                && program.rule_for(a, b).is_none()
                && offered.insert([a.min(b), a.max(b)])
                && let Some(rule) = generic(program, [a, b])?
            {
                program.add_rule(Rule { is_generic: true, ..rule })?;
            }
        }
        if program.rules().len() == rules_before {
            break;
        }
    }
    Ok(())
}
