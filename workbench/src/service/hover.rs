//! Explains the name or the word under the pointer, in Markdown.

use inet_core::write::Notation;
use inet_core::{
    Direction, End, Mention, Program, ReadOptions, Role, Rule, Sources, Span, SymbolId,
};

use super::{Analysis, statement_around};

const MOST_LINES: usize = 12;

fn block(lines: impl IntoIterator<Item = String>) -> String {
    let mut lines: Vec<String> = lines.into_iter().take(MOST_LINES + 1).collect();
    lines.iter_mut().skip(MOST_LINES).for_each(|line| *line = "...".to_owned());
    format!("````\n{}\n````", lines.join("\n"))
}

fn port_name(program: &Program, id: SymbolId, port: usize) -> String {
    match (&program[id].ports()[port].name, port) {
        (_, 0) => "the principal port".to_owned(),
        (Some(name), _) => format!("the port `{name}`"),
        (None, _) => format!("port {port}"),
    }
}

impl Analysis {
    /// The place that is explained, and the explanation.
    pub fn hover(&self, offset: usize, options: &ReadOptions) -> Option<(Span, String)> {
        let name = self.name_at(offset);
        let stack = self.stack_at(offset, options);
        let about_name = name.and_then(|name| match name.role {
            Role::Symbol => self.symbol(name),
            Role::Wire => Some(self.wire(name)),
            _ => Some(block(self.statement(name.origin).lines().map(str::to_owned))),
        });
        let about_stack = stack.as_ref().map(|(_, stack)| match stack.as_str() {
            "" => "After this word the stack is empty.".to_owned(),
            _ => format!(
                "The stack after this word, from the top:\n{}",
                block(stack.lines().map(str::to_owned))
            ),
        });
        let parts: Vec<String> = about_name.into_iter().chain(about_stack).collect();
        Some((name.map(|own| own.span).or(stack.map(|(word, _)| word))?, parts.join("\n\n")))
            .filter(|_| !parts.is_empty())
    }

    /// The word there and the stack after it, from reading the text again.
    fn stack_at(&self, offset: usize, options: &ReadOptions) -> Option<(Span, String)> {
        let Notation::Stack(_) = self.syntax.notation() else { return None };
        let version = if self.is_left_out(offset) { self.file } else { self.repaired };
        let mut sources = Sources::watching(offset);
        let file = sources.add(self.sources.name(self.file), self.sources.text(version));
        let _ = crate::read(&mut sources, &[(file, self.syntax)], options);
        sources.take_findings().stack
    }

    fn statement(&self, place: Span) -> &str {
        let imported = (place.source() != self.file)
            .then(|| self.syntax.lexemes(&self.sources, place.source()));
        self.sources.slice(
            statement_around(
                imported.as_deref().unwrap_or_else(|| self.lexemes()),
                place.range().start,
            )
            .unwrap_or(place),
        )
    }

    fn symbol(&self, name: Mention) -> Option<String> {
        let program = self.program.as_ref()?;
        let is_declared_there =
            |&id: &SymbolId| program[id].span.map(|span| self.original(span)) == Some(name.origin);
        let id = program
            .symbols()
            .find(is_declared_there)
            .or_else(|| program.symbol_named(self.sources.slice(name.span)))?;
        let port = |(number, port): (usize, &inet_core::Port)| {
            let direction = port.direction.map_or("", |own| {
                if own == Direction::Input { ", an input" } else { ", an output" }
            });
            format!("\n- {}{direction}", port_name(program, id, number))
        };
        let ports: String =
            program[id].ports().iter().enumerate().take(MOST_LINES).map(port).collect();

        let mut own = program.without_rules();
        let is_its = |rule: &&Rule| [rule.left, rule.right].contains(&id) && !rule.is_generic;
        program
            .rules()
            .filter(is_its)
            .take(MOST_LINES + 1)
            .for_each(|rule| _ = own.add_rule(rule.clone()));
        let rules = if own.rules().len() == 0 {
            "No rule is written for it.".to_owned()
        } else {
            block(self.syntax.rule_lines(&own))
        };
        Some(format!("The symbol `{}` has{ports}\n\n{rules}", program[id].name))
    }

    fn wire(&self, name: Mention) -> String {
        let text = self.sources.slice(name.span);
        let others =
            self.mentions.iter().filter(|own| own.origin == name.origin && own.span != name.span);
        let line = |own: &Mention| {
            let (number, all) =
                (self.sources.position(own.span).0, self.sources.text(own.span.source()));
            let start = all[..own.span.range().start].rfind('\n').map_or(0, |end| end + 1);
            format!("{number}: {}", all[start..].lines().next().unwrap_or_default().trim())
        };
        // A declared port is shared by all the clauses, each of which has its own second end.
        let ends = others.filter(|own| {
            name.span == name.origin
                || own.span == name.origin
                || self.mentions_of(name.origin) <= 2
        });
        let ends: Vec<String> = ends.take(MOST_LINES + 1).map(line).collect();
        let joined =
            self.joined_ports(name).map(|ports| format!(" joins {ports}")).unwrap_or_default();
        match ends.len() {
            0 => format!("The wire `{text}`{joined}. It is written only here."),
            _ => format!("The wire `{text}`{joined}. Its other end is on line\n{}", block(ends)),
        }
    }

    fn mentions_of(&self, origin: Span) -> usize {
        self.mentions.iter().filter(|own| own.origin == origin).count()
    }

    /// The two ports of the wire, in the rule or the net that is written around a name.
    fn joined_ports(&self, name: Mention) -> Option<String> {
        let (program, around) = (
            self.program.as_ref()?,
            statement_around(self.lexemes(), name.span.range().start)?.range(),
        );
        let is_here = |span: Option<Span>| {
            span.map(|span| self.original(span)).is_some_and(|span| {
                span.source() == self.file && around.contains(&span.range().start)
            })
        };
        let rule = program.rules().filter(|rule| !rule.is_derived && is_here(rule.span)).last();
        let nets = rule.map_or(vec![program.net()], |rule| rule.bodies().collect());
        nets.into_iter().find_map(|net| {
            let is_near = |end| {
                rule.is_some() || matches!(end, End::Port(node, _) if is_here(net.node_span(node)))
            };
            let wire = net.wires().find(|&wire| {
                net.wire_name(wire) == Some(self.sources.slice(name.span))
                    && net.ends(wire).into_iter().any(is_near)
            })?;
            let of = |(id, port), which| {
                format!("{} of {which}`{}`", port_name(program, id, port), program[id].name)
            };
            let ends = net.ends(wire).map(|end| match (end, rule) {
                (End::Port(node, port), _) => of((net.symbol(node), port), ""),
                (End::Free(free), Some(rule)) => {
                    format!("what was at {}", of(rule.exposed(program, free), "the pair's "))
                }
                (End::Free(_), None) => "a result".to_owned(),
            });
            Some(ends.join(" to "))
        })
    }
}
