//! Sorts functions by what they call, for the order in which pairs fire.

use rustc_hash::{FxHashMap, FxHashSet};

use super::callers::successors;
use super::{Callers, Case, Mark, Op, Plan, Plans, Tag};

/// What both runtimes know of the routines' calls when they choose a pair. The functions below say what each is.
#[derive(Default)]
pub(crate) struct Roles {
    pub(crate) bounded: FxHashSet<Tag>,
    pub(crate) followers: FxHashSet<Tag>,
    pub(crate) sinks: FxHashSet<Tag>,
    pub(crate) stages: FxHashSet<Tag>,
    pub(crate) tree_folds: FxHashSet<Tag>,
    pub(crate) tree_loops: FxHashSet<Tag>,
    pub(crate) zippers: FxHashMap<Tag, usize>,
}

impl Roles {
    pub(crate) fn new(plans: &Plans) -> Self {
        let callers = Callers::new(plans);
        let (bounded, stages) = (bounded(plans, &callers), stages(plans));
        Self {
            sinks: sinks(plans, &bounded),
            bounded,
            followers: followers(plans),
            tree_folds: tree_folds(plans, &callers),
            tree_loops: tree_loops(plans, &stages),
            stages,
            zippers: zippers(plans),
        }
    }
}

/// The symbols with compiled rules of which one call adds a bounded number of nodes: no recursion that it
/// leads to adds any.
fn bounded(plans: &Plans, callers: &Callers) -> FxHashSet<Tag> {
    let growing = callers.repeating(plans, |plan| plan.node_change > 0);
    plans.owners().filter(|tag| !growing.contains(tag)).collect()
}

/// Those of the `bounded` that go on after a rule that shrinks the net, as a fold does. An eraser that it calls will not stay.
fn sinks(plans: &Plans, bounded: &FxHashSet<Tag>) -> FxHashSet<Tag> {
    let erasers = |plan: &Plan| plan.callees().filter(|&own| plans.kind(own).arity() == 0).count();
    let drains =
        |plan: &Plan| plan.node_change < erasers(plan) as i32 && plan.tail_call().is_some();
    bounded.iter().copied().filter(|&tag| plans.kind(tag).plans().any(drains)).collect()
}

/// The functions that walk a tree and have an output, but lead to no rule that builds another structure.
fn tree_folds(plans: &Plans, callers: &Callers) -> FxHashSet<Tag> {
    let builds = |op: &Op| match op {
        Op::Build { mark: Mark::Known(tag), .. } if !plans.is_data(*tag) => false,
        Op::Build { fields, .. } => !fields.is_empty(),
        _ => false,
    };
    let building = callers.reaching(plans, |plan| plan.ops.iter().any(builds));
    let has_output = |tag| plans.kind(tag).outputs().next().is_some();
    let is_fold =
        |&tag: &Tag| !building.contains(&tag) && has_output(tag) && walks_tree(plans, tag);
    plans.owners().filter(is_fold).collect()
}

/// Those of the `stages` whose rounds walk a tree. One that only follows a path would get far ahead of that in a single turn.
fn tree_loops(plans: &Plans, stages: &FxHashSet<Tag>) -> FxHashSet<Tag> {
    let walks = |&tag: &Tag| successors(plans, tag).any(|own| walks_tree(plans, own));
    stages.iter().copied().filter(walks).collect()
}

fn walks_tree(plans: &Plans, tag: Tag) -> bool {
    plans.faces_structures(tag) && plans.kind(tag).plans().any(|plan| plan.forks(tag))
}

/// The copiers, and the symbols that a rule gives the structure that an earlier call of it makes. If the end of a slice cuts that call,
/// they are put off too, and under all that is left of it. One that makes a table of that had better wait there.
fn followers(plans: &Plans) -> FxHashSet<Tag> {
    let called = plans.all_plans().flat_map(|plan| {
        plan.facings().filter_map(|(callee, facing)| plan.maker(facing).and(Some(callee)))
    });
    let nodes_for = |tag| {
        let kind = plans.kind(tag);
        kind.members.iter().copied().chain(kind.function()).chain(kind.viewed).chain([tag])
    };
    // A loan that is put off leaves its copier, and so does a follower that copies its table.
    let copiers = plans.owners().filter(|&tag| plans.kind(tag).has_copiers_ports());
    let may_follow = |&tag: &Tag| plans.faces_structures(tag) && !plans.copying.is_starter(tag);
    // The program's net puts a loop under its producers, if its table is not whole at the start.
    let loops = plans.copying.tables.keys().copied();
    called.flat_map(nodes_for).chain(copiers).chain(loops).filter(may_follow).collect()
}

