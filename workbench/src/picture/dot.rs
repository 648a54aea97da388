//! Writes a picture for Graphviz. Each node is a table with a cell for each port.

use inet_core::{End, NodeId};

use super::marks::Marker;
use super::scene::Role;
use super::{Panel, Picture, escaped};

impl Picture<'_> {
    /// The picture in the DOT language of Graphviz.
    pub fn dot(&self) -> String {
        let mut text = "graph net {\n  node [shape=plain, fontname=\"monospace\"];\n".to_owned();
        for (index, panel) in self.figures.iter().flatten().enumerate() {
            let statements = self.statements(panel, index);
            text += &match self.figures.iter().flatten().count() {
                1 => statements,
                _ => format!(
                    "  subgraph cluster_{index} {{\n  labelloc=b; label=<{}>;\n{statements}  }}\n",
                    label(
                        panel
                            .arrow
                            .as_ref()
                            .map_or("before".to_owned(), |guard| format!("after {guard}"))
                            .trim_end()
                    )
                ),
            };
        }
        text + "}\n"
    }

    fn statements(&self, panel: &Panel, index: usize) -> String {
        let net = &panel.net;
        let frees = panel
            .labels
            .iter()
            .enumerate()
            .map(|(free, name)| format!("  free{index}_{free} [label=<{}>];\n", label(name)));
        let nodes = net.nodes().map(|node| {
            format!("  node{index}_{} [label=<{}>];\n", node.index(), self.table(panel, node))
        });
        let place = |end| match end {
            End::Free(free) => format!("free{index}_{free}"),
            End::Port(node, port) => format!(
                "node{index}_{}:p{port}:{}",
                node.index(),
                if port == 0 { "n" } else { "s" }
            ),
        };
        let wires = net.wires().map(|wire| {
            // What hangs by its principal port goes below.
            let mut ends = net.ends(wire);
            ends.sort_by_key(|end| (end.principal().is_some(), matches!(end, End::Free(_))));
            let [a, b] = ends.map(place);
            let style = match panel.role(ends) {
                Role::Plain => return format!("  {a} -- {b};\n"),
                Role::Stuck => format!(
                    "color=\"{}\", penwidth=2, style=dashed",
                    Marker(self).pen(Role::Stuck).ink
                ),
                active => format!("color=\"{}\", penwidth=3", Marker(self).pen(active).ink),
            };
            // Graphviz cannot always route a wire between ports on one rank, so a pair hangs
            // from a point.
            let top = format!("pair{index}_{}", wire.index());
            let halves = [a, b].map(|end| format!("  {top} -- {end} [{style}];\n"));
            format!("  {top} [shape=point, width=0, {style}];\n{}", halves.concat())
        });
        frees.chain(nodes).chain(wires).collect()
    }

    fn table(&self, panel: &Panel, node: NodeId) -> String {
        let net = &panel.net;
        let (symbol, arity) = (&self.program[net.symbol(node)], net.ports(node).len() - 1);
        let (fill, columns) = (Marker(self).fill(panel.cells[node.index()].role), arity.max(1));
        let cell = |port: usize| {
            let name = symbol.ports()[port]
                .name
                .as_deref()
                .filter(|_| arity == symbol.arity())
                .map_or_else(|| port.to_string(), label);
            format!("<td port=\"p{port}\"><font point-size=\"9\">{name}</font></td>")
        };
        let cells: String = (1..=arity).map(cell).collect();
        format!(
            "<table border=\"0\" cellborder=\"1\" cellspacing=\"0\"><tr><td port=\"p0\" colspan=\"{columns}\" border=\"0\">&#9650;</td></tr>\
             <tr><td colspan=\"{columns}\" bgcolor=\"{fill}\">{}</td></tr>{}</table>",
            label(&panel.cells[node.index()].name),
            if cells.is_empty() { cells } else { format!("<tr>{cells}</tr>") },
        )
    }
}

/// Graphviz reads `\N` and the like even in an HTML label, and even from an entity.
fn label(text: &str) -> String {
    escaped(&text.replace('\\', "\\\\"))
}
