//! Gives the trees and wires of a net their places.
//!
//! Every loose end has a column of its own, so it can drop to the wires underneath without
//! meeting a node.

use std::collections::BTreeMap;

use inet_core::{End, NodeId, WireId};

use super::arrange::{Arch, Forest};
use super::scene::{LABEL_HEIGHT, NODE_HEIGHT, Point, Role, Scene, Shape, TIP_HEIGHT, text_width};
use super::{Panel, Picture};

const GAP: f32 = 14.0;
const PORT_SPACING: f32 = 18.0;
const CHANNEL_SPACING: f32 = 12.0;
const ARCH_GAP: f32 = 20.0;
const COMPONENT_GAP: f32 = 44.0;
const NARROWEST_PAGE: f32 = 900.0;

/// A subtree, where its root is across it, and the ends in it that wait for a wire underneath.
#[derive(Default)]
struct Tree {
    scene: Scene,
    anchor: f32,
    loose: Vec<(WireId, Point)>,
}

impl Tree {
    fn place(&mut self, other: Tree, x: f32, y: f32) {
        self.scene.place(other.scene, x, y);
        self.loose.extend(
            other.loose.into_iter().map(|(wire, at)| (wire, Point { x: at.x + x, y: at.y + y })),
        );
    }
}

struct Layout<'a> {
    picture: &'a Picture<'a>,
    panel: &'a Panel,
    forest: Forest<'a>,
}

pub(super) fn layout(picture: &Picture, panel: &Panel) -> Scene {
    let layout = Layout { picture, panel, forest: Forest::new(&panel.net) };
    let components: Vec<Scene> = layout
        .forest
        .components(picture.program, panel.is_head)
        .iter()
        .map(|arches| layout.component(arches))
        .collect();
    let area: f32 = components
        .iter()
        .map(|scene| (scene.width + COMPONENT_GAP) * (scene.height + COMPONENT_GAP))
        .sum();
    let page_width = components
        .iter()
        .map(|scene| scene.width)
        .fold(NARROWEST_PAGE.max(1.6 * area.sqrt()), f32::max);

    let (mut page, mut x, mut y) = (Scene::default(), 0.0, 0.0);
    for scene in components {
        if x > 0.0 && x + scene.width > page_width {
            (x, y) = (0.0, page.height + COMPONENT_GAP);
        }
        let width = scene.width;
        page.place(scene, x, y);
        x += width + COMPONENT_GAP;
    }
    page
}

