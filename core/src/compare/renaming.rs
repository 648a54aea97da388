//! Matches the closed parts of two nets, extending a renaming of symbols where one is allowed.

use rustc_hash::FxHashMap;

use super::closed::Class;
use super::matching::{Mark, Matching};
use super::{Difference, Naming};
use crate::limits::RENAMING_STEPS;
use crate::read::counted;
use crate::{Diagnostic, NodeId, Program};

pub(super) fn match_closed_parts(
    matching: &mut Matching,
    classes: &[Vec<Class>; 2],
) -> Result<Option<Difference>, Diagnostic> {
    let unmatched = match matching.naming {
        Naming::Same => first_unmatched(matching, classes),
        Naming::Any => search(matching, classes)?,
    };
    Ok(unmatched.map(|position| Difference {
        path: vec!["the parts that hang from no result".to_owned()],
        found: [0, 1].map(|side| describe(matching.programs[side], &classes[side], position)),
    }))
}

/// With equal names, both lists are in the same order and start from corresponding nodes.
fn first_unmatched(matching: &mut Matching, [first, second]: &[Vec<Class>; 2]) -> Option<usize> {
    (0..first.len().max(second.len())).find(|&at| match (first.get(at), second.get(at)) {
        (Some(a), Some(b)) => a.count != b.count || !matching.match_from([a.nodes[0], b.nodes[0]]),
        _ => true,
    })
}

/// Backtracks over the node of the second net that each class of the first starts from. This is
/// as hard as graph isomorphism in general, hence the limit.
fn search(
    matching: &mut Matching,
    [first, second]: &[Vec<Class>; 2],
) -> Result<Option<usize>, Diagnostic> {
    let shape = |class: &Class| (class.nodes.len(), class.count);
    let [mut first_shapes, mut second_shapes] =
        [first, second].map(|classes| classes.iter().map(shape).collect::<Vec<_>>());
    first_shapes.sort_unstable();
    second_shapes.sort_unstable();
    if first_shapes != second_shapes {
        let differs = |&at: &usize| first.get(at).map(shape) != second.get(at).map(shape);
        return Ok((0..first.len().max(second.len())).find(differs));
    }
    let mut starts: FxHashMap<_, Vec<NodeId>> = FxHashMap::default();
    for class in second {
        starts.entry(shape(class)).or_default().extend(&class.nodes);
    }

    let budget = matching.steps + RENAMING_STEPS.max;
    let (mut guesses, mut next, mut deepest) = (Vec::<(Mark, usize)>::new(), 0, 0);
    while let Some(class) = first.get(guesses.len()) {
        if matching.steps > budget {
            return Err(RENAMING_STEPS.exceeded());
        }
        deepest = deepest.max(guesses.len());
        let mark = matching.mark();
        match starts[&shape(class)].get(next) {
            Some(&start) if matching.match_from([class.nodes[0], start]) => {
                guesses.push((mark, std::mem::take(&mut next)));
            }
            Some(_) => next += 1,
            None => {
                let Some((mark, wrong)) = guesses.pop() else { return Ok(Some(deepest)) };
                matching.rewind(mark);
                next = wrong + 1;
            }
        }
    }
    Ok(None)
}

fn describe(program: &Program, classes: &[Class], position: usize) -> String {
    const NAMES_SHOWN: usize = 8;
    let total = counted(classes.iter().map(|class| class.count).sum(), "closed part");
    let Some(Class { nodes, count }) = classes.get(position) else { return total };
    let name = |&node| format!("`{}`", program[program.net().symbol(node)].name);
    let mut names: Vec<String> = nodes.iter().take(NAMES_SHOWN).map(name).collect();
    names.extend((nodes.len() > NAMES_SHOWN).then(|| "...".to_owned()));
    format!("{total}, {count} of them with {} ({})", counted(nodes.len(), "node"), names.join(", "))
}
