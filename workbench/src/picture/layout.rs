//! Gives the trees and wires of a net their places.
//!
//! Every loose end has a column of its own, so it can drop to the wires underneath without
//! meeting a node.

use std::collections::BTreeMap;

use inet_core::{End, NodeId};

use super::arrange::{Arch, Forest};
use super::routing::{CHANNEL_SPACING, Row, stacked};
use super::scene::{LABEL_HEIGHT, NODE_HEIGHT, Point, Role, Scene, Shape, TIP_HEIGHT, text_width};
use super::{Panel, Picture};

const GAP: f32 = 14.0;
const PORT_SPACING: f32 = 18.0;
const ARCH_GAP: f32 = 20.0;
const COMPONENT_GAP: f32 = 44.0;
const NARROWEST_PAGE: f32 = 700.0;
/// No net is laid out wider than this many times its height.
const WIDEST_SHAPE: f32 = 4.0;

/// A subtree, and where its root is across it.
#[derive(Default)]
struct Tree {
    row: Row,
    anchor: f32,
}

struct Layout<'a> {
    picture: &'a Picture<'a>,
    panel: &'a Panel,
    forest: Forest<'a>,
    /// What each level of a tree gets beyond its usual height.
    stretch: f32,
}

/// The corners of boxes that fill rows of a pleasant width.
pub(super) fn packed(sizes: &[Point], gap: Point) -> Vec<Point> {
    let area: f32 = sizes.iter().map(|size| (size.x + gap.x) * (size.y + gap.y)).sum();
    let page_width =
        sizes.iter().map(|size| size.x).fold(NARROWEST_PAGE.max(1.5 * area.sqrt()), f32::max);
    let (mut next, mut bottom) = (Point { x: 0.0, y: 0.0 }, 0.0_f32);
    let corner = |size: &Point| {
        if next.x > 0.0 && next.x + size.x > page_width {
            next = Point { x: 0.0, y: bottom + gap.y };
        }
        let corner = next;
        (next.x, bottom) = (next.x + size.x + gap.x, bottom.max(next.y + size.y));
        corner
    };
    sizes.iter().map(corner).collect()
}

/// A net that is too wide is first broken into rows, and then its trees are drawn taller.
pub(super) fn layout(picture: &Picture, panel: &Panel) -> Scene {
    let mut layout = Layout { picture, panel, forest: Forest::new(panel), stretch: 0.0 };
    let components = layout.forest.components(picture.program);
    loop {
        let scenes: Vec<Scene> = components.iter().map(|arches| layout.component(arches)).collect();
        let sizes: Vec<Point> =
            scenes.iter().map(|scene| Point { x: scene.width, y: scene.height }).collect();
        let mut page = Scene::default();
        for (scene, corner) in
            scenes.into_iter().zip(packed(&sizes, Point { x: COMPONENT_GAP, y: COMPONENT_GAP }))
        {
            page.place(scene, corner.x, corner.y);
        }
        let least_height = page.width / WIDEST_SHAPE;
        if page.height >= least_height || layout.stretch >= least_height / 2.0 {
            page.height = page.height.max(least_height);
            return page;
        }
        layout.stretch = 1.5 * layout.stretch + GAP;
    }
}

