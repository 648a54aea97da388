//! Puts the panels of a picture on one sheet, as marks.

use super::Picture;
use super::layout::{layout, packed, sides_of_rule};
use super::marks::{Element, Mark, Marker};
use super::scene::{LABEL_HEIGHT, NODE_HEIGHT, Point, Scene, text_width};

const MARGIN: f32 = 16.0;
const ARROW_WIDTH: f32 = 90.0;
const EMPTY_WIDTH: f32 = 64.0;
const FIGURE_GAP: f32 = 56.0;

pub(super) struct Sheet {
    pub(super) elements: Vec<Element>,
    pub(super) width: f32,
    pub(super) height: f32,
}

fn arrow_width(text: &str) -> f32 {
    ARROW_WIDTH.max(text_width(text) + 2.0 * MARGIN)
}

impl Picture<'_> {
    pub(super) fn sheet(&self) -> Sheet {
        let scenes = |figure: &Vec<super::Panel>| match figure[0].side {
            Some(_) => sides_of_rule(self, figure),
            None => figure.iter().map(|panel| layout(self, panel)).collect(),
        };
        let scenes: Vec<Vec<Scene>> = self.figures.iter().map(scenes).collect();
        let width = |scene: &Scene| if scene.shapes.is_empty() { EMPTY_WIDTH } else { scene.width };
        let size = |(figure, scenes): (&Vec<super::Panel>, &Vec<Scene>)| Point {
            x: figure
                .iter()
                .filter_map(|panel| panel.arrow.as_deref())
                .map(arrow_width)
                .chain(scenes.iter().map(width))
                .sum(),
            y: scenes.iter().map(|scene| scene.height).fold(NODE_HEIGHT + LABEL_HEIGHT, f32::max),
        };
        let sizes: Vec<Point> = self.figures.iter().zip(&scenes).map(size).collect();
        let is_sequence = self.figures.iter().any(|figure| figure[0].arrow.is_some());
        let corners =
            packed(&sizes, Point { x: if is_sequence { 0.0 } else { FIGURE_GAP }, y: FIGURE_GAP });

        let (mut sheet, marker) = (
            Sheet { elements: Vec::new(), width: 2.0 * MARGIN, height: 2.0 * MARGIN },
            Marker(self),
        );
        for (((figure, scenes), corner), size) in
            self.figures.iter().zip(scenes).zip(corners).zip(sizes)
        {
            let (mut x, middle) = (MARGIN + corner.x, MARGIN + corner.y + size.y / 2.0);
            for (panel, scene) in figure.iter().zip(scenes) {
                if let Some(text) = &panel.arrow {
                    let centre = Point { x: x + arrow_width(text) / 2.0, y: middle };
                    sheet.elements.push(marker.arrow(centre, ARROW_WIDTH / 2.0, text));
                    x += arrow_width(text);
                }
                let (own_width, mut placed) = (width(&scene), Scene::default());
                if scene.shapes.is_empty() {
                    let text = Mark::Text {
                        middle: Point { x: x + own_width / 2.0, y: middle },
                        ink: marker.faint(),
                        text: "(empty)".to_owned(),
                    };
                    sheet.elements.push(Element::plain(vec![text]));
                }
                let top = middle - scene.height / 2.0;
                placed.place(scene, x, top);
                sheet.elements.extend(marker.elements(panel, placed));
                x += own_width;
            }
            (sheet.width, sheet.height) =
                (sheet.width.max(x + MARGIN), sheet.height.max(middle + size.y / 2.0 + MARGIN));
        }
        sheet
    }
}
