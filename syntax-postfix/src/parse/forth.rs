//! Checks the shape of forth statements.

use inet_core::read::{Class, Lexeme, is_stray, stray_character, unclosed_comment};
use inet_core::{Diagnostic, Direction, SourceId, Sources, Span};
use pest::Parser;
use pest::iterators::Pair;

use super::Context;
use super::lexemes::push_word;
use super::swallowed::swallowed_line;
use crate::ast::{PortDeclaration, Statement, Word, WordKind};
use grammar::{Grammar, Rule};

#[allow(unreachable_pub)]
mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "parse/forth.pest"]
    pub struct Grammar;
}

pub(super) fn parse(context: &mut Context) -> Vec<Statement> {
    let text = context.sources.text(context.file);
    let mut pairs = Grammar::parse(Rule::file, text).expect("the grammar matches any text");
    let mut statements = Vec::new();
    while let Some(pair) = pairs.next() {
        let following = context.following(&pairs);
        let parsed = tokens(context, pair).and_then(|tokens| {
            let spans: Vec<Span> = tokens.iter().map(|token| context.span(token)).collect();
            if let Some(warning) = swallowed_line(context.sources, &spans) {
                context.report(warning);
            }
            statement(context, &tokens, following)
        });
        match parsed {
            Ok(statement) => statements.extend(statement),
            Err(error) => context.report(error),
        }
    }
    statements
}

pub(super) fn lexemes(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    let (pairs, mut lexemes) = (Grammar::parse(Rule::file, sources.text(file)), Vec::new());
    for pair in pairs.into_iter().flatten().flat_map(Pair::into_inner) {
        let class = match pair.as_rule() {
            Rule::comment | Rule::unclosed => Class::Comment,
            Rule::marker => Class::Keyword,
            Rule::divider => Class::Connective,
            Rule::plain if pair.as_str().starts_with('@') => Class::BuiltIn,
            Rule::plain => Class::Name,
            _ => Class::Stray,
        };
        push_word(file, pair, class, &mut lexemes);
    }
    lexemes
}

/// A statement's tokens without its comments.
fn tokens<'a>(
    context: &mut Context,
    statement: Pair<'a, Rule>,
) -> Result<Vec<Pair<'a, Rule>>, Diagnostic> {
    let mut tokens = Vec::new();
    for pair in statement.into_inner() {
        let (span, text) = (context.span(&pair), pair.as_str());
        match (pair.as_rule(), text.char_indices().find(|&(_, character)| is_stray(character))) {
            (Rule::comment, _) => comment(context, span),
            (Rule::unclosed, _) => {
                let error = unclosed_comment(context.inside(span, 0, text.len() - 1), ")");
                return Err(error.with_help("end it with a `)` that has a space on each side"));
            }
            (_, Some((offset, character))) => {
                let after = text.len() - offset - character.len_utf8();
                return Err(stray_character(context.sources, context.inside(span, offset, after)));
            }
            _ => tokens.push(pair),
        }
    }
    Ok(tokens)
}

fn comment(context: &mut Context, span: Span) {
    let text = context.sources.slice(context.inside(span, 1, 1));
    context.comments.add(span, text);
    if text.split_whitespace().any(|token| token == "(") {
        let warning = Diagnostic::warning("comment", "this comment runs over the start of another")
            .with_label(span, "all of this, up to the next lone `)`, is one comment")
            .with_help("a `)` ends a comment only with a space on each side");
        context.report(warning);
    }
}

fn statement(
    context: &Context,
    tokens: &[Pair<Rule>],
    following: Option<Span>,
) -> Result<Option<Statement>, Diagnostic> {
    let Some((marker, rest)) = tokens.split_first() else { return Ok(None) };
    let head = |rule, wanted| match rest.first() {
        Some(first)
            if first.as_rule() == rule && (rule != Rule::plain || is_name(first.as_str())) =>
        {
            Ok(first.clone())
        }
        other => {
            Err(context.expected(other.map(|token| context.span(token)).or(following), wanted))
        }
    };
    let words = |tokens: &[Pair<Rule>]| {
        tokens.iter().map(|token| word(context, token)).collect::<Result<Vec<_>, _>>()
    };
    Ok(Some(match marker.as_str() {
        "*" => {
            let [name] =
                context.names(head(Rule::node, "a node's name in brackets, such as `(zero)`")?);
            Statement::UntypedNode { name, ports: ports(context, &rest[1..], following)? }
        }
        "!" => {
            let nodes = context.names(head(Rule::pair, "two nodes, such as `(zero)-(add)`")?);
            Statement::Rule { nodes, words: words(&rest[1..])? }
        }
        "=" => Statement::Define {
            name: context.span(&head(Rule::plain, "a name")?),
            words: words(&rest[1..])?,
        },
        "." => Statement::Words(words(rest)?),
        _ => {
            return Err(context.expected(
                Some(context.span(marker)),
                "a lone `*`, `!`, `=` or `.` to start a statement",
            ));
        }
    }))
}

/// Whether a word with this text would be looked up.
fn is_name(text: &str) -> bool {
    !text.is_empty() && !text.starts_with(['@', '$'])
}

fn ports(
    context: &Context,
    tokens: &[Pair<Rule>],
    following: Option<Span>,
) -> Result<Vec<PortDeclaration>, Diagnostic> {
    let (mut ports, mut direction) = (Vec::new(), Direction::Input);
    for token in tokens {
        let (span, is_principal) = (context.span(token), token.as_str().ends_with('!'));
        let name = context.inside(span, 0, usize::from(is_principal));
        match token.as_rule() {
            Rule::divider if direction == Direction::Input => direction = Direction::Output,
            Rule::plain => ports.push(PortDeclaration { name, is_principal, direction }),
            _ => return Err(context.expected(Some(span), "a port's name")),
        }
    }
    match direction {
        Direction::Input => {
            Err(context.expected(following, "`--` between the inputs and the outputs"))
        }
        Direction::Output => Ok(ports),
    }
}

fn word(context: &Context, token: &Pair<Rule>) -> Result<Word, Diagnostic> {
    let (span, text) = (context.span(token), token.as_str());
    let kind = match token.as_rule() {
        Rule::exposed => {
            let [node, port] = context.names(token.clone());
            WordKind::Exposed { node, port, connects: false }
        }
        Rule::reconnect => {
            let [port, node] = context.names(token.clone());
            WordKind::Exposed { node, port, connects: true }
        }
        Rule::plain if is_name(text) => WordKind::Name,
        Rule::plain if text.starts_with('@') => WordKind::Builtin,
        Rule::plain if is_name(&text[1..]) => WordKind::Store(context.inside(span, 1, 0)),
        _ => {
            let help = "a word is a name, `(node)-port`, `port-(node)`, `$local` or `@builtin`; \
                        a comment needs its spaces, `( like this )`";
            return Err(context.expected(Some(span), "a word").with_help(help));
        }
    };
    Ok(Word { span, kind })
}
