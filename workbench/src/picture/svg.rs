//! Writes a picture as SVG. Styles are attributes, which every viewer and converter honours.

use inet_core::NodeId;

use super::layout::layout;
use super::scene::{
    FONT_SIZE, LABEL_HEIGHT, NODE_HEIGHT, Point, Role, Scene, Shape, TIP_HEIGHT, text_width,
};
use super::{Panel, Picture, escaped};

const MARGIN: f32 = 16.0;
const ARROW_WIDTH: f32 = 110.0;
const EMPTY_WIDTH: f32 = 64.0;
/// Cairo, and so most converters, can make no larger image than 32,767 pixels a side.
const LONGEST_SIDE: f32 = 32_000.0;
const CORNER: f32 = 9.0;

const INK: &str = "#1f2933";
const NAME_INK: &str = "#1d5fa8";
pub(super) const ACTIVE_INK: &str = "#d1401f";
pub(super) const ACTIVE_FILL: &str = "#fde7df";
pub(super) const STUCK_INK: &str = "#8a6d00";

impl Picture<'_> {
    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        let scenes: Vec<Scene> = self.panels.iter().map(|panel| layout(self, panel)).collect();
        let tallest = scenes.iter().map(|scene| scene.height).fold(NODE_HEIGHT, f32::max);
        let (mut body, mut x) = (String::new(), MARGIN);
        for (index, (scene, panel)) in scenes.iter().zip(&self.panels).enumerate() {
            if index > 0 {
                let (start, y) = (x + ARROW_WIDTH / 4.0, MARGIN + tallest / 2.0);
                body += &format!(
                    "<path d=\"M{start:.1} {y:.1}h{:.1}m-10 -7l10 7l-10 7\" stroke-width=\"2.5\"/>\n",
                    ARROW_WIDTH / 2.0
                );
                let width = ARROW_WIDTH.max(text_width(&panel.guard) + MARGIN);
                body.extend((!panel.guard.is_empty()).then(|| {
                    text(Point { x: x + width / 2.0, y: y - LABEL_HEIGHT }, NAME_INK, &panel.guard)
                }));
                x += width;
            }
            body += &format!(
                "<g transform=\"translate({x:.1} {:.1})\">\n",
                MARGIN + (tallest - scene.height) / 2.0
            );
            body += &self.panel(scene, panel);
            body += "</g>\n";
            x += if panel.net.is_empty() { EMPTY_WIDTH } else { scene.width };
        }
        let (width, height) = ((x + MARGIN).ceil(), (tallest + 2.0 * MARGIN).ceil());
        let scale = (LONGEST_SIDE / width.max(height)).min(1.0);
        let [shown_width, shown_height] = [width, height].map(|side| (side * scale).ceil());
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width}\" height=\"{shown_height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <g fill=\"none\" stroke=\"{INK}\" stroke-width=\"1.4\" stroke-linejoin=\"round\">\n{body}</g>\n</svg>\n"
        )
    }

    fn panel(&self, scene: &Scene, panel: &Panel) -> String {
        if panel.net.is_empty() {
            return text(Point { x: EMPTY_WIDTH / 2.0, y: 0.0 }, "#7b8794", "(empty)");
        }
        let (nodes, others): (Vec<&Shape>, Vec<&Shape>) =
            scene.shapes.iter().partition(|shape| matches!(shape, Shape::Node { .. }));
        let element = |shape: &Shape| match *shape {
            Shape::Node { node, top, width, role } => {
                in_pair(role, self.node(panel, node, top, width, role))
            }
            Shape::Label { free, top } => text(
                Point { x: top.x, y: top.y + LABEL_HEIGHT / 2.0 },
                NAME_INK,
                &panel.labels[free],
            ),
            Shape::Branch { from, to } => branch(from, to),
            Shape::Bridge { from, to, level, role } => in_pair(role, bridge(from, to, level, role)),
        };
        others.into_iter().chain(nodes).map(element).collect()
    }

    fn node(
        &self,
        Panel { net, names, .. }: &Panel,
        node: NodeId,
        Point { x, y }: Point,
        width: f32,
        role: Role,
    ) -> String {
        let symbol = &self.program[net.symbol(node)];
        let (ink, fill) = match role {
            Role::Plain => (INK, "#f4f6f8"),
            Role::Active(_) => (ACTIVE_INK, ACTIVE_FILL),
            Role::Stuck => (STUCK_INK, "#fbf3d0"),
        };
        let ports: Vec<&str> =
            symbol.ports()[1..].iter().filter_map(|port| port.name.as_deref()).collect();
        let title = if ports.is_empty() {
            symbol.name.clone()
        } else {
            format!("{}({})", symbol.name, ports.join(", "))
        };
        let radius = if symbol.arity() == 0 { NODE_HEIGHT / 2.0 } else { 7.0 };
        format!(
            "<g class=\"node\" stroke=\"{ink}\"><title>{}</title>\
             <rect x=\"{:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{NODE_HEIGHT}\" rx=\"{radius}\" fill=\"{fill}\"/>\
             <path d=\"M{:.1} {y:.1}l5 -{TIP_HEIGHT}l5 {TIP_HEIGHT}z\" fill=\"{ink}\"/>{}</g>\n",
            escaped(&title),
            x - width / 2.0,
            x - 5.0,
            text(Point { x, y: y + NODE_HEIGHT / 2.0 }, INK, &names[node.index()]).trim_end(),
        )
    }
}