/// The symbols that can be the stages of a pipeline: a rule's last call, which is its only one to that
/// function, leads back to them at once or by way of one other.
fn stages(plans: &Plans) -> FxHashSet<Tag> {
    let next = |plan: &Plan| {
        let callees =
            || plan.callees().map(|own| plans.kind(own).gap.map_or(own, |gap| gap.function));
        callees().last().filter(|&last| callees().filter(|&own| own == last).count() == 1)
    };
    let with_members = |tag: Tag| plans.kind(tag).members.iter().copied().chain([tag]);
    let steps_of = |tag| {
        plans.kind(tag).plans().filter_map(next).flat_map(with_members).map(move |next| (tag, next))
    };
    let steps: FxHashSet<(Tag, Tag)> = plans.owners().flat_map(steps_of).collect();
    steps.iter().filter(|&&(tag, next)| steps.contains(&(next, tag))).map(|step| step.0).collect()
}

/// The symbols that take a node off what they face and then turn to another input, each with the port of that.
/// A recursion that only hands that input to a call at its leaves is none, since no stream piles up there.
fn zippers(plans: &Plans) -> FxHashMap<Tag, usize> {
    let calls = |caller, callee| successors(plans, caller).any(|own| own == callee);
    let other_input = |tag| {
        let kind = plans.kind(tag);
        let recurses = calls(tag, tag);
        let has_rest = |case: &&Case| plans.kind(*case.facing.start()).arity() > 0;
        kind.cases.iter().filter(has_rest).flat_map(Case::plans).find_map(|plan| {
            let &Op::Call { tag: callee, facing, .. } = plan.ops.last()? else { return None };
            let is_leaf = || recurses && !calls(callee, tag);
            (facing.index() < kind.arity() && !is_leaf()).then_some((tag, facing.index()))
        })
    };
    plans.owners().filter_map(other_input).collect()
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::{Direction, NetBuilder, Program, Rule, Symbol};

    /// What each function makes of `S(x)`: a chain of symbols from its result down to `x`.
    const RULES: [(&str, &[&str]); 6] = [
        ("fold", &["fold"]),
        ("map", &["S", "map"]),
        ("double", &["S", "S", "S", "double"]),
        ("doubles_the_rest", &["double"]),
        ("adds_two", &["S", "S", "S"]),
        ("fold_that_adds", &["adds_two", "fold_that_adds"]),
    ];

    pub(crate) fn program() -> Program {
        let mut program = Program::default();
        let mut add = |name, directions: [Direction; 2]| {
            let mut symbol = Symbol::new(name, 1);
            for (port, direction) in symbol.ports_mut().iter_mut().zip(directions) {
                port.direction = Some(direction);
            }
            program.add_symbol(symbol)
        };
        let successor = add("S", [Direction::Output, Direction::Input]);
        let functions = RULES.map(|(name, _)| add(name, [Direction::Input, Direction::Output]));
        for (function, (_, chain)) in functions.into_iter().zip(RULES) {
            let mut body = NetBuilder::default();
            let free = body.exposed(2);
            let last = chain.iter().fold(free[0], |output, name| {
                let (symbol, input) = (program.symbol_named(name).unwrap(), body.wire());
                let wires = if symbol == successor { [output, input] } else { [input, output] };
                body.node(symbol, wires, None);
                input
            });
            body.join(last, free[1]);
            program.add_rule(Rule::new(function, successor, body.finish(), None)).unwrap();
        }
        program
    }

    fn chosen(choose: impl Fn(&Plans) -> FxHashSet<Tag>) -> Vec<&'static str> {
        let program = program();
        let plans = Plans::new(&program, program.symbols(), crate::plan::Purpose::Trace).unwrap();
        let tags = choose(&plans);
        let is_chosen =
            |name: &&str| tags.contains(&plans.tag(program.symbol_named(name).unwrap()));
        RULES.map(|(name, _)| name).into_iter().filter(is_chosen).collect()
    }

    #[test]
    fn a_function_is_bounded_unless_it_leads_to_a_recursion_that_adds_nodes() {
        assert_eq!(chosen(|plans| Roles::new(plans).bounded), ["fold", "map", "adds_two"]);
    }

    #[test]
    fn a_sink_is_bounded_and_shrinks_the_net_as_it_goes_on() {
        assert_eq!(chosen(|plans| Roles::new(plans).sinks), ["fold"]);
    }
}