/// All sides have one size, and their free ports at the same places in a row at the bottom.
pub(super) fn sides_of_rule(picture: &Picture, panels: &[Panel]) -> Vec<Scene> {
    let body = |panel| {
        let layout = Layout { picture, panel, forest: Forest::new(panel), stretch: 0.0 };
        let arches = layout.forest.components(picture.program).concat();
        let mut row = side_by_side(arches.into_iter().map(|arch| layout.arch(arch)));
        (row.route(false), row.scene)
    };
    let (bodies, labels): (Vec<_>, _) = (panels.iter().map(body).collect(), &panels[0].labels);
    let widths: Vec<f32> =
        labels.iter().map(|label| (text_width(label) + GAP).max(2.0 * PORT_SPACING)).collect();
    let width = bodies.iter().map(|(_, scene)| scene.width).fold(widths.iter().sum(), f32::max);
    let floor = bodies.iter().map(|(_, scene)| scene.height).fold(0.0, f32::max);
    let slack = (width - widths.iter().sum::<f32>()) / widths.len().max(1) as f32;
    let bottom = floor + 2.0 * GAP + CHANNEL_SPACING * labels.len().min(6) as f32;
    let place = |free: usize| Point {
        x: widths[..free].iter().sum::<f32>() + widths[free] / 2.0 + slack * (free as f32 + 0.5),
        y: bottom,
    };

    let side = |(panel, (ends, body)): (&Panel, (Vec<_>, Scene))| {
        let height = if labels.is_empty() { floor } else { bottom + LABEL_HEIGHT };
        let (mut scene, x, y) = (
            Scene { shapes: Vec::new(), width, height },
            (width - body.width) / 2.0,
            floor - body.height,
        );
        scene.place(body, x, y);
        for (wire, Point { x: own_x, y: own_y }, _) in ends {
            let End::Free(free) = panel.net.ends(wire)[0] else { continue };
            let [from, turn] = [own_y + y, floor].map(|y| Point { x: own_x + x, y });
            scene.shapes.extend([
                Shape::Branch { from, to: turn },
                Shape::Branch { from: turn, to: place(free) },
            ]);
        }
        let mut bare: Vec<_> = (0..labels.len())
            .filter_map(|free| match panel.net.across(End::Free(free)) {
                End::Free(other) if free < other => Some((other - free, free)),
                _ => None,
            })
            .collect();
        bare.sort_unstable();
        for (position, (distance, free)) in bare.into_iter().enumerate() {
            let level = (bottom - 2.0 * GAP - 1.5 * CHANNEL_SPACING * position as f32).max(0.0);
            scene.shapes.push(Shape::bridge(
                place(free),
                place(free + distance),
                level,
                Role::Plain,
            ));
        }
        scene.shapes.extend((0..labels.len()).map(|free| Shape::Label {
            free,
            top: place(free),
            width: widths[free],
        }));
        scene
    };
    panels.iter().zip(bodies).map(side).collect()
}

fn side_by_side(arches: impl IntoIterator<Item = Row>) -> Row {
    let mut all = Row::default();
    for arch in arches {
        let x = if all.scene.shapes.is_empty() { 0.0 } else { all.scene.width + ARCH_GAP };
        all.place(arch, x, 0.0);
    }
    all
}

