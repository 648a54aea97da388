//! Joins the loose ends of trees.

use std::collections::BTreeMap;

use inet_core::WireId;

use super::scene::{LABEL_HEIGHT, NODE_HEIGHT, Point, Role, Scene, Shape};

pub(super) const CHANNEL_SPACING: f32 = 12.0;
const ROW_GAP: f32 = 16.0;

/// Trees side by side, and the ends in them that wait for a wire underneath.
#[derive(Default)]
pub(super) struct Row {
    pub(super) scene: Scene,
    pub(super) loose: Vec<(WireId, Point)>,
}

impl Row {
    pub(super) fn place(&mut self, other: Row, x: f32, y: f32) {
        self.scene.place(other.scene, x, y);
        self.loose.extend(
            other.loose.into_iter().map(|(wire, at)| (wire, Point { x: at.x + x, y: at.y + y })),
        );
    }

    /// Joins ends underneath, short wires first, each just below all that it passes. Gives the ends
    /// that have no partner here, each with the level at which it can leave to the right.
    pub(super) fn route(&mut self, leaves_row: bool) -> Vec<(WireId, Point, f32)> {
        let extent = |shape: &Shape| match *shape {
            Shape::Node { top, width, .. } => {
                Some((top.x - width / 2.0, top.x + width / 2.0, top.y + NODE_HEIGHT))
            }
            Shape::Label { top, width, .. } => {
                Some((top.x - width / 2.0, top.x + width / 2.0, top.y + LABEL_HEIGHT))
            }
            Shape::Branch { from, to } => {
                Some((from.x.min(to.x), from.x.max(to.x), to.y - CHANNEL_SPACING / 2.0))
            }
            Shape::Wire { .. } => None,
        };
        let mut obstacles: Vec<(f32, f32, f32)> =
            self.scene.shapes.iter().filter_map(extent).collect();
        let mut ends: BTreeMap<WireId, Vec<Point>> = BTreeMap::new();
        self.loose.drain(..).for_each(|(wire, at)| ends.entry(wire).or_default().push(at));
        let right = |ends: &[Point]| {
            ends.get(1).map_or(2.0 * self.scene.width + ends[0].x / 2.0, |own| own.x)
        };
        let mut wires: Vec<_> =
            ends.into_iter().map(|(wire, ends)| (wire, right(&ends), ends)).collect();
        wires.sort_by(|a, b| (a.1 - a.2[0].x).total_cmp(&(b.1 - b.2[0].x)));

        let mut unmatched = Vec::new();
        for (wire, right, ends) in wires {
            let (from, lowest) = (ends[0], ends[0].y.max(ends[ends.len() - 1].y));
            if ends.len() == 1 && !leaves_row {
                unmatched.push((wire, from, from.y));
                continue;
            }
            let passed =
                obstacles.iter().filter(|(start, end, _)| *start <= right && from.x <= *end);
            let level = passed.map(|&(.., bottom)| bottom).fold(lowest, f32::max) + CHANNEL_SPACING;
            obstacles.push((from.x, right, level));
            self.scene.height = self.scene.height.max(level);
            match ends.get(1) {
                Some(&to) => self.scene.shapes.push(Shape::bridge(from, to, level, Role::Plain)),
                None => unmatched.push((wire, from, level)),
            }
        }
        unmatched
    }
}

/// Puts rows below each other. A wire between two of them goes round their right ends.
pub(super) fn stacked(rows: Vec<Row>) -> Scene {
    let (mut all, mut waiting, mut crossings) = (Scene::default(), BTreeMap::new(), Vec::new());
    for mut row in rows {
        let y = if all.shapes.is_empty() { 0.0 } else { all.height + ROW_GAP };
        for (wire, at, level) in row.route(true) {
            let end = (Point { x: at.x, y: at.y + y }, level + y);
            crossings.extend(waiting.insert(wire, end).map(|first| [first, end]));
        }
        all.place(row.scene, 0.0, y);
    }
    crossings.sort_by(|a, b| (a[1].1 - a[0].1).total_cmp(&(b[1].1 - b[0].1)));
    let (edge, mut channels) = (all.width, Vec::<(f32, f32, f32)>::new());
    for [(from, top), (to, bottom)] in crossings {
        let beside = channels.iter().filter(|(start, end, _)| *start <= bottom && top <= *end);
        let x = beside.map(|&(.., x)| x).fold(edge, f32::max) + CHANNEL_SPACING;
        channels.push((top, bottom, x));
        let corners =
            [(from.x, top), (x, top), (x, bottom), (to.x, bottom)].map(|(x, y)| Point { x, y });
        all.shapes.push(Shape::Wire {
            points: [&[from], &corners[..], &[to]].concat(),
            role: Role::Plain,
        });
        all.width = all.width.max(x);
    }
    all
}
