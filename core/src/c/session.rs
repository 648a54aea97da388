//! A session as data for a compiled program.

use super::rules::template;
use super::tables::spellings;
use super::text::{array, records, string};
use crate::plan::{Plans, Template};
use crate::session::{Action, Session};
use crate::{Program, Span, Spelling};

pub(super) fn tables(
    program: &Program,
    session: &Session,
    plans: &Plans,
    place: &dyn Fn(Span) -> String,
) -> String {
    let (mut arrays, mut nets, mut texts) = (String::new(), Vec::new(), Vec::new());
    let mut text = |text: &str| {
        texts.push(string(text));
        texts.len() - 1
    };
    let action = |action: &Action| {
        let (kind, a, b) = match action {
            Action::Add(net) => {
                let name = format!("net{}", nets.len());
                nets.push(template(&name, net, &Template::of_start(net, plans), &mut arrays));
                ("ADD", nets.len() - 1, net.free_count())
            }
            Action::Join([a, b]) => ("JOIN", a.index(), b.index()),
            Action::Bridge([inner, outer]) => ("BRIDGE", inner.index(), outer.index()),
            Action::Free(_) => return None,
            Action::Reduce => ("REDUCE", 0, 0),
            Action::Text(own) => ("TEXT", text(own), 0),
            Action::Term(slot, crosses_bridges) => {
                ("TERM", slot.index(), (*crosses_bridges).into())
            }
            Action::Unary(slot, span) => ("UNARY", slot.index(), text(&place(*span))),
        };
        Some(format!("{kind}, {a}, {b}"))
    };
    let actions = array("uint32_t", "actions", session.actions.iter().filter_map(action));
    format!(
        "enum {{ END, ADD, JOIN, BRIDGE, REDUCE, TEXT, TERM, UNARY }};\n\
         static const size_t slot_count = {};\n{actions}{arrays}{}{}{}{}\n",
        session.names.len(),
        records("Template", "nets", nets),
        array("const char *", "texts", texts),
        array("const char *", "slot_names", session.names.iter().map(|name| string(name))),
        spellings(program, plans, Spelling::without_spaces),
    )
}
