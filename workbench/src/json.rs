//! The format of `--json`. Users store it, so it may gain fields but never change.

use std::collections::HashMap;

use inet_core::{End, NodeId, Number, Program};
use serde::Serialize;

#[derive(Serialize)]
struct Free<'a> {
    name: Option<&'a str>,
    wire: usize,
}

#[derive(Serialize)]
struct Node<'a> {
    symbol: &'a str,
    wires: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<i64>,
}

#[derive(Serialize)]
struct Stuck<'a> {
    symbols: [&'a str; 2],
    nodes: [usize; 2],
}

/// A JSON array with one item on each line.
fn array(items: impl Iterator<Item = impl Serialize>) -> String {
    let mut text = "[".to_owned();
    for (index, item) in items.enumerate() {
        text += if index == 0 { "\n  " } else { ",\n  " };
        text += &serde_json::to_string(&item).expect("names and numbers are valid JSON");
    }
    text + "]"
}

/// A program's net as `inet run --json` prints it, after so many interactions.
pub fn to_json(program: &Program, interactions: u64) -> String {
    let net = &program.net().canonical(program);
    let free = |free| Free { name: net.free_name(free), wire: net.wire(End::Free(free)).index() };
    // A label's bits are arbitrary, so labels are numbered as they come.
    let mut labels = HashMap::new();
    let mut value = |node, number: Number| match net.is_label(program, node) {
        true => {
            let next = labels.len() as i64;
            *labels.entry(number).or_insert(next)
        }
        false => number.get(),
    };
    let node = |node| Node {
        value: net.number(node).map(|number| value(node, number)),
        symbol: &program[net.symbol(node)].name,
        wires: net.ports(node).iter().map(|wire| wire.index()).collect(),
    };
    let (interface, nodes) = (array((0..net.free_count()).map(free)), array(net.nodes().map(node)));
    let is_stuck = |&pair: &[NodeId; 2]| !program.can_fire(net, pair);
    let stuck: Vec<Stuck> = (net.active_pairs().filter(is_stuck))
        .map(|pair| Stuck {
            symbols: pair.map(|node| program[net.symbol(node)].name.as_str()),
            nodes: pair.map(NodeId::index),
        })
        .collect();
    let stuck = match stuck.is_empty() {
        true => String::new(),
        false => format!(",\n \"stuck\": {}", array(stuck.iter())),
    };
    format!(
        "{{\"interactions\": {interactions},\n \"interface\": {interface},\n \"nodes\": {nodes}{stuck}}}\n"
    )
}
