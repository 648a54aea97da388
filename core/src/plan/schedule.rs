//! Orders a rule's body into instructions.
//!
//! Each end of a wire either *gives* a word (a field of the pair, a built node, a call's output)
//! or *takes* one (a field of a built node, an argument, an output of the rule). A giver that
//! faces a taker is just a value. Two givers are linked, and two takers share a new wire, as do a
//! giver and a taker that wait for each other. Bodies are small, so this may recurse.

use super::{Argument, Mark, Op, Place, Plan, Plans, Tag, Value, tail};
use crate::{End, ExpressionId, Hand, Net, NodeId, PairPort, Program, Rule};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Started,
    Done,
}

struct Scheduler<'a> {
    plans: &'a Plans,
    body: &'a Net,
    facing: Tag,
    /// For each free port, its value and whether that is a place rather than a word.
    exposed: Vec<(Value, bool)>,
    is_call: Vec<bool>,
    progress: Vec<Progress>,
    /// For each wire, the cell that stands in for it.
    cells: Vec<Option<Value>>,
    /// For each call that is done, its outputs by port.
    outputs: Vec<Vec<Option<Value>>>,
    numbers: Vec<(Value, ExpressionId)>,
    ops: Vec<Op>,
    value_count: usize,
}

/// The rule has the facing node on its left, and `body` has the interface of its bodies.
pub(super) fn plan(
    plans: &Plans,
    program: &Program,
    rule: &Rule,
    body: &Net,
    interactions: u32,
) -> Plan {
    let (owner, facing) = (plans.tag(rule.right), plans.tag(rule.left));
    let parameters = &plans.kind(owner).is_output;
    let mut scheduler = Scheduler {
        plans,
        body,
        facing,
        exposed: Vec::new(),
        is_call: vec![false; body.node_count()],
        progress: vec![Progress::Waiting; body.node_count()],
        cells: vec![None; body.wire_count()],
        outputs: vec![Vec::new(); body.node_count()],
        numbers: Vec::new(),
        ops: Vec::new(),
        value_count: parameters.len(),
    };
    for PairPort { hand, port } in (0..body.free_count()).map(|free| rule.pair_port(program, free))
    {
        let exposed = match hand {
            Hand::Right => (Value::new(port - 1), parameters[port - 1]),
            Hand::Left => {
                let to = scheduler.value();
                scheduler.ops.push(Op::Load { to, field: port - 1 });
                (to, false)
            }
        };
        scheduler.exposed.push(exposed);
    }
    scheduler.choose_calls();
    scheduler.emit_all(owner);

    let Scheduler { numbers, mut ops, value_count, .. } = scheduler;
    tail::hoist_over_last_call(&mut ops);
    let node_change = body.node_count() as i32 - 2 - rule.value_ports().count() as i32;
    let expressions = body.expressions().clone();
    Plan { expressions, numbers, ops, value_count, interactions, node_change }
}

