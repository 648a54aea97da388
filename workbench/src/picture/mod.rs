//! Pictures of nets and rules.
//!
//! A net is drawn as in Lafont's papers: trees that hang from their principal ports, with active
//! pairs arching over them and the other wires running underneath. Trees never cross or overlap
//! and ports keep their order, neither of which a general graph layout can promise.

mod arrange;
mod dot;
mod fold;
mod layout;
mod marks;
mod panel;
mod routing;
mod scene;
mod sheet;
mod svg;
mod tikz;

use inet_core::limits::{PICTURE_NODES, PICTURE_PORTS};
use inet_core::{Diagnostic, Net, Program, Rule};

pub(crate) use panel::Panel;

/// How a picture looks. The default has coloured boxes, and folds.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Style {
    /// Whether nodes are Lafont's cells, whose tip is the principal port.
    pub has_triangles: bool,
    /// Whether it is in black and white.
    pub is_mono: bool,
    /// Whether every node of a long numeral or list is drawn.
    pub is_unfolded: bool,
}

/// Nets and rules, side by side.
pub struct Picture<'a> {
    program: &'a Program,
    /// The panels of one figure stay in one row.
    figures: Vec<Vec<Panel>>,
    style: Style,
}

impl<'a> Picture<'a> {
    /// Fails for a net that is too large to draw.
    pub fn check_size(nodes: usize, wires: usize) -> Result<(), Diagnostic> {
        let Some(limit) = [(PICTURE_NODES, nodes), (PICTURE_PORTS, 2 * wires)]
            .into_iter()
            .find(|(limit, n)| *n > limit.max)
        else {
            return Ok(());
        };
        let mut error = limit.0.exceeded();
        error.message =
            format!("this net of {nodes} nodes is too large to draw: {}", error.message);
        Err(error)
    }

    /// Takes figures for as long as they are not too many to draw.
    pub(crate) fn new(
        program: &'a Program,
        figures: impl IntoIterator<Item = Vec<Panel>>,
        style: Style,
    ) -> Result<Self, Diagnostic> {
        let (mut nodes, mut wires) = (0, 0);
        let counted = |figure: Vec<Panel>| {
            nodes += figure.iter().map(|panel| panel.net.node_count().max(1)).sum::<usize>();
            wires += figure.iter().map(|panel| panel.net.wire_count()).sum::<usize>();
            Self::check_size(nodes, wires).map(|()| figure)
        };
        Ok(Self {
            program,
            figures: figures.into_iter().map(counted).collect::<Result<_, _>>()?,
            style,
        })
    }

    /// A picture of a net over the program's symbols, unless it is too large.
    pub fn of_net(program: &'a Program, net: Net) -> Result<Self, Diagnostic> {
        Self::of_steps(program, [net], Style::default())
    }

    /// A picture of nets, with an arrow from each to the next.
    pub fn of_steps(
        program: &'a Program,
        nets: impl IntoIterator<Item = Net>,
        style: Style,
    ) -> Result<Self, Diagnostic> {
        let figure = |(step, net): (usize, Net)| {
            let mut panel = Panel::of_net(program, &net, &[], |_| !style.is_unfolded);
            panel.arrow = (step > 0).then(String::new);
            vec![panel]
        };
        Self::new(program, nets.into_iter().enumerate().map(figure), style)
    }

    /// A picture of rules. A rule's free wires have the same places and names on both of its sides.
    pub fn of_rules<'r>(
        program: &'a Program,
        rules: impl IntoIterator<Item = &'r Rule>,
        style: Style,
    ) -> Result<Self, Diagnostic> {
        Self::new(
            program,
            rules.into_iter().map(|rule| Panel::of_rule(program, rule, !style.is_unfolded)),
            style,
        )
    }
}

/// Text for XML, HTML or a label of DOT.
fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '&' | '<' | '>' | '"' | '\'' | '\\' => format!("&#{};", character as u32),
        '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ if character.is_control() => char::REPLACEMENT_CHARACTER.to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
