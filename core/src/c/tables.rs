//! The constant data of a compiled program.

use super::COptions;
use super::text::{TagNames, array, padded, records, string};
use crate::plan::{Plans, Roles, Tag};
use crate::write::Notation;
use crate::{Direction, Program, Spelling, Symbol, Syntax};

pub(super) fn settings(plans: &Plans, syntax: &dyn Syntax, options: COptions) -> String {
    let kinds = || plans.all_tags().map(|tag| plans.kind(tag));
    let settings = [
        // A parked pair takes four words.
        ("WIDEST", kinds().map(|kind| kind.arity()).fold(4, usize::max)),
        ("HAS_NUMBERS", plans.has_numbers.into()),
        ("HAS_TABLES", (plans.copying.tables.len() + plans.copying.sorts.len() > 0).into()),
        ("TIMING", options.timing.into()),
        ("TRACE", options.trace.into()),
        ("STUCK_IS_ERROR", syntax.refuses_stuck_pairs().into()),
    ];
    let lines = settings.map(|(name, value)| format!("    {name} = {value},\n"));
    format!(
        "/* The program. */\n\nenum {{\n{}}};\n#define SEED UINT64_C({})\n",
        lines.concat(),
        options.seed
    )
}

/// A bit for each of the first fields.
fn bits(fields: impl Iterator<Item = usize>) -> u32 {
    fields.filter_map(|field| 1_u32.checked_shl(field as u32)).sum()
}

/// The fields of a `Symbol` that guide the order of pairs, but for those that are zero.
fn role_fields(plans: &Plans, roles: &Roles, tag: Tag) -> String {
    let (kind, copying) = (plans.kind(tag), &plans.copying);
    let Roles { bounded, followers, sinks, stages, tree_folds, tree_loops, zippers } = roles;
    let port = |field: Option<&usize>| field.map_or(0, |&field| field as u32 + 1);
    let future_tables = (0..kind.arity()).filter(|&field| copying.is_awaited(tag, Some(field)));
    let fields = [
        ("outputs", bits(kind.outputs())),
        ("zipped", port(zippers.get(&tag))),
        ("table", port(copying.tables.get(&tag))),
        ("future_tables", bits(future_tables)),
        ("is_starter", copying.is_starter(tag).into()),
        ("is_sort", copying.sorts.contains(&tag).into()),
        ("is_iteration", copying.iterations.contains_key(&tag).into()),
        ("is_copier", kind.has_copiers_ports().into()),
        ("is_bounded", bounded.contains(&tag).into()),
        ("is_follower", followers.contains(&tag).into()),
        ("is_sink", sinks.contains(&tag).into()),
        ("is_tree_fold", tree_folds.contains(&tag).into()),
        ("is_tree_loop", tree_loops.contains(&tag).into()),
        ("is_stage", stages.contains(&tag).into()),
    ];
    let set = fields.into_iter().filter(|&(_, value)| value != 0);
    set.map(|(name, value)| format!(", .{name} = {value}")).collect()
}

pub(super) fn symbols(
    program: &Program,
    plans: &Plans,
    roles: &Roles,
    names: &TagNames,
    notation: &Notation,
) -> String {
    let symbol = |tag: Tag| &program[plans.kind(tag).symbol];
    let mut sorted: Vec<&str> = plans.all_tags().map(|tag| symbol(tag).name.as_str()).collect();
    sorted.sort_unstable();
    let (mut tags, mut rows, mut pushed) = (String::new(), String::new(), Vec::new());
    for tag in plans.all_tags() {
        let Symbol { name, ports, .. } = symbol(tag);
        let directions = ports.iter().map(|port| match port.direction {
            Some(Direction::Input) => '<',
            None => '=',
            Some(Direction::Output) => '>',
        });
        tags += &format!("    TAG_{},\n", &names[tag]);
        rows += &format!(
            "    {{.name = {}, .arity = {}, .rank = {}, .directions = \"{}\", .first_pushed = {}{}}},\n",
            string(name),
            ports.len() - 1,
            sorted.partition_point(|other| *other < name.as_str()),
            directions.collect::<String>(),
            pushed.len(),
            role_fields(plans, roles, tag),
        );
        if let Notation::Stack(stack) = notation {
            pushed.extend(stack.pushed_inputs(symbol(tag)));
            pushed.extend(symbol(tag).ports_towards(Direction::Output));
        }
    }
    let pushed = if matches!(notation, Notation::Stack(_)) {
        array("uint32_t", "pushed_ports", pushed)
    } else {
        String::new()
    };
    format!(
        "enum {{\n    WIRE,\n{tags}    WAITING,\n    MARK\n}};\n\n\
         static const Symbol symbols[] = {{\n    {{.name = \"\", .directions = \"\"}},\n{rows}}};\n{pushed}"
    )
}

/// With each text made by `change`.
pub(super) fn spellings(
    program: &Program,
    plans: &Plans,
    change: fn(&Spelling) -> Spelling,
) -> String {
    let (mut rows, mut arguments) =
        (vec![format!("{{0, {}, 0, 0, 0, 0, 0}}", padded(""))], Vec::new());
    for tag in plans.all_tags() {
        let own = change(&program[plans.kind(tag).symbol].spelled());
        rows.push(format!(
            "{{{}, {}, {}, {}, {}, {}, {}}}",
            own.nil.map_or("0".to_owned(), string),
            padded(&own.opening),
            arguments.len(),
            own.arguments.len(),
            own.stem.map_or(-1, |stem| stem as i32),
            own.infix.map_or(-1, |infix| infix.level.into()),
            own.infix.is_some_and(|infix| infix.groups_right),
        ));
        arguments.extend(
            own.arguments.iter().map(|(port, after)| format!("{{{port}, {}}}", padded(after))),
        );
    }
    records("Spelling", "spellings", rows) + &records("Argument", "arguments", arguments)
}

pub(super) fn rule_lines(lines: Option<Vec<String>>) -> String {
    array("const char *", "rule_lines", lines.iter().flatten().map(|line| string(line)))
}
