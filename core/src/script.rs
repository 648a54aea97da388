//! Programs that reduce and show parts of their net while they build it.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::reference::{Graph, Socket, Vertex};
use crate::write::{Notation, subscript};
use crate::{Net, Program, SymbolId, WireId};

/// One action of a [`Script`]. Loose ends are numbered as they are made, just as a
/// [`NetBuilder`](crate::NetBuilder) numbers its pieces of wire.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Step {
    /// Makes a node, with a loose end on each port.
    Node(SymbolId),
    /// Makes a bare wire with two loose ends.
    Wire,
    /// Joins two loose ends.
    Join(WireId, WireId),
    /// Reduces the component of a loose end, or the whole net.
    Reduce(Option<WireId>),
    /// Shows the component of a loose end.
    Show(WireId),
    /// Lists the port that each of these loose ends leads to.
    ShowEnds(Vec<WireId>),
    /// Shows a text, and ends the line.
    Print(String),
    /// Adds a text to the line.
    Write(String),
    /// Adds to the line the port that a loose end leads to.
    WriteEnd(WireId),
    /// Prints the whole net, with these loose ends for its results.
    Results(Notation, Vec<WireId>),
    /// Carries out another script, on a net of its own.
    Aside(Script),
}

/// What a [`Script`] shows.
#[derive(Clone, Debug)]
pub enum Shown<'a> {
    /// A component, whose first free port is the one that was asked for.
    Net(Net),
    /// A line of text.
    Text(&'a str),
}

/// The steps that a reader recorded, for its caller to carry out.
#[derive(Clone, Debug, Default)]
pub struct Script(Vec<Step>);

impl From<Vec<Step>> for Script {
    fn from(steps: Vec<Step>) -> Self {
        Self(steps)
    }
}

impl Script {
    /// The script for a program whose symbols have moved as [`pruned`](crate::read::pruned) says.
    pub fn with_symbols(mut self, moved: &[Option<SymbolId>]) -> Self {
        for step in &mut self.0 {
            match step {
                Step::Node(symbol) => {
                    *symbol = moved[symbol.index()].expect("the symbols of the net are kept")
                }
                Step::Aside(script) => *script = std::mem::take(script).with_symbols(moved),
                _ => {}
            }
        }
        self
    }

    /// The symbol of each node that it makes.
    pub fn symbols(&self) -> Vec<SymbolId> {
        let made = |step: &Step| match step {
            Step::Node(symbol) => vec![*symbol],
            Step::Aside(script) => script.symbols(),
            _ => Vec::new(),
        };
        self.0.iter().flat_map(made).collect()
    }

    /// Carries out the steps. `reduce` must keep the interface of the net that it is given.
    pub fn run<E>(
        &self,
        program: &Program,
        mut reduce: impl FnMut(&Net) -> Result<Net, E>,
        mut show: impl FnMut(Shown) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut output = Output { show: &mut show, line: String::new(), met: Met::default() };
        self.follow(program, &mut reduce, &mut output)?;
        output.end_open_line()
    }

    fn follow<E>(
        &self,
        program: &Program,
        reduce: &mut dyn FnMut(&Net) -> Result<Net, E>,
        output: &mut Output<E>,
    ) -> Result<(), E> {
        let (mut graph, mut ends) = Graph::new(program, &Net::default());
        for step in &self.0 {
            match step {
                Step::Node(symbol) => {
                    let node = graph.add(Some(*symbol));
                    for socket in graph.sockets(node) {
                        let end = graph.add(None);
                        graph.connect(socket, end.socket(0));
                        ends.push(end);
                    }
                }
                Step::Wire => {
                    let pair = [graph.add(None), graph.add(None)];
                    graph.connect(pair[0].socket(0), pair[1].socket(0));
                    ends.extend(pair);
                }
                Step::Join(a, b) => {
                    let [a, b] = [a, b].map(|end| ends[end.index()]);
                    graph.connect(graph.across(a.socket(0)), graph.across(b.socket(0)));
                    graph.remove(a);
                    graph.remove(b);
                }
                Step::Reduce(end) => {
                    let (interface, nodes) = part(&graph, end.map(|end| ends[end.index()]));
                    let reduced = reduce(&graph.to_net(&interface, None, nodes.iter().copied()))?;
                    nodes.into_iter().for_each(|node| graph.remove(node));
                    graph.insert(
                        &reduced,
                        |node| reduced.number(node),
                        |_, free| interface[free].socket(0),
                    );
                    output.met.clear();
                }
                Step::Show(end) => {
                    let (interface, nodes) = part(&graph, Some(ends[end.index()]));
                    output.end_open_line()?;
                    (output.show)(Shown::Net(graph.to_net(&interface, None, nodes)))?;
                }
                Step::ShowEnds(shown) => {
                    output.met.clear();
                    output.print(&format!("<value-stack length=\"{}\">", shown.len()))?;
                    for end in shown {
                        output.port(&graph, ends[end.index()]);
                        output.print("-<>-")?;
                    }
                    output.print("</value-stack>\n")?;
                }
                Step::Print(text) => output.print(text)?,
                Step::Write(text) => output.line += text,
                Step::WriteEnd(end) => output.port(&graph, ends[end.index()]),
                Step::Results(notation, results) => {
                    let interface: Vec<_> = results.iter().map(|end| ends[end.index()]).collect();
                    let net = graph.to_net(&interface, None, part(&graph, None).1);
                    output.end_open_line()?;
                    notation
                        .print(program, &net)
                        .lines()
                        .try_for_each(|line| output.print(line))?;
                }
                Step::Aside(script) => script.follow(program, reduce, output)?,
            }
            graph.redexes.clear();
        }
        Ok(())
    }
}

type Met = FxHashMap<SymbolId, IndexSet<Vertex>>;

struct Output<'a, E> {
    show: &'a mut dyn FnMut(Shown) -> Result<(), E>,
    line: String,
    /// Nodes are numbered as they are met, by symbol.
    met: Met,
}

impl<E> Output<'_, E> {
    fn print(&mut self, text: &str) -> Result<(), E> {
        (self.show)(Shown::Text(&(std::mem::take(&mut self.line) + text)))
    }

    fn end_open_line(&mut self) -> Result<(), E> {
        if self.line.is_empty() { Ok(()) } else { self.print("") }
    }

    fn port(&mut self, graph: &Graph, end: Vertex) {
        let Socket { vertex, port } = graph.across(end.socket(0));
        if let Some(id) = graph.symbol(vertex) {
            let (symbol, mark) = (&graph.program[id], if port == 0 { "!" } else { "" });
            let number = subscript(self.met.entry(id).or_default().insert_full(vertex).0);
            let port = symbol.ports[port as usize].name.as_deref().unwrap_or_default();
            self.line += &format!("({}{number})-{port}{mark}", symbol.name);
        }
    }
}

/// The free ports and the nodes that are connected to `start`, or all of them.
fn part(graph: &Graph, start: Option<Vertex>) -> (Vec<Vertex>, Vec<Vertex>) {
    let mut vertices: IndexSet<Vertex> = match start {
        Some(start) => IndexSet::from([start]),
        None => graph.vertices().collect(),
    };
    let mut next = 0;
    while let Some(&vertex) = vertices.get_index(next) {
        vertices.extend(graph.sockets(vertex).map(|socket| graph.across(socket).vertex));
        next += 1;
    }
    vertices.into_iter().partition(|&vertex| graph.symbol(vertex).is_none())
}
