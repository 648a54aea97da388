//! Writes a picture as SVG. Styles are attributes, which every viewer and converter honours.

use super::marks::{Element, Mark, Pen, Segment};
use super::scene::{FONT_SIZE, NODE_HEIGHT, Point};
use super::{Picture, escaped};

/// Cairo, and so most converters, can make no larger image than 32,767 pixels a side.
const LONGEST_SIDE: f32 = 32_000.0;

impl Picture<'_> {
    /// The picture as an SVG document.
    pub fn svg(&self) -> String {
        let sheet = self.sheet();
        let (width, height) = (sheet.width.ceil(), sheet.height.ceil());
        let scale = (LONGEST_SIDE / width.max(height)).min(1.0);
        let [shown_width, shown_height] = [width, height].map(|side| (side * scale).ceil());
        let body: String = sheet.elements.iter().map(element).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width}\" height=\"{shown_height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <g fill=\"none\" stroke-linejoin=\"round\">\n{body}</g>\n</svg>\n"
        )
    }
}

fn element(Element { marks, node, pair }: &Element) -> String {
    let mut text: String = marks.iter().map(mark).collect();
    if let Some([title, attributes]) = node {
        text = format!("<g class=\"node\"{attributes}><title>{}</title>{text}</g>", escaped(title));
    }
    match pair {
        Some(number) => format!("<g class=\"pair\" data-pair=\"{number}\">{text}</g>\n"),
        None => text + "\n",
    }
}

fn point(Point { x, y }: &Point) -> String {
    format!("{x:.1} {y:.1}")
}

fn stroke(Pen { ink, width, is_dashed }: &Pen) -> String {
    format!(
        "stroke=\"{ink}\" stroke-width=\"{width}\"{}",
        if *is_dashed { " stroke-dasharray=\"5 3\"" } else { "" }
    )
}

fn mark(mark: &Mark) -> String {
    match mark {
        Mark::Path { start, segments, pen, fill } => {
            let segment = |own: &Segment| match own {
                Segment::Line(to) => format!("L{}", point(to)),
                Segment::Curve(points) => format!("C{}", points.each_ref().map(point).join(" ")),
            };
            let ending = fill.map_or("\"".to_owned(), |fill| format!("z\" fill=\"{fill}\""));
            format!(
                "<path d=\"M{}{}{ending} {}/>",
                point(start),
                segments.iter().map(segment).collect::<String>(),
                stroke(pen)
            )
        }
        Mark::Box { corner: Point { x, y }, width, radius, pen, fill } => {
            format!(
                "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{NODE_HEIGHT}\" rx=\"{radius}\" fill=\"{fill}\" {}/>",
                stroke(pen)
            )
        }
        Mark::Text { middle: Point { x, y }, ink, text } => {
            format!(
                "<text x=\"{x:.1}\" y=\"{:.1}\" fill=\"{ink}\">{}</text>",
                y + FONT_SIZE * 0.35,
                escaped(text)
            )
        }
    }
}
