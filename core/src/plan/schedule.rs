//! Orders a rule's body into instructions.
//!
//! Each end of a wire either *gives* a word (a field of the pair, a built node, a call's output)
//! or *takes* one (a field of a built node, an argument, an output of the rule). A giver that
//! faces a taker is just a value. Two givers are linked, and two takers share a new wire, as do a
//! giver and a taker that wait for each other. Bodies are small, so this may recurse.

use super::{Argument, Calls, Mark, Op, Plan, Plans, Tag, Value};
use crate::{End, ExpressionId, Hand, Net, NodeId, PairPort, Program, Rule};

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    /// It still waits, but the calls that should precede it have been started.
    Due,
    Started,
    Done,
}

struct Scheduler<'a> {
    plans: &'a Plans,
    body: &'a Net,
    facing: Tag,
    /// For each free port, its word or its place.
    exposed: Vec<Value>,
    calls: Calls<'a>,
    progress: Vec<Progress>,
    /// For each wire, the cell that stands in for it.
    cells: Vec<Option<Value>>,
    /// For each call that is done, its outputs by port.
    outputs: Vec<Vec<Option<Value>>>,
    numbers: Vec<(Value, ExpressionId)>,
    ops: Vec<Op>,
    value_count: usize,
}

/// The rule has the facing node on its left, and the body of the `calls` has the interface of its bodies.
pub(super) fn plan(
    plans: &Plans,
    program: &Program,
    rule: &Rule,
    calls: Calls,
    interactions: u32,
) -> Plan {
    let (body, facing) = (calls.body, plans.tag(rule.left));
    let mut scheduler = Scheduler {
        plans,
        body,
        facing,
        exposed: Vec::new(),
        calls,
        progress: vec![Progress::Waiting; body.node_count()],
        cells: vec![None; body.wire_count()],
        outputs: vec![Vec::new(); body.node_count()],
        numbers: Vec::new(),
        ops: Vec::new(),
        value_count: program[rule.right].arity(),
    };
    for PairPort { hand, port } in (0..body.free_count()).map(|free| rule.pair_port(program, free))
    {
        let exposed = match hand {
            Hand::Right => Value::new(port - 1),
            Hand::Left => {
                let to = scheduler.value();
                scheduler.ops.push(Op::Load { to, field: port - 1 });
                to
            }
        };
        scheduler.exposed.push(exposed);
    }
    scheduler.emit_all();

    let Scheduler { numbers, ops, value_count, .. } = scheduler;
    let node_change = body.node_count() as i32 - 2 - rule.value_ports().count() as i32;
    let expressions = body.expressions().clone();
    Plan { expressions, numbers, ops, value_count, interactions, node_change }
}

impl Scheduler<'_> {
    fn value(&mut self) -> Value {
        self.value_count += 1;
        Value::new(self.value_count - 1)
    }

    fn gives(&self, end: End) -> bool {
        self.calls.gives(self.plans, end)
    }

    fn emit_all(&mut self) {
        let body = self.body;
        for ends in body.wires().map(|wire| body.ends(wire)) {
            if ends.iter().all(|&end| self.gives(end)) {
                let [a, b] = ends.map(|end| self.given(end));
                self.ops.push(Op::Link(a, b));
            }
        }
        // Erasers go first, to free memory. The last call can become a jump, which pays most when
        // it closes a loop. Of two calls that wait for each other, the later gets the wire, and a view can
        // just pass that on. A copier waits until it is needed, so that each of a chain can lend.
        let mut calls: Vec<(NodeId, Tag)> =
            body.nodes().filter_map(|node| Some((node, self.calls.callee(node)?))).collect();
        calls.sort_by_key(|&(_, tag)| {
            let kind = self.plans.kind(tag);
            let closes_loop = tag == self.calls.owner || self.plans.is_open_fold(tag);
            (
                kind.is_output.contains(&true),
                closes_loop,
                kind.viewed.is_some(),
                kind.has_copiers_ports(),
            )
        });
        calls.into_iter().for_each(|(node, _)| self.call(node));

        let kept = self.plans.kind(self.calls.owner).kept.map(Value::new);
        let mut frees = Vec::from_iter(0..body.free_count());
        frees.sort_by_key(|&free| Some(self.exposed[free]) != kept);
        for free in frees {
            if !self.gives(End::Free(free)) {
                let word = self.taken(End::Free(free));
                self.ops.push(Op::Output { parameter: self.exposed[free], word });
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
            End::Free(free) => self.exposed[free],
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
                let tag = self.plans.tag(self.body.symbol(node));
                let mark = if tag == self.facing { Mark::Facing } else { Mark::Known(tag) };
                self.ops.push(Op::Build { to, mark, fields })
            }
        }
        self.progress[node.index()] = Progress::Done;
        to
    }

    fn is_copier(&self, node: NodeId) -> bool {
        self.calls.callee(node).is_some_and(|tag| self.plans.kind(tag).is_copier())
    }

    /// The copiers of the other inputs of the calls that this one's outputs face.
    ///
    /// They go first. If all are put off, it then wakes those calls only when their inputs are whole. Otherwise a
    /// search would copy a hole into each of its branches.
    fn copiers_before(&self, copier: NodeId) -> Vec<NodeId> {
        let neighbours = |node| {
            (1..self.body.ports(node).len())
                .map(move |port| self.body.across(End::Port(node, port)))
        };
        let faced = neighbours(copier).filter(|&end| !self.gives(end)).filter_map(End::principal);
        let (mut pending, mut copiers) = (Vec::from_iter(faced), Vec::new());
        while let Some(node) = pending.pop() {
            for end in neighbours(node).filter(|&end| self.gives(end)) {
                match end {
                    End::Port(data, 0) => pending.push(data),
                    End::Port(other, _) if other != copier && self.is_copier(other) => {
                        copiers.push(other)
                    }
                    _ => {}
                }
            }
        }
        copiers
    }

    fn call(&mut self, node: NodeId) {
        if self.progress[node.index()] == Progress::Waiting && self.is_copier(node) {
            self.progress[node.index()] = Progress::Due;
            self.copiers_before(node).into_iter().for_each(|other| self.call(other));
        }
        if !matches!(self.progress[node.index()], Progress::Waiting | Progress::Due) {
            return;
        }
        self.progress[node.index()] = Progress::Started;
        let tag = self.calls.callee(node).expect("the node is called");
        let facing = self.taken(End::Port(node, 0));
        let mut arguments = Vec::new();
        for (port, &is_output) in (1..).zip(&self.plans.kind(tag).is_output) {
            let output = is_output.then(|| self.value());
            self.outputs[node.index()].push(output);
            arguments.push(match output {
                Some(value) => Argument::local(value),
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
