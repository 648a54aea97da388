//! Shapes in the plane, with y growing downwards.

use inet_core::NodeId;
use unicode_width::UnicodeWidthStr;

pub(super) const NODE_HEIGHT: f32 = 28.0;
pub(super) const LABEL_HEIGHT: f32 = 20.0;
/// The arrowhead on a principal port.
pub(super) const TIP_HEIGHT: f32 = 8.0;
pub(super) const FONT_SIZE: f32 = 14.0;

/// The font is monospaced, so that this holds on every machine.
pub(super) fn text_width(text: &str) -> f32 {
    text.width() as f32 * FONT_SIZE * 0.61
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) x: f32,
    pub(super) y: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Plain,
    /// Part of an active pair, with its number if a click can fire it.
    Active(Option<usize>),
    Stuck,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    /// The point is the middle of the top edge.
    Node { node: NodeId, top: Point, width: f32 },
    /// A free port's name. The point is the middle of the top edge.
    Label { free: usize, top: Point, width: f32 },
    /// A smooth wire that leaves one point downwards and arrives at another from above.
    Branch { from: Point, to: Point },
    /// A wire of straight pieces.
    Wire { points: Vec<Point>, role: Role },
}

impl Shape {
    /// A wire that runs from one point to a level, along it, and on to another point.
    pub(super) fn bridge(from: Point, to: Point, level: f32, role: Role) -> Self {
        Shape::Wire {
            points: vec![from, Point { y: level, ..from }, Point { y: level, ..to }, to],
            role,
        }
    }
}

/// Shapes that are placed together.
#[derive(Clone, Debug, Default)]
pub(super) struct Scene {
    pub(super) shapes: Vec<Shape>,
    pub(super) width: f32,
    pub(super) height: f32,
}

impl Scene {
    /// Adds another scene with its corner at `(x, y)`.
    pub(super) fn place(&mut self, other: Scene, x: f32, y: f32) {
        let shift = |point: &mut Point| *point = Point { x: point.x + x, y: point.y + y };
        for mut shape in other.shapes {
            match &mut shape {
                Shape::Node { top, .. } | Shape::Label { top, .. } => shift(top),
                Shape::Branch { from, to } => [from, to].into_iter().for_each(shift),
                Shape::Wire { points, .. } => points.iter_mut().for_each(shift),
            }
            self.shapes.push(shape);
        }
        (self.width, self.height) =
            (self.width.max(x + other.width), self.height.max(y + other.height));
    }
}
