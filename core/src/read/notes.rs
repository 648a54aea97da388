//! Reads the `inet:` comments that a translation leaves. `write/notes.rs` gives their format.

use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use crate::ir::Origin;
use crate::limits::SYMBOL_PORTS;
use crate::{Diagnostic, Loss, Program, Reading, Span, Symbol, SymbolId};

/// The comments of a program's own files.
#[derive(Clone, Debug, Default)]
pub struct Comments {
    notes: Vec<(Span, String)>,
    has_prose: bool,
}

impl Comments {
    /// Records a comment by its text between the delimiters.
    pub fn add(&mut self, span: Span, text: &str) {
        match text.trim().strip_prefix("inet:") {
            Some(note) => self.notes.push((span, note.to_owned())),
            None => self.has_prose = true,
        }
    }

    /// A comment never makes a valid program invalid, so a note that does not fit only warns.
    pub(super) fn apply(&self, reading: &mut Reading) {
        reading.losses.extend(self.has_prose.then_some(Loss::Comments));
        if self.notes.is_empty() {
            return;
        }
        let program = &mut reading.program;
        let mut by_name = program.symbols().map(|id| (program[id].name.clone(), id)).collect();
        for (span, note) in &self.notes {
            let words: Vec<&str> = note.split_whitespace().collect();
            if let Err(reason) = apply_note(program, &mut by_name, &words, *span) {
                let warning = Diagnostic::warning("note", "this `inet:` comment is ignored");
                reading.warnings.push(warning.with_label(*span, reason));
            }
        }
        if let Err(cause) = program.try_restore() {
            let message =
                "the `inet:` comments are ignored, because the program no longer fits them";
            let warning =
                Diagnostic::warning("note", message).with_help(format!("under them, {cause}"));
            reading.warnings.push(Diagnostic { labels: cause.labels, ..warning });
            for symbol in &mut program.symbols {
                symbol.origin = None;
            }
        }
    }
}

fn decoded(name: &str) -> String {
    percent_decode_str(name).decode_utf8_lossy().into_owned()
}

fn apply_note(
    program: &mut Program,
    by_name: &mut FxHashMap<String, SymbolId>,
    words: &[&str],
    span: Span,
) -> Result<(), &'static str> {
    match words {
        ["symbol", written, "=", original, details @ ..] => {
            let id = by_name.get(&decoded(written)).ok_or("the program has no such symbol")?;
            let symbol = &mut program.symbols[id.index()];
            symbol.origin = Some(origin(decoded(original), details, symbol.arity())?);
        }
        ["unused", name, arity] => {
            let arity = arity.parse().ok().filter(|&arity| arity < SYMBOL_PORTS.max);
            let mut symbol = Symbol::new(decoded(name), arity.ok_or("expected a number of ports")?);
            symbol.span = Some(span);
            if !super::is_name(&symbol.name.replace(['\'', '.'], "1")) {
                return Err("expected a name");
            }
            by_name.entry(decoded(name)).or_insert_with(|| program.add_symbol(symbol));
        }
        ["results", names @ ..] => {
            if names.len() != program.net.free_count() {
                return Err("the program has another number of results");
            }
            for (free, name) in names.iter().enumerate().filter(|(_, name)| **name != "-") {
                program.net.set_free_name(free, Some(decoded(name)));
            }
        }
        ["order", names @ ..] => {
            let net = &program.net;
            let mut frees: FxHashMap<_, _> = (0..net.free_count())
                .map(|free| (net.free_name(free).unwrap_or_default(), free))
                .collect();
            let order: Option<Vec<usize>> =
                names.iter().map(|name| frees.remove(&*decoded(name))).collect();
            let order = order
                .filter(|order| order.len() == net.free_count())
                .ok_or("expected each result's name once")?;
            program.net =
                net.rearranged(order, net.nodes().map(|node| (node, net.symbol(node), None)));
        }
        _ => return Err("expected `symbol`, `unused`, `results` or `order` with its details"),
    }
    Ok(())
}

fn origin(name: String, details: &[&str], arity: usize) -> Result<Origin, &'static str> {
    let (is_dual, details) =
        details.strip_prefix(&["dual"]).map_or((false, details), |d| (true, d));
    let ports: Vec<usize> = match details {
        [] => (0..=arity).collect(),
        ["ports", numbers @ ..] => {
            std::iter::once(0).chain(numbers.iter().map(|n| n.parse().unwrap_or(0))).collect()
        }
        _ => return Err("expected `dual` or `ports`"),
    };
    let mut sorted = ports.clone();
    sorted.sort_unstable();
    if !sorted.into_iter().eq(0..=arity) {
        return Err("`ports` must list each auxiliary port's number once");
    }
    Ok(Origin { name, is_dual, ports })
}