impl Scheduler<'_> {
    fn value(&mut self) -> Value {
        self.value_count += 1;
        Value::new(self.value_count - 1)
    }

    fn tag(&self, node: NodeId) -> Tag {
        self.plans.tag(self.body.symbol(node))
    }

    fn gives(&self, end: End) -> bool {
        match end {
            End::Free(free) => !self.exposed[free].1,
            End::Port(node, 0) => !self.is_call[node.index()],
            End::Port(node, port) => {
                self.is_call[node.index()] && self.plans.kind(self.tag(node)).is_output[port - 1]
            }
        }
    }

    /// A function is called if something gives a word to its principal port.
    fn choose_calls(&mut self) {
        let is_due = |this: &Self, node: NodeId| {
            let far = this.body.across(End::Port(node, 0));
            let is_outranked =
                far.principal().is_some_and(|other| this.tag(other) > this.tag(node));
            let is_function = this.plans.kind(this.tag(node)).is_called;
            is_function && !this.is_call[node.index()] && this.gives(far) && !is_outranked
        };
        while let Some(node) = self.body.nodes().find(|&node| is_due(self, node)) {
            self.is_call[node.index()] = true;
        }
    }

    fn emit_all(&mut self, owner: Tag) {
        let body = self.body;
        for ends in body.wires().map(|wire| body.ends(wire)) {
            if ends.iter().all(|&end| self.gives(end)) {
                let [a, b] = ends.map(|end| self.given(end));
                self.ops.push(Op::Link(a, b));
            }
        }
        // Erasers go first, to free memory. The last call can become a jump, which pays most when
        // it closes a loop.
        let mut calls: Vec<NodeId> =
            body.nodes().filter(|node| self.is_call[node.index()]).collect();
        calls.sort_by_key(|&node| {
            (self.plans.kind(self.tag(node)).is_output.contains(&true), self.tag(node) == owner)
        });
        calls.into_iter().for_each(|node| self.call(node));

        for free in 0..body.free_count() {
            if let (parameter, true) = self.exposed[free] {
                let word = self.taken(End::Free(free));
                self.ops.push(Op::Output { parameter, word });
            }
        }
        // Nothing asked for the nodes that are left: they hang from a vicious circle.
        for node in body.nodes() {
            if self.progress[node.index()] == Progress::Waiting {
                let cell = self.cell(End::Port(node, 0));
                let word = self.build(node);
                self.ops.push(Op::Link(cell, word));
            }
        }
    }

    fn cell(&mut self, end: End) -> Value {
        let wire = self.body.wire(end).index();
        self.cells[wire].unwrap_or_else(|| {
            let to = self.value();
            self.ops.push(Op::Wire { to });
            *self.cells[wire].insert(to)
        })
    }

    fn taken(&mut self, end: End) -> Value {
        let far = self.body.across(end);
        let is_pending =
            matches!(far, End::Port(node, _) if self.progress[node.index()] == Progress::Started);
        if !self.gives(far) || is_pending || self.cells[self.body.wire(end).index()].is_some() {
            return self.cell(end);
        }
        self.given(far)
    }

    fn given(&mut self, end: End) -> Value {
        match end {
            End::Free(free) => self.exposed[free].0,
            End::Port(node, 0) => self.build(node),
            End::Port(node, port) => {
                self.call(node);
                self.outputs[node.index()][port - 1].expect("a giving port of a call is an output")
            }
        }
    }

    fn build(&mut self, node: NodeId) -> Value {
        self.progress[node.index()] = Progress::Started;
        let ports = 1..self.body.ports(node).len();
        let fields = ports.map(|port| Some(self.taken(End::Port(node, port)))).collect();
        let to = self.value();
        match self.body.expression(node) {
            Some(expression) => self.numbers.push((to, expression)),
            None => {
                let tag = self.tag(node);
                let mark = if tag == self.facing { Mark::Facing } else { Mark::Known(tag) };
                self.ops.push(Op::Build { to, mark, fields })
            }
        }
        self.progress[node.index()] = Progress::Done;
        to
    }

    fn call(&mut self, node: NodeId) {
        if self.progress[node.index()] != Progress::Waiting {
            return;
        }
        self.progress[node.index()] = Progress::Started;
        let (tag, facing) = (self.tag(node), self.taken(End::Port(node, 0)));
        let mut arguments = Vec::new();
        for (port, &is_output) in (1..).zip(&self.plans.kind(tag).is_output) {
            let output = is_output.then(|| self.value());
            self.outputs[node.index()].push(output);
            arguments.push(match output {
                Some(value) => Argument::Place(Place::Local(value)),
                None => Argument::Word(self.taken(End::Port(node, port))),
            });
        }
        self.ops.push(Op::Call { tag, facing, arguments });
        self.progress[node.index()] = Progress::Done;

        for (wire, output) in self.body.ports(node)[1..].iter().zip(&self.outputs[node.index()]) {
            if let (Some(cell), Some(output)) = (self.cells[wire.index()], *output) {
                self.ops.push(Op::Link(output, cell));
            }
        }
    }
}
