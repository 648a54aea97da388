//! Writes a picture as a LaTeX document that needs no package but TikZ.

use super::Picture;
use super::marks::{Colour, Mark, Pen, Segment};
use super::scene::{FONT_SIZE, NODE_HEIGHT, Point, text_width};

/// Points for each unit of a sheet, at which names are a little smaller than running text.
const USUAL_SCALE: f32 = 0.6;

/// No length in TeX reaches 16,384 points.
const LONGEST_SIDE: f32 = 14_000.0;

/// The width of TeX's typewriter font, in its size.
const LETTER_WIDTH: f32 = 0.525;

const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi circ pi rho varsigma sigma tau upsilon varphi chi psi omega";

impl Picture<'_> {
    /// The picture as a document for `pdflatex`, on a page of its own size.
    pub fn tikz(&self) -> String {
        let sheet = self.sheet();
        let scale = Scale(USUAL_SCALE.min(LONGEST_SIDE / sheet.width.max(sheet.height)));
        let marks: String = sheet
            .elements
            .iter()
            .flat_map(|element| &element.marks)
            .map(|mark| scale.mark(mark))
            .collect();
        format!(
            "% To use the picture in a paper, load tikz and copy the tikzpicture.\n\
             \\documentclass{{article}}\n\\usepackage{{tikz}}\n\\begin{{document}}\n\\setbox0=\\hbox{{%\n\
             \\begin{{tikzpicture}}[x=1pt, y=-1pt, line join=round, inner sep=0pt, font=\\ttfamily]\n\
             \\useasboundingbox (0,0) rectangle {};\n{marks}\\end{{tikzpicture}}}}\n\
             \\pdfpagewidth=\\wd0 \\pdfpageheight=\\ht0 \\hoffset=-1in \\voffset=-1in\n\\shipout\\box0\n\\end{{document}}\n",
            scale.point(&Point { x: sheet.width, y: sheet.height })
        )
    }
}

fn colour(Colour(bits): Colour) -> String {
    match bits.to_be_bytes() {
        [_, 0, 0, 0] => "black".to_owned(),
        [_, 255, 255, 255] => "white".to_owned(),
        [_, red, green, blue] => format!("{{rgb,255:red,{red};green,{green};blue,{blue}}}"),
    }
}

/// A name as TeX that only prints, and how many letters wide it is. What `pdflatex` has no glyph for is
/// shown by its code.
fn typeset(name: &str) -> (String, usize) {
    let piece = |own: char| match own {
        _ if own.is_ascii_alphanumeric() => (own.to_string(), 1),
        ' ' => ("\\ ".to_owned(), 1),
        '!'..='~' => (format!("{{\\char{}}}", own as u32), 1),
        '′' => ("$'$".to_owned(), 1),
        '×' => ("$\\times$".to_owned(), 2),
        '…' => ("...".to_owned(), 3),
        'α'..='ω' => (
            format!("$\\{}$", GREEK.split(' ').nth(own as usize - 'α' as usize).unwrap_or("circ")),
            1,
        ),
        _ => (format!("[U+{:04X}]", own as u32), 9),
    };
    name.chars()
        .map(piece)
        .fold(Default::default(), |(text, width), (own, more)| (text + &own, width + more))
}

struct Scale(f32);

impl Scale {
    fn point(&self, Point { x, y }: &Point) -> String {
        format!("({:.2},{:.2})", x * self.0, y * self.0)
    }

    fn options(&self, pen: &Pen, fill: Option<Colour>) -> String {
        let fill = fill.map(|own| format!(", fill={}", colour(own))).unwrap_or_default();
        format!(
            "draw={}, line width={:.2}pt{}{fill}",
            colour(pen.ink),
            pen.width * self.0,
            if pen.is_dashed { ", densely dashed" } else { "" }
        )
    }

    fn mark(&self, mark: &Mark) -> String {
        match mark {
            Mark::Path { start, segments, pen, fill } => {
                let segment = |own: &Segment| match own {
                    Segment::Line(to) => format!(" -- {}", self.point(to)),
                    Segment::Curve([a, b, to]) => format!(
                        " .. controls {} and {} .. {}",
                        self.point(a),
                        self.point(b),
                        self.point(to)
                    ),
                };
                let (path, closing) = (
                    segments.iter().map(segment).collect::<String>(),
                    if fill.is_some() { " -- cycle" } else { "" },
                );
                format!(
                    "\\path[{}] {}{path}{closing};\n",
                    self.options(pen, *fill),
                    self.point(start)
                )
            }
            Mark::Box { corner, width, radius, pen, fill } => {
                let opposite =
                    self.point(&Point { x: corner.x + width, y: corner.y + NODE_HEIGHT });
                format!(
                    "\\path[{}, rounded corners={:.2}pt] {} rectangle {opposite};\n",
                    self.options(pen, Some(*fill)),
                    radius * self.0,
                    self.point(corner)
                )
            }
            Mark::Text { middle, ink, text } => {
                let (written, letters) = typeset(text);
                let size = FONT_SIZE.min(text_width(text) / (LETTER_WIDTH * letters.max(1) as f32))
                    * self.0;
                let base = self.point(&Point { x: middle.x, y: middle.y + FONT_SIZE * 0.3 });
                format!(
                    "\\node[anchor=base, text={}, scale={:.3}] at {base} {{{written}}};\n",
                    colour(*ink),
                    (size / 10.0).max(0.01)
                )
            }
        }
    }
}
