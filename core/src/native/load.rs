//! Builds what a run starts from in the heap.

use super::word::Word;
use super::worker::Worker;
use crate::ir::{Start, Top};
use crate::plan::Template;
use crate::{Forest, Number};

impl Worker<'_> {
    /// Gives the outer ends of the free ports. The net's numbers must be computed.
    pub(super) fn load(&mut self, start: Start) -> Vec<Word> {
        let Start { net, forests } = start;
        let interface: Vec<Word> = (0..start.free_count()).map(|_| self.new_wire()).collect();
        let roots: Vec<Word> = forests.iter().flat_map(|own| self.load_forest(own)).collect();
        self.operands = [&interface[..], &roots].concat();
        let mut results = Vec::new();
        net.expressions().evaluate(|_| Number::default(), &mut self.generator, &mut results);
        let template = Template::of_start(net, self.team.plans);
        // SAFETY: the operands are new words, one for each free port.
        unsafe { self.copy(&template, &results, |worker, link| worker.unlinked.push(link)) };

        self.operands = Vec::new();
        interface
    }

    /// Gives the words at its free ports, each behind a wire, since read-back finds a vicious circle
    /// by a full cell.
    fn load_forest(&mut self, forest: &Forest) -> Vec<Word> {
        let plans = self.team.plans;
        let wires: Vec<Word> = (0..forest.wire_count).map(|_| self.new_wire()).collect();
        let mut words = vec![Word::EMPTY; forest.trees().len()];
        for tree in forest.trees().rev() {
            words[tree.index()] = match forest.top(tree) {
                Top::Wire(wire) => wires[wire.index()],
                Top::Number(_, number) => Word::of_number(number),
                Top::Node(symbol, first) => {
                    let tag = plans.tag(symbol);
                    let below = &words[first.index()..][..plans.kind(tag).arity()];
                    let node = self.new_node(tag, below.len());
                    for (field, &word) in below.iter().enumerate() {
                        // SAFETY: the node is new and has this field.
                        unsafe { *node.field(field) = word };
                    }
                    node
                }
            };
        }
        self.fuel.node_change += (words.len() - 2 * wires.len()) as i64;
        for cut in &forest.cuts {
            // SAFETY: no other word names these two trees.
            unsafe { self.link(words[cut.index()], words[cut.index() + 1]) };
        }
        let behind_wire = |&root: &Word| {
            let wire = self.new_wire();
            // SAFETY: this is one end of a new wire, and no other word names the tree.
            unsafe { self.link(wire, root) };
            wire
        };
        words[..forest.names.len()].iter().map(behind_wire).collect()
    }
}
