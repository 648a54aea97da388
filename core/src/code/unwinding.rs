//! Bounds what a pending call still builds when its slice has ended, which no limit on memory sees in time.

use super::{Code, Source, Step};
use crate::plan::{Plans, Tag};

/// A pair on a list, and the node that parks it if a number is missing.
const SUSPENDED_WORDS: usize = 6;

/// A node, a wire for each of its ports, and its pair. A borrower leaves several such.
fn words_to_put_off(plans: &Plans, tag: Tag) -> usize {
    let kind = plans.kind(tag);
    let loans = (0..=kind.arity()).filter_map(|position| kind.loan(position)).count();
    (1 + loans) * (2 * kind.arity() + SUSPENDED_WORDS)
}

impl Code {
    /// The most words that the routine of `own` adds to the heap and to the lists of pairs from a call on, if
    /// that and every later one is put off.
    pub(crate) fn most_words_while_unwinding(&self, plans: &Plans, own: Tag) -> usize {
        // Every jump goes forward, so the steps after a label have been seen by then.
        let mut from_label = vec![0; self.label_count];
        let (mut from_here, mut most) = (0, 0);
        for step in self.steps.iter().rev() {
            let by_jump = step.targets().into_iter().map(|label| from_label[label.index()]);
            from_here = by_jump.fold(from_here, usize::max);
            match *step {
                Step::Label { label, .. } => {
                    from_label[label.index()] = std::mem::take(&mut from_here);
                }
                Step::Let(_, Source::Allocation(fields)) => from_here += fields,
                Step::Let(_, Source::Wire) => from_here += 1,
                Step::Link(..) | Step::Meet(..) | Step::Fill { .. } => from_here += 2,
                Step::Suspend { .. } | Step::Defer { .. } => from_here += SUSPENDED_WORDS,
                Step::Repeat(_) => from_here += words_to_put_off(plans, own),
                Step::TailCall { tag, .. } => from_here += words_to_put_off(plans, tag),
                Step::Call { tag, .. } => {
                    from_here += words_to_put_off(plans, tag);
                    most = from_here.max(most);
                }
                _ => {}
            }
        }
        most
    }
}
