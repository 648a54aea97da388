//! A text as an editor or a formatter sees it.

use inet_core::read::{Class, Indent, Lexeme, Start};
use inet_core::{SourceId, Sources};

use crate::lex::{LEXICON, Token};

fn class(token: Token) -> Class {
    use Token::*;
    match token {
        Name | Otherwise => Class::Name,
        Digits => Class::Number,
        Path => Class::Text,
        Rand => Class::BuiltIn,
        Meets | Arrow | From | Tilde | Is | Bar => Class::Connective,
        Equal | Unequal | AtMost | AtLeast | And | Or | Less | Greater | Not => Class::Operator,
        Plus | Minus | Star | Slash | Percent | Colon => Class::Operator,
        Semicolon | Comma | Open | Close | OpenList | CloseList | OpenBindings | CloseBindings => {
            Class::Punctuation
        }
        _ => Class::Keyword,
    }
}

pub(crate) fn lexemes(sources: &Sources, file: SourceId) -> Vec<Lexeme> {
    use Token::*;
    LEXICON.lexemes(sources, file, 2, |lexemes, tokens| {
        let (mut last, mut is_whole, mut is_in_bindings, mut is_in_rule) =
            (Semicolon, true, false, false);
        // The guards that have had no `_` yet, and whether the last line of guards has had it.
        let (mut open_guards, mut is_closing, mut list_depth) = (0_usize, false, 0_usize);
        for &(position, token) in tokens {
            let lexeme = &mut lexemes[position];
            if is_whole {
                (lexeme.start, is_in_rule, open_guards, is_closing, list_depth) =
                    (Start::Statement, false, 0, false, 0);
            }
            let is_guard = token == Bar && list_depth == 0;
            if is_guard {
                open_guards = match last {
                    Arrow if !is_closing => open_guards + 1,
                    Arrow => open_guards,
                    _ => open_guards.saturating_sub(usize::from(is_closing)).max(1),
                };
                is_closing = false;
            }
            let levels =
                if is_guard { open_guards - 1 } else { open_guards.max(usize::from(is_in_rule)) };
            lexeme.indent = Indent::Column(4 * levels.min(8));
            let is_word = sources.slice(lexeme.span).starts_with(char::is_alphabetic);
            lexeme.class = if is_word && class(token) == Class::Operator {
                Class::Keyword
            } else {
                class(token)
            };
            lexeme.is_aligned = token == Arrow;
            lexeme.is_joined = token == Colon || last == Colon;
            match token {
                Let | OpenBindings => is_in_bindings = true,
                In | CloseBindings => is_in_bindings = false,
                Meets => (is_in_bindings, is_in_rule) = (false, true),
                Otherwise => is_closing = true,
                OpenList => list_depth += 1,
                CloseList => list_depth = list_depth.saturating_sub(1),
                _ => {}
            }
            (last, is_whole) = (token, token == Semicolon && !is_in_bindings);
        }
    })
}
