//! The text of the `inet:` comments that make the way back exact.
//!
//! ```text
//! inet: symbol WRITTEN = ORIGINAL [dual] [ports 2 3 1]
//! inet: unused NAME ARITY
//! inet: results NAME - NAME
//! inet: order NAME NAME
//! ```
//!
//! Users store these, so the format may gain new first words but never change.

use crate::{Net, Program, Rule, Symbol};

/// Percent-encodes what could end a comment or a word, and leaves other letters readable.
fn encoded(name: &str) -> String {
    let mut result = String::new();
    for character in name.chars() {
        if "%*()".contains(character) || character.is_whitespace() || name == "-" {
            let mut buffer = [0; 4];
            result.extend(
                character
                    .encode_utf8(&mut buffer)
                    .bytes()
                    .map(percent_encoding::percent_encode_byte),
            );
        } else {
            result.push(character);
        }
    }
    result
}

/// One note for each symbol that was renamed, reordered or doubled.
pub fn symbol_notes(program: &Program) -> Vec<String> {
    let note = |symbol: &Symbol| {
        let origin = symbol.origin.as_ref().filter(|origin| **origin != symbol.as_origin())?;
        let mut note =
            format!("inet: symbol {} = {}", encoded(&symbol.name), encoded(&origin.name));
        note.extend(origin.is_dual.then_some(" dual"));
        if !origin.ports.is_sorted() {
            note.push_str(" ports");
            note.extend(origin.ports[1..].iter().map(|port| format!(" {port}")));
        }
        Some(note)
    };
    sorted(program.symbols.iter().filter_map(note))
}

/// One note for each symbol that no rule and no net mentions, for a syntax without declarations.
pub fn unused_notes(program: &Program) -> Vec<String> {
    let mut is_used = vec![false; program.symbols.len()];
    let nets = program.rules().flat_map(Rule::bodies).chain([program.net()]);
    let in_nets = nets.flat_map(Net::symbols);
    for symbol in in_nets.chain(program.rules().flat_map(|rule| [rule.left, rule.right])) {
        is_used[symbol.index()] = true;
    }
    let unused = program
        .symbols
        .iter()
        .zip(is_used)
        .filter(|(symbol, is_used)| !is_used && !symbol.is_number);
    sorted(
        unused.map(|(symbol, _)| {
            format!("inet: unused {} {}", encoded(&symbol.name), symbol.arity())
        }),
    )
}

/// The names of the results, if any has one, for a syntax that cannot state them.
pub fn results_note(net: &Net) -> Option<String> {
    let names = || (0..net.free_count()).map(|free| net.free_name(free));
    let words: Vec<String> = names().map(|name| name.map_or("-".to_owned(), encoded)).collect();
    names().any(|name| name.is_some()).then(|| format!("inet: results {}", words.join(" ")))
}

/// The order of the results, unless it is that of their names, for a syntax that sorts them.
pub fn order_note(net: &Net) -> Option<String> {
    let names: Vec<&str> = (0..net.free_count()).filter_map(|free| net.free_name(free)).collect();
    let words: Vec<String> = names.iter().copied().map(encoded).collect();
    (!names.is_sorted()).then(|| format!("inet: order {}", words.join(" ")))
}

fn sorted(notes: impl Iterator<Item = String>) -> Vec<String> {
    let mut notes: Vec<String> = notes.collect();
    notes.sort();
    notes
}