impl Layout<'_> {
    fn component(&self, arches: &[Arch]) -> Scene {
        let arches: Vec<Row> = arches.iter().map(|&arch| self.arch(arch)).collect();
        let width: f32 = arches.iter().map(|own| own.scene.width + ARCH_GAP).sum();
        let height = arches.iter().map(|own| own.scene.height).fold(0.0, f32::max) + COMPONENT_GAP;
        let is_too_wide = width > NARROWEST_PAGE.max(WIDEST_SHAPE * height);
        let row_width = if is_too_wide { (2.0 * width * height).sqrt() } else { f32::INFINITY };
        let (mut rows, mut filled) = (Vec::<Vec<Row>>::new(), 0.0);
        for arch in arches {
            filled += arch.scene.width + ARCH_GAP;
            match rows.last_mut().filter(|_| filled <= row_width) {
                Some(row) => row.push(arch),
                None => {
                    filled = arch.scene.width + ARCH_GAP;
                    rows.push(vec![arch]);
                }
            }
        }
        stacked(rows.into_iter().map(side_by_side).collect())
    }

    fn arch(&self, arch: Arch) -> Row {
        let (mut all, is_pinned) = (Row::default(), self.panel.side.is_some());
        let top = if is_pinned { 0.0 } else { LABEL_HEIGHT } + 2.0 * GAP;
        if let [End::Free(free), End::Port(root, 0)] | [End::Port(root, 0), End::Free(free)] = arch
            && !is_pinned
        {
            let (tree, width) = (self.tree(root), self.label_width(free));
            let x = tree.anchor.max(width / 2.0);
            let wire =
                Shape::Branch { from: Point { x, y: LABEL_HEIGHT }, to: Point { x, y: top } };
            all.scene.shapes.extend([Shape::Label { free, top: Point { x, y: 0.0 }, width }, wire]);
            all.place(tree.row, x - tree.anchor, top);
            all.scene.width = all.scene.width.max(x + width / 2.0);
            return all;
        }
        let [from, to] = arch.map(|end| {
            let tree = end.principal().map_or_else(|| self.leaf(end), |root| self.tree(root));
            let x = if all.scene.width > 0.0 { all.scene.width + ARCH_GAP / 2.0 } else { 0.0 };
            all.place(tree.row, x, top);
            Point { x: x + tree.anchor, y: top }
        });
        all.scene.shapes.push(Shape::bridge(
            from,
            to,
            top - TIP_HEIGHT - GAP,
            self.panel.role(arch),
        ));
        all
    }

    fn label_width(&self, free: usize) -> f32 {
        text_width(&self.panel.labels[free]) + GAP
    }

    /// A wire that goes down to `far`: a name if that is a result, or else a loose end.
    fn leaf(&self, far: End) -> Tree {
        let result =
            if let (End::Free(free), None) = (far, self.panel.side) { Some(free) } else { None };
        let width = result.map_or(PORT_SPACING, |free| self.label_width(free));
        let top = Point { x: width / 2.0, y: 0.0 };
        let (shapes, height, loose) = match result {
            Some(free) => (vec![Shape::Label { free, top, width }], LABEL_HEIGHT, Vec::new()),
            None => (Vec::new(), 0.0, vec![(self.panel.net.wire(far), top)]),
        };
        Tree { row: Row { scene: Scene { shapes, width, height }, loose }, anchor: top.x }
    }

    fn tree(&self, root: NodeId) -> Tree {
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
            done.insert(node, self.parent(node, children));
        }
        done.remove(&root).unwrap_or_default()
    }

    fn parent(&self, node: NodeId, children: Vec<Tree>) -> Tree {
        let arity = children.len() as f32;
        let slant = if self.picture.style.has_triangles && arity > 0.0 { 1.7 } else { 1.0 };
        let width = (slant * text_width(&self.panel.cells[node.index()].name) + slant * GAP)
            .max(NODE_HEIGHT)
            .max(arity * PORT_SPACING + 6.0);

        let (mut lefts, mut right) = (Vec::new(), 0.0);
        for child in &children {
            lefts.push(right);
            right += child.row.scene.width;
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
        let drop = NODE_HEIGHT
            + TIP_HEIGHT
            + GAP
            + self.stretch
            + ((spread - half_row - 40.0) / 4.0).clamp(0.0, 40.0);

        let mut tree = Tree { anchor: shift + middle, ..Tree::default() };
        for (index, child) in children.into_iter().enumerate() {
            let along = if arity > 1.0 { 2.0 * index as f32 / (arity - 1.0) - 1.0 } else { 0.0 };
            let from = Point { x: tree.anchor + along * half_row, y: NODE_HEIGHT };
            tree.row
                .scene
                .shapes
                .push(Shape::Branch { from, to: Point { x: shift + anchors[index], y: drop } });
            tree.row.place(child.row, shift + lefts[index], drop);
        }
        tree.row.scene.shapes.push(Shape::Node {
            node,
            top: Point { x: tree.anchor, y: 0.0 },
            width,
        });
        tree.row.scene.width = tree.row.scene.width.max(tree.anchor + (width + GAP) / 2.0);
        tree.row.scene.height = tree.row.scene.height.max(NODE_HEIGHT);
        tree
    }
}
