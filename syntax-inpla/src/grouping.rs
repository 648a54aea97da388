//! Warns of an expression that Inpla groups otherwise than C does.

use inet_core::read::TermId;
use inet_core::{Diagnostic, Operator, Sources};

use crate::ast::{Ast, Kind};

/// A longer expression would not be read in a message.
const LONGEST_SHOWN: usize = 200;

pub(crate) fn surprising_grouping(
    sources: &Sources,
    ast: &Ast,
    root: TermId,
) -> Option<Diagnostic> {
    use Operator::{And, Equal, Or, Unequal};
    let (terms, root) = (&ast.terms, ast.ungrouped(root));
    let (mut pending, mut is_surprising, mut brackets) = (vec![root], false, Vec::new());
    while let Some(outer) = pending.pop() {
        for &inner in terms.arguments(outer) {
            let (surprises, is_shown) = match (terms[outer].kind, terms[inner].kind) {
                (Kind::Binary(Equal | Unequal), Kind::Binary(And | Or)) => (true, true),
                (Kind::Binary(And), Kind::Binary(Or)) | (Kind::Not, Kind::Binary(_)) => {
                    (true, true)
                }
                (Kind::Binary(Equal | Unequal), Kind::Binary(Equal | Unequal)) => (false, true),
                _ => (false, false),
            };
            let range = terms[inner].name.range();
            brackets
                .extend([(range.start, '('), (range.end, ')')].into_iter().filter(|_| is_shown));
            is_surprising |= surprises;
            pending.extend((terms[inner].kind != Kind::Call).then_some(inner));
        }
    }
    let span = terms[root].name;
    if !is_surprising
        || !matches!(terms[root].kind, Kind::Binary(_) | Kind::Not | Kind::Negate | Kind::Random)
    {
        return None;
    }
    let mut label = "C would group this otherwise".to_owned();
    if span.range().len() <= LONGEST_SHOWN {
        let mut text = sources.slice(span).to_owned();
        brackets.sort_unstable();
        brackets
            .iter()
            .rev()
            .for_each(|&(offset, bracket)| text.insert(offset - span.range().start, bracket));
        label = format!("this is `{}`", text.split_whitespace().collect::<Vec<_>>().join(" "));
    }
    let warning =
        Diagnostic::warning("grouping", "this expression does not group as it would in C");
    Some(warning.with_label(span, label).with_help(
        "`==` is looser than `&&` and `||`, which have one level, and `!` covers a whole comparison; add brackets",
    ))
}
