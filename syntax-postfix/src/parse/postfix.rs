//! Checks the shape of postfix statements.

use inet_core::read::{Class, Lexeme, stray_character};
use inet_core::{Diagnostic, SourceId, Sources, Span};
use pest::Parser;
use pest::iterators::Pair;

use super::Context;
use super::lexemes::push_word;
use crate::ast::{Statement, Word, WordKind};
use grammar::{Grammar, Rule};

#[allow(unreachable_pub)]
mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "parse/postfix.pest"]
    pub struct Grammar;
}

pub(super) fn parse(context: &mut Context) -> Vec<Statement> {
    let text = context.sources.text(context.file);
    let mut pairs = Grammar::parse(Rule::file, text).expect("the grammar matches any text");
    let mut statements = Vec::new();
    while let Some(pair) = pairs.next() {
        let following = context.following(&pairs);
        let statement = match pair.as_rule() {
            Rule::block => block(context, pair, following),
            Rule::import => import(context, pair, following),
            Rule::words => words(context, pair.into_inner())
                .and_then(|words| body(context, words))
                .map(Statement::Words),
            Rule::end => Err(Diagnostic::error("syntax", "this `end` closes nothing")
                .with_label(context.span(&pair), "no statement is open here")),
            _ => break,
        };
        match statement {
            Ok(statement) => statements.push(statement),
            Err(error) => context.report(error),
        }
    }
    statements
}

pub(super) fn lexemes(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    let (pairs, mut lexemes) =
        (Grammar::parse(Rule::file, sources.text(file)), Vec::<Lexeme>::new());
    for statement in pairs.into_iter().flatten() {
        let (kind, first) = (statement.as_rule(), statement.as_str());
        let own = (kind == Rule::end).then(|| statement.clone());
        for pair in own.into_iter().chain(statement.into_inner()) {
            // The grammar passes over the commas of an import.
            let done = lexemes.last().map_or(0, |last| last.span.range().end);
            push_commas(sources, Span::new(file, done..pair.as_span().start()), &mut lexemes);
            let class = match (pair.as_rule(), pair.as_str()) {
                (Rule::comment, _) => Class::Comment,
                (Rule::opener | Rule::importer | Rule::end, _) => Class::Keyword,
                (Rule::name, "from") if kind == Rule::import => Class::Keyword,
                (Rule::name, "then") if kind == Rule::block && first.starts_with("check") => {
                    Class::Keyword
                }
                (Rule::name, _) => Class::Name,
                (Rule::builtin, _) => Class::BuiltIn,
                (Rule::path, _) => Class::Text,
                (Rule::divider, _) => Class::Connective,
                _ => Class::Stray,
            };
            push_word(file, pair, class, &mut lexemes);
        }
    }
    lexemes
}

fn push_commas(sources: &Sources, gap: Span, lexemes: &mut Vec<Lexeme>) {
    for (offset, _) in sources.slice(gap).match_indices(',') {
        let start = gap.range().start + offset;
        let mut comma = Lexeme::new(Span::new(gap.source(), start..start + 1), Class::Punctuation);
        comma.is_joined = true;
        lexemes.push(comma);
    }
}

fn words<'a>(
    context: &mut Context,
    pairs: impl Iterator<Item = Pair<'a, Rule>>,
) -> Result<Vec<Word>, Diagnostic> {
    let mut words = Vec::new();
    for pair in pairs {
        let span = context.span(&pair);
        let kind = match pair.as_rule() {
            Rule::name => WordKind::Name,
            Rule::builtin => WordKind::Builtin,
            Rule::divider => WordKind::Divider,
            Rule::node => WordKind::Node(context.names::<_, 1>(pair)[0]),
            Rule::store => WordKind::Store(context.names::<_, 1>(pair)[0]),
            Rule::variable => WordKind::Variable(context.names::<_, 1>(pair)[0]),
            Rule::label => {
                let is_principal = pair.clone().into_inner().len() == 2;
                WordKind::Label { is_principal, name: context.names::<_, 1>(pair)[0] }
            }
            Rule::exposed => {
                let [node, port] = context.names(pair);
                WordKind::Exposed { node, port, connects: false }
            }
            Rule::reconnect => {
                let [port, node] = context.names(pair);
                WordKind::Exposed { node, port, connects: true }
            }
            Rule::comment => {
                context.comments.add(span, &pair.as_str()[2..]);
                continue;
            }
            Rule::stray => return Err(stray(context, span)),
            _ => return Err(context.expected(Some(span), "a word")),
        };
        words.push(Word { span, kind });
    }
    Ok(words)
}

