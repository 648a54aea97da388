//! Parses fth, whose tokens are whatever lies between spaces.

use std::iter::Peekable;
use std::vec;

use inet_core::read::{Scanner, is_space, is_stray, stray_character};
use inet_core::{Diagnostic, Direction, SourceId, Sources, Span};

use super::Context;
use crate::ast::{PortDeclaration, Statement, Word, WordKind};
use crate::machine::scalars::Scalar;

pub(crate) const OPENERS: [&str; 4] = ["define-node", "define-rule", "define", "import"];

type Tokens = Peekable<vec::IntoIter<Span>>;

/// The tokens and the comments of a text.
pub(super) fn pieces(sources: &Sources, file: SourceId) -> Vec<Span> {
    let (mut scanner, mut pieces) = (Scanner::new(sources, file), Vec::new());
    while scanner.peek_after_space().is_some() {
        let start = scanner.offset();
        if scanner.take("//") {
            scanner.take_while(|own| own != '\n');
        } else if scanner.take("\"") {
            while scanner.take("\\\"")
                || scanner.take("\\\\")
                || scanner.take("\\")
                || !scanner.take_while(|own| !matches!(own, '"' | '\\' | '\n')).is_empty()
            {
            }
            scanner.take("\"");
        } else {
            scanner.take_while(|own| !is_space(own));
        }
        pieces.push(scanner.span_from(start));
    }
    pieces
}

/// Whether a word with this text would be looked up.
pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty()
        && !OPENERS.contains(&text)
        && !matches!(text, "end" | "(" | ")" | "--" | "->")
        && !text.starts_with('"')
        && !text.starts_with("//")
        && Scalar::parse(text).is_none()
}

/// The path that a string stands for.
pub(crate) fn unescaped(written: &str) -> String {
    let mut characters = written.chars();
    let next = || match characters.next()? {
        '\\' => characters
            .next()
            .map(|own| "ntbfr0".find(own).map_or(own, |at| char::from(b"\n\t\x08\x0C\r\0"[at]))),
        own => Some(own),
    };
    std::iter::from_fn(next).collect()
}

pub(super) fn parse(context: &mut Context) -> Vec<Statement> {
    let mut tokens = Vec::new();
    for span in pieces(context.sources, context.file) {
        let text = context.sources.slice(span);
        match (text.strip_prefix("//"), text.char_indices().find(|&(_, own)| is_stray(own))) {
            (Some(comment), _) => context.comments.add(span, comment),
            (_, Some((offset, own))) => context.report(stray_character(
                context.sources,
                context.inside(span, offset, text.len() - offset - own.len_utf8()),
            )),
            _ => tokens.push(span),
        }
    }
    let (mut tokens, mut statements) = (tokens.into_iter().peekable(), Vec::new());
    while let Some(&first) = tokens.peek() {
        match statement(context, first, &mut tokens) {
            Ok(statement) => statements.push(statement),
            Err(error) => {
                context.report(error);
                while tokens
                    .next_if(|&own| !OPENERS.contains(&context.sources.slice(own)))
                    .is_some()
                {}
            }
        }
    }
    statements
}

fn name(context: &Context, tokens: &mut Tokens, wanted: &str) -> Result<Span, Diagnostic> {
    tokens
        .next_if(|&own| is_name(context.sources.slice(own)))
        .ok_or_else(|| context.expected(tokens.peek().copied(), wanted))
}

fn take(context: &Context, tokens: &mut Tokens, text: &str) -> bool {
    tokens.next_if(|&own| context.sources.slice(own) == text).is_some()
}

fn statement(context: &Context, first: Span, tokens: &mut Tokens) -> Result<Statement, Diagnostic> {
    let Some(opener) = tokens.next_if(|&own| OPENERS.contains(&context.sources.slice(own))) else {
        let words = words(context, tokens, true)?;
        return match tokens.next_if(|&own| context.sources.slice(own) == "end") {
            Some(end) => Err(Diagnostic::error("syntax", "this `end` closes nothing")
                .with_label(end, "no statement is open here")),
            None => Ok(Statement::Words(words)),
        };
    };
    let statement = match context.sources.slice(opener) {
        "import" => return import(context, tokens),
        "define" => Statement::Define {
            name: name(context, tokens, "a name")?,
            words: words(context, tokens, false)?,
        },
        "define-node" => Statement::UntypedNode {
            name: name(context, tokens, "a name")?,
            ports: ports(context, tokens),
        },
        _ => {
            let nodes = [
                name(context, tokens, "the names of two nodes")?,
                name(context, tokens, "the name of a second node")?,
            ];
            Statement::Rule { nodes, words: words(context, tokens, false)? }
        }
    };
    match take(context, tokens, "end") {
        true => Ok(statement),
        false => Err(context
            .expected(tokens.peek().copied(), "`end`")
            .with_label(first, "this statement is still open")),
    }
}

fn ports(context: &Context, tokens: &mut Tokens) -> Vec<PortDeclaration> {
    let mut ports = Vec::new();
    for direction in [Direction::Input, Direction::Output] {
        while let Some(span) = tokens.next_if(|&own| is_name(context.sources.slice(own))) {
            let is_principal = context.sources.slice(span).ends_with('!');
            ports.push(PortDeclaration {
                name: context.inside(span, 0, usize::from(is_principal)),
                is_principal,
                direction,
            });
        }
        if direction == Direction::Input && !take(context, tokens, "--") {
            break;
        }
    }
    ports
}

fn import(context: &Context, tokens: &mut Tokens) -> Result<Statement, Diagnostic> {
    let names =
        std::iter::from_fn(|| tokens.next_if(|&own| is_name(context.sources.slice(own)))).collect();
    let is_path = |text: &str| text.len() > 1 && text.starts_with('"') && text.ends_with('"');
    let path = tokens.next_if(|&own| is_path(context.sources.slice(own)));
    let path = path.ok_or_else(|| {
        context.expected(tokens.peek().copied(), "a name or a path in double quotes")
    })?;
    if context.sources.slice(path).contains("://") {
        return Err(
            Diagnostic::error("import", "fth imports only files").with_label(path, "this is a URL")
        );
    }
    Ok(Statement::Import { names: Some(names), path: context.inside(path, 1, 1) })
}

fn words(
    context: &Context,
    tokens: &mut Tokens,
    is_top_level: bool,
) -> Result<Vec<Word>, Diagnostic> {
    let is_word = |&span: &Span| {
        !OPENERS.contains(&context.sources.slice(span)) && context.sources.slice(span) != "end"
    };
    let mut words = Vec::new();
    while let Some(span) = tokens.next_if(is_word) {
        let text = context.sources.slice(span);
        match Scalar::parse(text) {
            Some(scalar) => words.push(Word { span, kind: WordKind::Scalar(scalar) }),
            None if is_name(text) => words.push(Word { span, kind: WordKind::Name }),
            None if text == "(" => {
                let first = words.len();
                while !take(context, tokens, ")") {
                    let span = name(context, tokens, "a local's name or `)`").map_err(|error| {
                        error.with_label(span, "this binds locals").with_help(
                            "a comment starts with `//`, and `)` needs a space before it",
                        )
                    })?;
                    words.push(Word {
                        span,
                        kind: if is_top_level { WordKind::Forget } else { WordKind::Store(span) },
                    });
                }
                words[first..].reverse();
            }
            None if text.starts_with('"') => {
                return Err(context
                    .expected(Some(span), "a word")
                    .with_help("a string only ends an `import`"));
            }
            None => return Err(context.expected(Some(span), "a word")),
        }
    }
    Ok(words)
}
