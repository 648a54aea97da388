//! Where names are defined and used.

use std::collections::HashSet;

use inet_core::read::Class;
use inet_core::{Mention, Role, Span};

use super::{Analysis, Colour, statement_around};

/// An entry of a text's outline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    /// The name, or a rule's two symbols.
    pub name: String,
    /// What the name stands for. A rule has no role.
    pub role: Option<Role>,
    /// The name or the rule's head.
    pub span: Span,
    /// The whole statement.
    pub whole: Span,
}

fn is_global(mention: &Mention) -> bool {
    matches!(mention.role, Role::Symbol | Role::Definition | Role::Type)
}

impl Analysis {
    /// The name at an offset. In a statement that does not parse, it means what it does elsewhere.
    pub fn name_at(&self, offset: usize) -> Option<Mention> {
        self.mention_at(offset).or_else(|| {
            let lexeme = self.lexemes().iter().find(|own| {
                own.class == Class::Name
                    && (own.span.range().start..=own.span.range().end).contains(&offset)
            })?;
            let name = self.sources.slice(lexeme.span);
            let mut like = *self
                .mentions
                .iter()
                .find(|own| is_global(own) && self.sources.slice(own.span) == name)?;
            like.span = lexeme.span;
            Some(like)
        })
    }

    /// Every mention, here and in the imports, of what is declared at a place in a file of some name.
    pub fn references(&self, file_name: &str, offset: usize) -> Vec<Span> {
        let is_it = |own: &&Mention| {
            own.origin.range().start == offset
                && self.sources.name(own.origin.source()) == file_name
        };
        self.mentions.iter().filter(is_it).map(|own| own.span).collect()
    }

    /// The names that may be written at an offset, and the words of the syntax.
    pub fn completions(&self, offset: usize) -> Vec<(String, Colour)> {
        let statement = statement_around(self.lexemes(), offset)
            .map(|own| own.range().start..=own.range().end.max(offset));
        let is_near = |span: Span| {
            span.source() == self.file
                && statement.as_ref().is_some_and(|own| own.contains(&span.range().start))
        };
        let is_typed = |span: Span| span.source() == self.file && span.range().end == offset;
        let visible = self.mentions.iter().filter(|own| {
            (is_global(own) || own.role == Role::Port || is_near(own.span)) && !is_typed(own.span)
        });
        let names = visible.map(|own| (self.sources.slice(own.span), Colour::Role(own.role)));
        // A statement that is being typed does not parse, so its names are known only as tokens.
        let near = self
            .lexemes()
            .iter()
            .filter(|own| own.class == Class::Name && is_near(own.span) && !is_typed(own.span));
        let near = near.map(|own| (self.sources.slice(own.span), Colour::Role(Role::Wire)));
        let words =
            self.syntax.words().into_iter().map(|word| (word, Colour::Class(Class::Keyword)));
        let mut seen = HashSet::new();
        names
            .chain(near)
            .chain(words)
            .filter(|(name, _)| seen.insert(*name))
            .map(|(name, colour)| (name.to_owned(), colour))
            .collect()
    }

    /// What the text declares, and its rules, in order.
    pub fn outline(&self) -> Vec<Item> {
        let whole = |span: Span| {
            let statement = statement_around(self.lexemes(), span.range().start).unwrap_or(span);
            Span::new(
                self.file,
                statement.range().start.min(span.range().start)
                    ..statement.range().end.max(span.range().end),
            )
        };
        let declared = self.mentions.iter().filter(|own| is_global(own) && own.span == own.origin);
        let declared =
            declared.map(|own| (self.sources.slice(own.span).to_owned(), Some(own.role), own.span));
        let rules = self.program.iter().flat_map(|program| {
            let written = program.rules().filter(|rule| !rule.is_derived && !rule.is_generic);
            written.filter_map(|rule| {
                Some((
                    format!("{} >< {}", program[rule.right].name, program[rule.left].name),
                    None,
                    self.original(rule.span?),
                ))
            })
        });
        let own = declared.chain(rules).filter(|(.., span)| span.source() == self.file);
        let mut items: Vec<Item> =
            own.map(|(name, role, span)| Item { name, role, span, whole: whole(span) }).collect();
        items.sort_by_key(|item| item.span);
        items
    }
}
