//! Fires a pair from its rule's data, and parks one that waits for a number.

use super::cell::Cells;
use super::fuel::Fuel;
use super::stint::Stint;
use super::word::Word;
use super::worker::Worker;
use crate::plan::{Interpreted, LARGEST_COMPILED, Template};
use crate::reduction::Reason;
use crate::{Diagnostic, Number, PairPort};

/// A parked pair is a node on the wire that it waits for. Its fields are the owner, the facing node
/// and the address of the field that the number goes to. One without that is a [`Worker::solvent`], and one with a number
/// there is a [`Stint`].
pub(super) const WAITING_WORDS: usize = 3;

/// A pair's nodes, by hand.
fn by_hand<T: Copy>(rule: &Interpreted, owner: T, facing: T) -> [T; 2] {
    let mut nodes = [facing; 2];
    nodes[rule.owner as usize] = owner;
    nodes
}

impl Worker<'_> {
    /// Fires a pair, parks it, or finds that it is stuck or fails.
    ///
    /// # Safety
    ///
    /// The caller must own both nodes, and gives them up.
    pub(super) unsafe extern "C" fn interpret(&mut self, owner: Word, facing: Word) {
        let (plans, program) = (self.team.plans, self.team.program);
        let Some(interpreted) = plans.interpreted.get(&[owner.tag(), facing.tag()]) else {
            return self.leave_stuck([owner, facing]);
        };
        let (rule, nodes) = (&program[interpreted.rule], by_hand(interpreted, owner, facing));
        let field = |at: PairPort| nodes[at.hand as usize].field(at.port - 1);
        let word = |at: PairPort| match at.port {
            0 => nodes[at.hand as usize],
            // SAFETY: the nodes are ours, and a rule names only ports that they have.
            _ => unsafe { *field(at) },
        };
        for at in rule.value_ports() {
            // SAFETY: as above, and the word that takes a wire's place is ours too.
            unsafe { *field(at) = Word(self.resolve(word(at).0)) };
        }
        let missing = || rule.value_ports().filter(|&at| word(at).number().is_none());
        let is_node = |&at: &PairPort| !word(at).is_wire() && word(at).tag() != plans.waiting_tag();
        if let Some(at) = missing().find(is_node) {
            return self.fail(rule.mismatch(program, at, plans.kind(word(at).tag()).symbol));
        }
        if let Some(at) = missing().next() {
            let waiting =
                self.new_waiting([owner, facing, Word(field(at).expose_provenance() as u64)]);
            // SAFETY: the wire's word moves out of the pair.
            return unsafe { self.link(word(at), waiting) };
        }
        let (value, mut results) =
            (|at| word(at).number().unwrap_or_default(), std::mem::take(&mut self.results));
        let template = match rule.choose(program, value, &mut self.generator, &mut results) {
            Ok(chosen) => &interpreted.templates[chosen],
            Err(error) => return self.fail(error),
        };
        self.operands.clear();
        self.operands
            .extend((0..rule.body.free_count()).map(|free| word(rule.pair_port(program, free))));
        // SAFETY: their words have moved to the operands.
        nodes.into_iter().for_each(|node| unsafe { self.free_node(node) });
        self.fuel.counter += Fuel::cost(1, 0);
        self.fuel.node_change -= 2 + rule.value_ports().count() as i64;
        // SAFETY: the operands are the words at the body's free ports.
        unsafe { self.copy(template, &results, |worker, [a, b]| worker.link(a, b)) };
        self.results = results;
        if template.nodes.len() > LARGEST_COMPILED {
            self.fuel.exhaust();
        }
    }

    pub(super) fn new_waiting(&mut self, fields: [Word; WAITING_WORDS]) -> Word {
        let waiting = self.new_node(self.team.plans.waiting_tag(), WAITING_WORDS);
        // SAFETY: the node is new and has these fields.
        unsafe { *waiting.field(0).cast() = fields };
        waiting
    }

    /// Gives a parked pair the word that has come, and makes it active again.
    ///
    /// # Safety
    ///
    /// The caller must own both words, and gives them up.
    pub(super) unsafe extern "C" fn wake(&mut self, waiting: Word, word: Word) {
        if word.tag() == waiting.tag() {
            return self.leave_stuck([waiting, word]);
        }
        // SAFETY: the node is ours, and so is the pair that it holds.
        unsafe {
            let stint = Stint::of(self.team.plans, waiting);
            let [owner, facing, hole]: [Word; WAITING_WORDS] = *waiting.field(0).cast();
            self.allocator.free(WAITING_WORDS, waiting.address());
            if let Some(stint) = stint {
                return self.resume(stint, word);
            }
            if hole == Word::EMPTY {
                return self.dissolve(word, owner);
            }
            *std::ptr::with_exposed_provenance_mut(hole.0 as usize) = word;
            self.pairs.push([owner, facing]);
        }
    }

    fn fail(&mut self, error: Diagnostic) {
        self.team.stop(Reason::Failed(error.into()));
        self.fuel.exhaust();
    }

    /// Gives up to `link` the words that are to be connected.
    ///
    /// # Safety
    ///
    /// The operands must be words that this worker owns, one for each free port of the template.
    pub(super) unsafe fn copy(
        &mut self,
        template: &Template,
        results: &[Option<Number>],
        link: impl Fn(&mut Self, [Word; 2]),
    ) {
        let (plans, mut operands) = (self.team.plans, std::mem::take(&mut self.operands));
        let (first_node, mut numbers) = (operands.len(), template.numbers.iter());
        operands.extend(template.nodes.iter().map(|&tag| {
            match plans.is_number(tag).then(|| results[numbers.next()?.index()]) {
                Some(number) => Word::of_number(number.unwrap_or_default()),
                None => self.new_node(tag, plans.kind(tag).arity()),
            }
        }));
        operands.extend((0..template.wire_count).map(|_| self.new_wire()));
        self.fuel.node_change += template.nodes.len() as i64;

        let mut fields = template.fields.iter();
        for node in &operands[first_node..][..template.nodes.len()] {
            for (field, &operand) in (0..plans.kind(node.tag()).arity()).zip(&mut fields) {
                // SAFETY: the node is new and has this field.
                unsafe { *node.field(field) = operands[operand as usize] };
            }
        }
        for ends in &template.links {
            link(self, ends.map(|end| operands[end as usize]));
        }
        self.operands = operands;
    }
}
