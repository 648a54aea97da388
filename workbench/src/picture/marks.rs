//! Turns shapes into the few marks that SVG and TikZ both have.

use super::scene::{LABEL_HEIGHT, NODE_HEIGHT, Point, Role, Scene, Shape, TIP_HEIGHT};
use super::{Panel, Picture};

const CORNER: f32 = 9.0;
const THIN: f32 = 1.4;

/// Red, green and blue, as in `0xRRGGBB`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Colour(pub(super) u32);

pub(super) const WHITE: Colour = Colour(0xffffff);

impl std::fmt::Display for Colour {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) ink: Colour,
    pub(super) width: f32,
    pub(super) is_dashed: bool,
}

pub(super) enum Segment {
    Line(Point),
    Curve([Point; 3]),
}

pub(super) enum Mark {
    /// One that is filled is closed.
    Path {
        start: Point,
        segments: Vec<Segment>,
        pen: Pen,
        fill: Option<Colour>,
    },
    Box {
        corner: Point,
        width: f32,
        radius: f32,
        pen: Pen,
        fill: Colour,
    },
    Text {
        middle: Point,
        ink: Colour,
        text: String,
    },
}

/// Marks that belong together.
pub(super) struct Element {
    pub(super) marks: Vec<Mark>,
    /// For a node, its tooltip and further attributes of SVG.
    pub(super) node: Option<[String; 2]>,
    /// The number of the pair that a click on it fires.
    pub(super) pair: Option<usize>,
}

impl Element {
    pub(super) fn plain(marks: Vec<Mark>) -> Self {
        Self { marks, node: None, pair: None }
    }
}

fn lines(points: &[Point], pen: Pen, fill: Option<Colour>) -> Mark {
    Mark::Path {
        start: points[0],
        segments: points[1..].iter().copied().map(Segment::Line).collect(),
        pen,
        fill,
    }
}

/// A wire through points, with round corners.
fn rounded(points: &[Point], pen: Pen) -> Mark {
    let towards = |from: Point, to: Point| {
        let length = (to.x - from.x).hypot(to.y - from.y).max(0.01);
        let part = CORNER.min(length / 2.0) / length;
        Point { x: from.x + (to.x - from.x) * part, y: from.y + (to.y - from.y) * part }
    };
    let turn = |own: &[Point]| {
        [
            Segment::Line(towards(own[1], own[0])),
            Segment::Curve([own[1], own[1], towards(own[1], own[2])]),
        ]
    };
    let segments =
        points.windows(3).flat_map(turn).chain([Segment::Line(points[points.len() - 1])]);
    Mark::Path { start: points[0], segments: segments.collect(), pen, fill: None }
}

pub(super) struct Marker<'a>(pub(super) &'a Picture<'a>);