impl Layout<'_> {
    fn component(&self, arches: &[Arch]) -> Scene {
        let (mut all, mut x) = (Tree::default(), 0.0);
        let top = LABEL_HEIGHT + 2.0 * GAP;
        let label_top = |free, anchor| Shape::Label { free, top: Point { x: anchor, y: 0.0 } };
        for &arch in arches {
            let role = self.picture.role(self.panel, arch);
            if let [End::Free(free), End::Port(root, 0)] | [End::Port(root, 0), End::Free(free)] =
                arch
            {
                let (tree, half_label) = (self.tree(root, role), self.label_width(free) / 2.0);
                x += (half_label - tree.anchor).max(0.0);
                let (anchor, right) =
                    (x + tree.anchor, x + tree.scene.width.max(tree.anchor + half_label));
                let wire = Shape::Branch {
                    from: Point { x: anchor, y: LABEL_HEIGHT },
                    to: Point { x: anchor, y: top },
                };
                all.scene.shapes.extend([label_top(free, anchor), wire]);
                all.place(tree, x, top);
                (all.scene.width, x) = (right, right + ARCH_GAP);
                continue;
            }
            let [from, to] = arch.map(|end| {
                let tree =
                    end.principal().map_or_else(|| self.leaf(end), |root| self.tree(root, role));
                let anchor = Point { x: x + tree.anchor, y: top };
                all.place(tree, x, top);
                x = all.scene.width + ARCH_GAP / 2.0;
                anchor
            });
            x += ARCH_GAP / 2.0;
            all.scene.shapes.push(Shape::Bridge { from, to, level: top - TIP_HEIGHT - GAP, role });
        }
        self.route(all)
    }

    fn label_width(&self, free: usize) -> f32 {
        text_width(&self.panel.labels[free]) + GAP
    }

    /// A wire that goes down to `far`: a name if that is a free port, or else a loose end.
    fn leaf(&self, far: End) -> Tree {
        let width = if let End::Free(free) = far { self.label_width(free) } else { PORT_SPACING };
        let top = Point { x: width / 2.0, y: 0.0 };
        let (shapes, height, loose) = match far {
            End::Free(free) => (vec![Shape::Label { free, top }], LABEL_HEIGHT, Vec::new()),
            End::Port(..) => (Vec::new(), 0.0, vec![(self.panel.net.wire(far), top)]),
        };
        Tree { scene: Scene { shapes, width, height }, anchor: top.x, loose }
    }

    fn tree(&self, root: NodeId, role: Role) -> Tree {
        let net = &self.panel.net;
        let ports = |node| (1..net.ports(node).len()).map(move |port| End::Port(node, port));
        let (mut order, mut next) = (vec![root], 0);
        while let Some(&node) = order.get(next) {
            order.extend(ports(node).filter_map(|port| self.forest.child(port)));
            next += 1;
        }
        let mut done = BTreeMap::new();
        for node in order.into_iter().rev() {
            let below = |port| {
                let child = self.forest.child(port).and_then(|child| done.remove(&child));
                child.unwrap_or_else(|| self.leaf(net.across(port)))
            };
            let children = ports(node).map(below).collect();
            done.insert(
                node,
                self.parent(node, if node == root { role } else { Role::Plain }, children),
            );
        }
        done.remove(&root).unwrap_or_default()
    }

    fn parent(&self, node: NodeId, role: Role, children: Vec<Tree>) -> Tree {
        let arity = children.len() as f32;
        let width = (text_width(&self.panel.names[node.index()]) + GAP)
            .max(NODE_HEIGHT)
            .max(arity * PORT_SPACING + 6.0);

        let (mut lefts, mut right) = (Vec::new(), 0.0);
        for child in &children {
            lefts.push(right);
            right += child.scene.width;
        }
        let anchors: Vec<f32> =
            children.iter().zip(&lefts).map(|(child, left)| left + child.anchor).collect();
        let middle =
            anchors.first().zip(anchors.last()).map_or(0.0, |(first, last)| (first + last) / 2.0);
        let shift = ((width + GAP) / 2.0 - middle).max(0.0);
        // Ports spread as far as the wires below them do, so that most wires can go straight down.
        let spread = anchors.first().map_or(0.0, |first| middle - first);
        let half_row = spread.min(width / 2.0 - 12.0).max(0.0);
        // Only wires that go far sideways get more room, so that most levels line up.
        let drop =
            NODE_HEIGHT + TIP_HEIGHT + GAP + ((spread - half_row - 40.0) / 4.0).clamp(0.0, 40.0);

        let mut tree = Tree { anchor: shift + middle, ..Tree::default() };
        for (index, child) in children.into_iter().enumerate() {
            let along = if arity > 1.0 { 2.0 * index as f32 / (arity - 1.0) - 1.0 } else { 0.0 };
            let from = Point { x: tree.anchor + along * half_row, y: NODE_HEIGHT };
            tree.scene
                .shapes
                .push(Shape::Branch { from, to: Point { x: shift + anchors[index], y: drop } });
            tree.place(child, shift + lefts[index], drop);
        }
        tree.scene.shapes.push(Shape::Node {
            node,
            top: Point { x: tree.anchor, y: 0.0 },
            width,
            role,
        });
        tree.scene.width = tree.scene.width.max(tree.anchor + (width + GAP) / 2.0);
        tree.scene.height = tree.scene.height.max(NODE_HEIGHT);
        tree
    }

    /// Joins the loose ends underneath, short wires first, each just below all that it passes.
    fn route(&self, Tree { mut scene, loose, .. }: Tree) -> Scene {
        let extent = |shape: &Shape| match *shape {
            Shape::Node { top, width, .. } => {
                Some((top.x - width / 2.0, top.x + width / 2.0, top.y + NODE_HEIGHT))
            }
            Shape::Label { free, top } => {
                let half = self.label_width(free) / 2.0;
                Some((top.x - half, top.x + half, top.y + LABEL_HEIGHT))
            }
            Shape::Branch { from, to } => {
                Some((from.x.min(to.x), from.x.max(to.x), to.y - CHANNEL_SPACING / 2.0))
            }
            Shape::Bridge { .. } => None,
        };
        let mut obstacles: Vec<(f32, f32, f32)> = scene.shapes.iter().filter_map(extent).collect();
        let mut ends: BTreeMap<WireId, Vec<Point>> = BTreeMap::new();
        loose.into_iter().for_each(|(wire, at)| ends.entry(wire).or_default().push(at));
        let mut wires: Vec<(Point, Point)> =
            ends.into_values().map(|ends| (ends[0], ends[1])).collect();
        wires.sort_by(|a, b| (a.1.x - a.0.x).total_cmp(&(b.1.x - b.0.x)));

        for (from, to) in wires {
            let passed =
                obstacles.iter().filter(|(left, right, _)| *left <= to.x && from.x <= *right);
            let level = passed.map(|&(.., bottom)| bottom).fold(from.y.max(to.y), f32::max)
                + CHANNEL_SPACING;
            obstacles.push((from.x, to.x, level));
            scene.shapes.push(Shape::Bridge { from, to, level, role: Role::Plain });
            scene.height = scene.height.max(level);
        }
        scene
    }
}