fn in_pair(role: Role, element: String) -> String {
    match role {
        Role::Active(Some(number)) => {
            format!("<g class=\"pair\" data-pair=\"{number}\">{}</g>\n", element.trim_end())
        }
        _ => element,
    }
}

fn text(middle: Point, colour: &str, text: &str) -> String {
    let baseline = middle.y + FONT_SIZE * 0.35;
    format!(
        "<text x=\"{:.1}\" y=\"{baseline:.1}\" fill=\"{colour}\" stroke=\"none\">{}</text>\n",
        middle.x,
        escaped(text)
    )
}

/// The curve ends above the arrowhead of the node below.
fn branch(from: Point, to: Point) -> String {
    let end = to.y - TIP_HEIGHT;
    let bend = (from.y + end) / 2.0;
    format!(
        "<path d=\"M{0:.1} {1:.1}C{0:.1} {bend:.1} {2:.1} {bend:.1} {2:.1} {end:.1}V{3:.1}\"/>\n",
        from.x, from.y, to.x, to.y
    )
}

fn bridge(from: Point, to: Point, level: f32, role: Role) -> String {
    let across = CORNER.min((to.x - from.x) / 2.0);
    let corner = level - CORNER.copysign(level - from.y);
    let path = format!(
        "M{0:.1} {1:.1}V{corner:.1}Q{0:.1} {level:.1} {4:.1} {level:.1}H{5:.1}Q{2:.1} {level:.1} {2:.1} {corner:.1}V{3:.1}",
        from.x,
        from.y,
        to.x,
        to.y,
        from.x + across,
        to.x - across,
    );
    match role {
        // A white edge shows which of two crossing wires passes over.
        Role::Plain => format!(
            "<path d=\"M{:.1} {level:.1}H{:.1}\" stroke=\"#fff\" stroke-width=\"6\"/><path d=\"{path}\"/>\n",
            from.x + across,
            to.x - across
        ),
        Role::Stuck => format!(
            "<path d=\"{path}\" stroke=\"{STUCK_INK}\" stroke-width=\"2.5\" stroke-dasharray=\"5 4\"/>\n"
        ),
        Role::Active(number) => {
            let target = number.map(|_| {
                format!("<path d=\"{path}\" stroke=\"transparent\" stroke-width=\"22\"/>")
            });
            format!(
                "{}<path class=\"cut\" d=\"{path}\" stroke=\"{ACTIVE_INK}\" stroke-width=\"3\"/>\n",
                target.unwrap_or_default()
            )
        }
    }
}