impl Marker<'_> {
    fn colour(&self, usual: u32, mono: u32) -> Colour {
        Colour(if self.0.style.is_mono { mono } else { usual })
    }

    pub(super) fn faint(&self) -> Colour {
        self.colour(0x616e7c, 0)
    }

    pub(super) fn pen(&self, role: Role) -> Pen {
        let (ink, width) = match role {
            Role::Plain => (0x1f2933, THIN),
            Role::Active(_) => (0xd1401f, 3.0),
            Role::Stuck => (0x8a6d00, 2.5),
        };
        Pen { ink: self.colour(ink, 0), width, is_dashed: role == Role::Stuck }
    }

    pub(super) fn fill(&self, role: Role) -> Colour {
        let usual = match role {
            Role::Plain => 0xf4f6f8,
            Role::Active(_) => 0xfde7df,
            Role::Stuck => 0xfbf3d0,
        };
        self.colour(usual, WHITE.0)
    }

    fn name(&self, middle: Point, text: &str) -> Mark {
        Mark::Text { middle, ink: self.colour(0x1d5fa8, 0), text: text.to_owned() }
    }

    pub(super) fn arrow(&self, Point { x, y }: Point, length: f32, text: &str) -> Element {
        let (pen, tip) =
            (Pen { width: 2.5, ..self.pen(Role::Plain) }, Point { x: x + length / 2.0, y });
        let barb = |side: f32| Point { x: tip.x - 10.0, y: y + 7.0 * side };
        let marks = [
            lines(&[Point { x: x - length / 2.0, y }, tip], pen, None),
            lines(&[barb(-1.0), tip, barb(1.0)], pen, None),
        ];
        Element::plain(
            marks
                .into_iter()
                .chain(
                    (!text.is_empty()).then(|| self.name(Point { x, y: y - LABEL_HEIGHT }, text)),
                )
                .collect(),
        )
    }

    /// The wires, and over them the nodes.
    pub(super) fn elements(&self, panel: &Panel, mut scene: Scene) -> Vec<Element> {
        scene.shapes.sort_by_key(|shape| matches!(shape, Shape::Node { .. }));
        // A white edge shows which of two crossing wires passes over.
        let (plain, edge) =
            (self.pen(Role::Plain), Pen { ink: WHITE, width: 6.0, is_dashed: false });
        let number = |role| if let Role::Active(number) = role { number } else { None };
        let element = |shape: Shape| match shape {
            Shape::Node { node, top, width } => {
                let (cell, symbol) =
                    (&panel.cells[node.index()], &self.0.program[panel.net.symbol(node)]);
                let ports: Vec<&str> =
                    symbol.ports()[1..].iter().filter_map(|port| port.name.as_deref()).collect();
                let title = if ports.is_empty() {
                    symbol.name.clone()
                } else {
                    format!("{}({})", symbol.name, ports.join(", "))
                };
                let mut marks = self.outline(
                    top,
                    width,
                    panel.net.ports(node).len() == 1,
                    cell.role,
                    cell.is_folded,
                );
                let depth = if self.0.style.has_triangles && panel.net.ports(node).len() > 1 {
                    0.66
                } else {
                    0.5
                };
                marks.push(Mark::Text {
                    middle: Point { x: top.x, y: top.y + NODE_HEIGHT * depth },
                    ink: plain.ink,
                    text: cell.name.clone(),
                });
                Element {
                    marks,
                    node: Some([title, cell.attributes.clone()]),
                    pair: number(cell.role),
                }
            }
            Shape::Label { free, top, .. } => Element::plain(vec![
                self.name(Point { x: top.x, y: top.y + LABEL_HEIGHT / 2.0 }, &panel.labels[free]),
            ]),
            Shape::Branch { from, to } => {
                // The curve ends above the arrowhead of the node below.
                let end = (to.y - TIP_HEIGHT).max(from.y);
                let bend =
                    [(from.x, (from.y + end) / 2.0), (to.x, (from.y + end) / 2.0), (to.x, end)]
                        .map(|(x, y)| Point { x, y });
                Element::plain(vec![Mark::Path {
                    start: from,
                    segments: vec![Segment::Curve(bend), Segment::Line(to)],
                    pen: plain,
                    fill: None,
                }])
            }
            Shape::Wire { points, role } => {
                let inner = points[1..points.len() - 1].windows(2).filter(|_| role == Role::Plain);
                let marks = inner
                    .map(|own| lines(&shortened([own[0], own[1]]), edge, None))
                    .chain([rounded(&points, self.pen(role))]);
                Element { marks: marks.collect(), node: None, pair: number(role) }
            }
        };
        scene.shapes.into_iter().map(element).collect()
    }

    /// A fold has a dashed outline.
    fn outline(
        &self,
        Point { x, y }: Point,
        width: f32,
        is_atom: bool,
        role: Role,
        is_dashed: bool,
    ) -> Vec<Mark> {
        let (pen, fill, tip) = (
            Pen { width: THIN, is_dashed, ..self.pen(role) },
            self.fill(role),
            Point { x, y: y - TIP_HEIGHT },
        );
        let base = |half: f32, y| [Point { x: x - half, y }, tip, Point { x: x + half, y }];
        let body = Mark::Box {
            corner: Point { x: x - width / 2.0, y },
            width,
            radius: if is_atom { NODE_HEIGHT / 2.0 } else { 7.0 },
            pen,
            fill,
        };
        match (self.0.style.has_triangles, is_atom) {
            (true, true) => vec![body],
            (true, false) => vec![lines(&base(width / 2.0, y + NODE_HEIGHT), pen, Some(fill))],
            _ => vec![body, lines(&base(5.0, y), Pen { is_dashed: false, ..pen }, Some(pen.ink))],
        }
    }
}

/// A straight piece of wire without the ends that turn.
fn shortened([from, to]: [Point; 2]) -> [Point; 2] {
    let part = (CORNER / (to.x - from.x).hypot(to.y - from.y).max(0.01)).min(0.5);
    [part, 1.0 - part].map(|part| Point {
        x: from.x + (to.x - from.x) * part,
        y: from.y + (to.y - from.y) * part,
    })
}
