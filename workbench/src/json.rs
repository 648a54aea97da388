//! The format of `--json`. Users store it, so it may gain fields but never change.

use inet_core::{End, Program};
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
    let node = |node| Node {
        symbol: &program[net.symbol(node)].name,
        wires: net.ports(node).iter().map(|wire| wire.index()).collect(),
    };
    let (interface, nodes) = (array((0..net.free_count()).map(free)), array(net.nodes().map(node)));
    format!(
        "{{\"interactions\": {interactions},\n \"interface\": {interface},\n \"nodes\": {nodes}}}\n"
    )
}
