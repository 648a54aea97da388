//! The net after some moves, as the page shows it.

use inet_core::limits::{REQUEST_INTERACTIONS, REQUEST_MEMORY, REQUEST_NODES, REQUEST_SECONDS};
use inet_core::{
    Diagnostic, Net, Program, ReadOptions, Reading, RuleId, Severity, Stepper, Syntax,
};
use serde::{Deserialize, Serialize};

use super::api::{Page, Query, Reply, with_reading};
use crate::picture::{Panel, Picture, Style};
use crate::with_missing_rule;

/// A longer text is of no use on a page, nor are the figures of more rules.
const LONGEST_TEXT: usize = 100_000;
const MOST_RULES: usize = 4;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Move {
    Fire(usize),
    Round,
    Run,
}

#[derive(Serialize)]
struct Fired {
    text: String,
    svg: Option<String>,
}

#[derive(Default, Serialize)]
pub(super) struct View {
    interactions: u64,
    active: usize,
    stuck: usize,
    /// The pairs that a lazy run does not need.
    idle: usize,
    text: String,
    svg: Option<String>,
    tikz: Option<String>,
    /// The rules of the last move.
    fired: Vec<Fired>,
}

pub(super) fn view(query: &Query, options: ReadOptions, is_late: &dyn Fn() -> bool) -> Reply<View> {
    with_reading(query, options, |Reading { program, unrunnable, .. }, page, diagnostics| {
        let (stepper, rules, stop) = replay(&program, query, is_late);
        diagnostics.extend(unrunnable.into_iter().chain(stop).chain(stepper.failure().cloned()));
        let fired = |&rule: &RuleId| {
            let mut alone = program.without_rules();
            let text = alone
                .add_rule(program[rule].clone())
                .ok()
                .and_then(|()| query.syntax.rule_lines(&alone).pop());
            let picture = Picture::of_rules(&program, [&program[rule]], Style::default());
            Fired {
                text: shortened(text.unwrap_or_default()),
                svg: picture.ok().map(|own| own.svg()),
            }
        };
        let mut view = View {
            interactions: stepper.interactions(),
            active: stepper.active_count(),
            idle: stepper.idle_count(),
            text: format!("({} nodes)", stepper.node_count()),
            fired: rules.iter().map(fired).collect(),
            ..View::default()
        };
        let picture = match stepper.node_count() > REQUEST_NODES.max {
            true => Picture::check_size(stepper.node_count(), 0).map(|()| None),
            false => draw(&program, &stepper, query, page, &mut view, diagnostics).map(Some),
        };
        let picture = picture.map_err(|error| diagnostics.push(as_note(error))).ok().flatten();
        view.tikz = picture.as_ref().filter(|_| query.tikz).map(Picture::tikz);
        Ok(View { svg: picture.map(|own| own.svg()), ..view })
    })
}

fn draw<'a>(
    program: &'a Program,
    stepper: &Stepper,
    query: &Query,
    page: Page,
    view: &mut View,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Picture<'a>, Diagnostic> {
    let ((net, pairs), keys) = (stepper.view(), stepper.node_keys());
    view.stuck = net.active_pairs().count() - view.active - view.idle;
    view.text = shortened(query.syntax.notation().print(program, &net));
    diagnostics.extend(first_stuck(query.syntax, program, &net));
    let mut panel =
        Panel::of_net(program, &net, &pairs, |node| !query.unfolded.contains(&keys[node.index()]));
    Picture::check_size(panel.cells.len(), 0)?;
    let spans = stepper.node_spans();
    for cell in &mut panel.cells {
        cell.attributes = format!(
            " data-key=\"{}\"{}",
            keys[cell.origin.index()],
            if cell.is_folded { " data-folded=\"\"" } else { "" }
        );
        let place = spans[cell.origin.index()]
            .or(program[net.symbol(cell.origin)].span)
            .and_then(|span| page.units(span));
        cell.attributes.extend(place.map(|[start, end]| format!(" data-place=\"{start} {end}\"")));
    }
    Picture::new(program, [vec![panel]], Style::default())
}

fn first_stuck(syntax: &dyn Syntax, program: &Program, net: &Net) -> Option<Diagnostic> {
    let mut pairs = net.active_pairs().map(|nodes| nodes.map(|node| net.symbol(node)));
    let pair = pairs.find(|&[a, b]| program.rule_for(a, b).is_none())?;
    Some(with_missing_rule(program.stuck_pair(pair), syntax, program, None))
}

fn shortened(text: String) -> String {
    match text.len() > LONGEST_TEXT {
        true => format!("{} …", &text[..text.floor_char_boundary(LONGEST_TEXT)]),
        false => text.trim_end().to_owned(),
    }
}

fn as_note(mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.severity = Severity::Note;
    diagnostic
}

/// Makes the moves. Also tells the rules of the last one, and which limit cut them short.
fn replay<'a>(
    program: &'a Program,
    query: &Query,
    is_late: &dyn Fn() -> bool,
) -> (Stepper<'a>, Vec<RuleId>, Option<Diagnostic>) {
    let mut stepper = Stepper::new(program, REQUEST_MEMORY.max as u64 / 2)
        .with_spans()
        .lazy(query.lazy.then_some(usize::MAX));
    let (mut fired, mut passed, mut rules) = (0, None, Vec::new());
    for &step in &query.moves {
        rules.clear();
        let own = match step {
            Move::Fire(position) => inet_core::Move::Fire(position),
            Move::Round => inet_core::Move::Round,
            Move::Run => inet_core::Move::Run(u64::MAX),
        };
        stepper.make(own, |rule| {
            fired += 1;
            if fired > REQUEST_INTERACTIONS.max {
                passed = Some(REQUEST_INTERACTIONS);
            } else if (query.lazy || fired % 64 == 0) && is_late() {
                passed = Some(REQUEST_SECONDS);
            }
            rules.extend(
                (!matches!(step, Move::Run) && rules.len() < MOST_RULES && !rules.contains(&rule))
                    .then_some(rule),
            );
            passed.is_none()
        });
    }
    let passed = passed.or(stepper.is_full().then_some(REQUEST_MEMORY));
    (stepper, rules, passed.map(|limit| limit.exceeded()))
}
