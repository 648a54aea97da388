//! Chooses the nodes of a rule's body that are called rather than built.

use rustc_hash::FxHashMap;

use super::{Plans, Tag, Views};
use crate::{End, Hand, Net, NodeId, PairPort, Program, Rule};

pub(super) struct Calls<'a> {
    pub(super) body: &'a Net,
    /// The routine that the body is in.
    pub(super) owner: Tag,
    /// By node.
    callees: Vec<Option<Tag>>,
    /// For each free port, whether it is an output of the routine.
    is_output: Vec<bool>,
    open_views: FxHashMap<NodeId, Tag>,
}

impl<'a> Calls<'a> {
    /// A function is called if something gives a word to its principal port, and then so is data by a view.
    pub(super) fn choose(
        plans: &mut Plans,
        views: &Views,
        program: &Program,
        owner: Tag,
        rule: &Rule,
        body: &'a Net,
    ) -> Self {
        let is_output = |free| {
            let PairPort { hand, port } = rule.pair_port(program, free);
            hand == Hand::Right && plans.kind(owner).is_output[port - 1]
        };
        let is_output = (0..body.free_count()).map(is_output).collect();
        let (callees, open_views) = (vec![None; body.node_count()], plans.open_calls(owner, body));
        let mut calls = Self { body, owner, callees, is_output, open_views };
        while let Some((node, callee)) = (body.nodes())
            .find_map(|node| Some((node, calls.function(plans, node)?)))
            .or_else(|| body.nodes().find_map(|node| Some((node, calls.view(plans, views, node)?))))
        {
            calls.callees[node.index()] = Some(callee);
        }
        calls
    }

    pub(super) fn callee(&self, node: NodeId) -> Option<Tag> {
        self.callees[node.index()]
    }

    /// Whether an end gives a word, rather than takes one.
    pub(super) fn gives(&self, plans: &Plans, end: End) -> bool {
        match end {
            End::Free(free) => !self.is_output[free],
            End::Port(node, 0) => self.callee(node).is_none(),
            End::Port(node, port) => {
                self.callee(node).is_some_and(|callee| plans.kind(callee).is_output[port - 1])
            }
        }
    }

    /// The tag of a node that is not called yet, but is given a word. Of two nodes the greater is called.
    fn due(&self, plans: &Plans, node: NodeId) -> Option<Tag> {
        let tag = |node| plans.tag(self.body.symbol(node));
        let far = self.body.across(End::Port(node, 0));
        let is_outranked = far.principal().is_some_and(|other| tag(other) > tag(node));
        (self.callee(node).is_none() && self.gives(plans, far) && !is_outranked).then(|| tag(node))
    }

    fn function(&self, plans: &Plans, node: NodeId) -> Option<Tag> {
        let tag = self.due(plans, node).filter(|&tag| plans.kind(tag).is_called)?;
        Some(*self.open_views.get(&node).unwrap_or(&tag))
    }

    /// Its outputs are the ports whose neighbours will take a word, once every function is called.
    fn view(&self, plans: &mut Plans, views: &Views, node: NodeId) -> Option<Tag> {
        let tag = self.due(plans, node)?;
        let is_output = |port| match self.body.across(End::Port(node, port)) {
            End::Port(other, port)
                if let kind = plans.kind(plans.tag(self.body.symbol(other)))
                    && kind.is_called =>
            {
                port == 0 || !kind.is_output[port - 1]
            }
            far => !self.gives(plans, far),
        };
        let is_output = (1..self.body.ports(node).len()).map(is_output).collect();
        views.of(plans, tag, is_output)
    }
}