fn stray(context: &Context, span: Span) -> Diagnostic {
    let error = stray_character(context.sources, span);
    match context.sources.slice(span) {
        "(" | ")" => {
            error.with_help("brackets go around one name: `(node)`, `(node)-port` or `port-(node)`")
        }
        "-" => error.with_help("a name has no dash, and a dividing line has two or more"),
        "$" | "'" | ":" | "@" => error.with_help("a name must follow it"),
        "!" => error.with_help("it marks a label as the principal port, as in `:value!`"),
        "\"" => error.with_help("a path ends with `\"` on the same line"),
        "/" => error.with_help("a comment starts with `//`"),
        digit if digit.starts_with(|own: char| own.is_ascii_digit()) => error.with_help(
            "postfix has no numerals; after `require \"std/Nat.i\"`, 2 is `two` or `zero add1 add1`",
        ),
        _ => error,
    }
}

fn body(context: &Context, words: Vec<Word>) -> Result<Vec<Word>, Diagnostic> {
    match words.iter().find(|word| matches!(word.kind, WordKind::Divider)) {
        Some(divider) => Err(context.expected(Some(divider.span), "a word")),
        None => Ok(words),
    }
}

/// `closer` is what ends the signature.
fn signature(context: &Context, words: Vec<Word>, closer: Span) -> Result<Vec<Word>, Diagnostic> {
    let mut dividers = words.iter().filter(|word| matches!(word.kind, WordKind::Divider));
    match (dividers.next(), dividers.next()) {
        (None, _) => {
            Err(context.expected(Some(closer), "a line `--` between the inputs and the outputs"))
        }
        (_, Some(second)) => Err(context.expected(Some(second.span), "an output")),
        _ => Ok(words),
    }
}

fn block(
    context: &mut Context,
    pair: Pair<Rule>,
    following: Option<Span>,
) -> Result<Statement, Diagnostic> {
    let mut inner = pair.into_inner();
    let keyword = context.span(&inner.next().expect("a block starts with its keyword"));
    let end = inner
        .clone()
        .next_back()
        .filter(|last| last.as_rule() == Rule::end)
        .map(|end| context.span(&end));
    let mut words = words(context, inner.filter(|pair| pair.as_rule() != Rule::end))?;
    let Some(end) = end else {
        let wanted = if words.is_empty() && context.sources.slice(keyword) != "check" {
            "a name"
        } else {
            "`end`"
        };
        return Err(context
            .expected(following, wanted)
            .with_label(keyword, "this statement is still open"));
    };
    let mut name = |wanted| match words.first() {
        Some(Word { kind: WordKind::Name, .. }) => Ok(words.remove(0).span),
        other => Err(context.expected(Some(other.map_or(end, |word| word.span)), wanted)),
    };
    Ok(match context.sources.slice(keyword) {
        "type" => {
            Statement::Type { name: name("a name")?, signature: signature(context, words, end)? }
        }
        "node" => {
            Statement::Node { name: name("a name")?, signature: signature(context, words, end)? }
        }
        "claim" => {
            Statement::Claim { name: name("a name")?, signature: signature(context, words, end)? }
        }
        "define" => Statement::Define { name: name("a name")?, words: body(context, words)? },
        "rule" => {
            let nodes = [name("the names of two nodes")?, name("the name of a second node")?];
            Statement::Rule { nodes, words: body(context, words)? }
        }
        _ => {
            let then = words.iter().position(|word| context.sources.slice(word.span) == "then");
            let mut rest =
                words.split_off(then.ok_or_else(|| context.expected(Some(end), "`then`"))?);
            let signature = signature(context, words, rest.remove(0).span)?;
            Statement::Check { keyword, signature, words: body(context, rest)? }
        }
    })
}

fn import(
    context: &mut Context,
    pair: Pair<Rule>,
    following: Option<Span>,
) -> Result<Statement, Diagnostic> {
    let mut inner = pair.into_inner();
    let is_require = inner.next().is_some_and(|keyword| keyword.as_str() == "require");
    let path =
        inner.clone().find(|pair| pair.as_rule() == Rule::path).map(|path| context.span(&path));
    let words = words(context, inner.filter(|pair| pair.as_rule() != Rule::path))?;
    let mut names: Vec<Span> = words.into_iter().map(|word| word.span).collect();

    let has_from =
        !is_require && names.pop_if(|last| context.sources.slice(*last) == "from").is_some();
    match (is_require, path) {
        (true, _) if !names.is_empty() => {
            Err(context.expected(Some(names[0]), "a path in double quotes"))
        }
        (false, _) if !has_from => Err(context.expected(path.or(following), "a name or `from`")),
        (_, None) => Err(context.expected(following, "a path in double quotes")),
        (_, Some(path)) => match context.sources.slice(path).find(char::REPLACEMENT_CHARACTER) {
            Some(offset) => Err(stray_character(context.sources, context.inside(path, offset, 1))),
            None => Ok(Statement::Import {
                names: has_from.then_some(names),
                path: context.inside(path, 1, 1),
            }),
        },
    }
}
