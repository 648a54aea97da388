//! Blocks, whose items are told apart by their columns.

use inet_core::read::{Class, Indent, Lexeme, Spanned, Start};
use inet_core::{Diagnostic, SourceId, Sources, Span};

use super::lex::{LEXICON, Token};

/// What a token is to the block around it. A block goes by the position of its first token.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Opens,
    /// The first on a line at the block's column, after a whole item.
    StartsItem(usize),
    /// The same after a `;`.
    FollowsSemicolon(usize),
    Inside(usize),
    /// It would start an item, but its line is indented more or less than the block.
    Misplaced(usize),
}

fn places(text: &str, tokens: &[Spanned<Token>]) -> Vec<Place> {
    use Token::*;
    let (mut block, mut depth, mut column, mut counted) = (None, 0_usize, 0, 0);
    let place = |(position, &(start, token, _)): (usize, &Spanned<Token>)| {
        let passed = &text[std::mem::replace(&mut counted, start)..start];
        let on_new_line = passed.rsplit_once('\n').map(|(_, before)| before.chars().count());
        column = on_new_line.unwrap_or_else(|| column + passed.chars().count());
        let last = position.checked_sub(1).map(|last| tokens[last].1);
        let is_after_item =
            matches!(last, Some(Name | Hole | Numeral | Digits | Text | Close | CloseValue));
        let place = match block {
            _ if token.starts_statement() || matches!(token, Bar | If | Else) => {
                (block, depth) = (None, 0);
                Place::Outside
            }
            _ if matches!(last, Some(Let | Arrow)) => {
                block = Some((position, column));
                Place::Opens
            }
            None => Place::Outside,
            Some((first, _)) if on_new_line.is_none() || depth > 0 => Place::Inside(first),
            Some((first, _)) if last == Some(Semicolon) => Place::FollowsSemicolon(first),
            Some((first, _))
                if !is_after_item || matches!(token, Operator | Equals | Semicolon) =>
            {
                Place::Inside(first)
            }
            Some((first, own)) if column == own => Place::StartsItem(first),
            Some((first, own)) if column > own && matches!(token, Open | OpenValue) => {
                Place::Inside(first)
            }
            Some((first, _)) => Place::Misplaced(first),
        };
        depth = (depth + usize::from(matches!(token, Open | OpenValue)))
            .saturating_sub(usize::from(matches!(token, Close | CloseValue)));
        place
    };
    tokens.iter().enumerate().map(place).collect()
}

/// The tokens with a `;` between the items of each block.
pub(crate) fn with_separators(
    sources: &Sources,
    file: SourceId,
    tokens: &[Spanned<Token>],
) -> Result<Vec<Spanned<Token>>, Vec<Diagnostic>> {
    let (text, mut separated, mut errors, mut last_end) =
        (sources.text(file), Vec::new(), Vec::new(), 0);
    let span = |(start, _, end): Spanned<Token>| Span::new(file, start..end);
    for (&token @ (start, _, end), place) in tokens.iter().zip(places(text, tokens)) {
        let gap = &text[std::mem::replace(&mut last_end, end)..start];
        if let Some(offset) =
            gap.rsplit('\n').next().and_then(|own| Some(own.len() - own.find('\t')?))
        {
            let tab = Span::new(file, start - offset..start - offset + 1);
            let error = Diagnostic::error("layout", "a tab has no column").with_label(tab, "a tab");
            errors.push(error.with_help("blocks go by columns, so use spaces").with_fix(tab, "  "));
        }
        match place {
            Place::StartsItem(_) => separated.push((start, Token::Semicolon, end)),
            Place::Misplaced(first) => errors.push(
                Diagnostic::error("layout", "this line is not in line with its block")
                    .with_label(span(token), "it neither continues an item nor starts one")
                    .with_label(span(tokens[first]), "the block's items start in this column")
                    .with_help(
                        "line it up; a new statement starts with `cons`, `def`, `match` or `let`",
                    ),
            ),
            _ => {}
        }
        separated.push(token);
    }
    if errors.is_empty() { Ok(separated) } else { Err(errors) }
}

pub(crate) fn lexemes(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    LEXICON.lexemes(sources, file, 0, |lexemes, tokens| {
        let spanned = |&(at, token): &(usize, Token)| {
            (lexemes[at].span.range().start, token, lexemes[at].span.range().end)
        };
        let places = places(sources.text(file), &tokens.iter().map(spanned).collect::<Vec<_>>());
        let (mut outer, mut guard, mut last) = (0, None, Token::Let);
        for (&(at, token), place) in tokens.iter().zip(places) {
            let lexeme = &mut lexemes[at];
            lexeme.indent = match (place, token) {
                (Place::StartsItem(first) | Place::FollowsSemicolon(first), _) => {
                    Indent::Under(tokens[first].0, 0)
                }
                (Place::Inside(first) | Place::Misplaced(first), _) => {
                    Indent::Under(tokens[first].0, 2)
                }
                _ if token.starts_statement() => {
                    (lexeme.start, outer, guard) = (Start::Statement, 0, None);
                    Indent::Column(0)
                }
                (_, Token::Bar) => {
                    (lexeme.start, outer, guard) = (Start::Clause, 2, None);
                    Indent::Column(2)
                }
                (_, Token::If | Token::Else) => guard
                    .replace(at)
                    .map_or(Indent::Column(outer + 2), |first| Indent::Under(first, 0)),
                _ => guard.map_or(Indent::Column(outer + 2), |own| Indent::Under(own, 2)),
            };
            lexeme.is_aligned = token == Token::Arrow;
            lexeme.is_joined = token == Token::Open && last == Token::Deriving;
            lexeme.class = match token {
                Token::Name | Token::Hole => Class::Name,
                Token::Numeral | Token::Digits => Class::Number,
                Token::Text => Class::Text,
                Token::Operator => Class::Operator,
                Token::Equals | Token::Arrow => Class::Connective,
                Token::Open | Token::Close | Token::OpenValue | Token::CloseValue => {
                    Class::Punctuation
                }
                Token::Comma | Token::Semicolon => Class::Punctuation,
                _ => Class::Keyword,
            };
            last = token;
        }
    })
}
