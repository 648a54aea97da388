//! The data that a compiled program's printer of results needs.

use super::rules::template;
use super::tables::spellings;
use super::text::{array, padded, records, string};
use crate::plan::{Plans, Template};
use crate::write::{Notation, fresh_prefix};
use crate::{Program, Spelling};

pub(super) fn tables(program: &Program, plans: &Plans, notation: &Notation) -> String {
    let (net, mut arrays) = (program.net(), String::new());
    let start = template("start", net, &Template::of_start(net, plans), &mut arrays);
    let results =
        (0..net.free_count()).map(|free| net.free_name(free).map_or("0".to_owned(), string));
    let words = match notation {
        Notation::Terms(_) => String::new(),
        Notation::Stack(_) => {
            let names = plans.all_tags().map(|tag| program[plans.kind(tag).symbol].name.as_str());
            let words = [""].into_iter().chain(names).map(|name| padded(&format!(" {name}")));
            records("Text", "words", words)
        }
    };
    format!(
        "{arrays}static const Template start = {start};\nstatic const size_t result_count = {};\n{}\n{}{}{words}",
        net.free_count(),
        array("const char *", "result_names", results),
        tokens(program, notation),
        spellings(program, plans, Spelling::clone),
    )
}

fn tokens(program: &Program, notation: &Notation) -> String {
    let prefix = fresh_prefix(program, program.net());
    let (texts, flags) = match notation {
        Notation::Terms(terms) => {
            let numerals = terms.numerals.map_or([""; 3], |n| [n.zero, n.successor, n.suffix]);
            let texts = [
                "CONNECTIVE",
                "READ_SIGIL",
                "WRITE_SIGIL",
                "ZERO",
                "SUCCESSOR",
                "NUMERAL_SUFFIX",
                "CONS",
                "CONS_OPERATOR",
            ];
            let values = [
                &[terms.connective][..],
                &terms.sigils,
                &numerals,
                &terms.list.unwrap_or_default(),
            ]
            .concat();
            let flags = [
                ("NAMES_RESULTS", terms.names_results),
                ("HAS_ZERO_NUMERAL", terms.has_zero_numeral(program)),
            ];
            (texts.into_iter().zip(values).collect(), flags.to_vec())
        }
        Notation::Stack(stack) => (
            vec![
                ("LINE_START", stack.line_start),
                ("PAIR", stack.pair),
                ("BEFORE_STORED", stack.storing()[0]),
                ("AFTER_STORED", stack.storing()[1]),
                ("CONNECT", stack.connect),
            ],
            Vec::new(),
        ),
    };
    let texts = texts
        .into_iter()
        .chain([("WIRE_PREFIX", prefix.as_str())])
        .map(|(name, text)| (name, string(text)));
    let flags = flags.into_iter().map(|(name, flag)| (name, flag.to_string()));
    let lines: String =
        texts.chain(flags).map(|(name, value)| format!("#define {name} {value}\n")).collect();
    format!("/* The notation of results. */\n\n{lines}")
}
