//! Splits a text into tokens.

use super::{Parsed, past_limit};
use crate::budget::Reservation;
use crate::limits::Limit;
use crate::program::Span;

const PAIRS: [&str; 10] = [":=", "==", "!=", "<=", ">=", "&&", "||", "->", "..", OPEN_COMMENT];
const PASTED: [(char, &str); 8] =
    [('≥', ">="), ('≤', "<="), ('≠', "!="), ('∧', "&&"), ('∨', "||"), ('¬', "!"), ('→', "->"), ('−', "-")];

/// With its share of the tree, and the slack of growing lists.
const BYTES_PER_TOKEN: usize = 160;

/// The last token of a text is one of these two, and no rule of the grammar goes past either.
pub const END: &str = "";
pub const OPEN_COMMENT: &str = "/*";

#[derive(Clone, Copy)]
pub struct Token<'s> {
    pub text: &'s str,
    pub span: Span,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }

    pub fn is_number(&self) -> bool {
        self.text.starts_with(|first: char| first.is_ascii_digit())
    }
}

/// `room` grows to hold the tokens and the tree that they will become.
pub fn split<'s>(text: &'s str, most_tokens: usize, room: &mut Reservation) -> Parsed<Vec<Token<'s>>> {
    let limits = &room.budget().limits().clone();
    if text.len() > limits.bytes.min(u32::MAX as usize) {
        return Err(past_limit(Span::default(), Limit::Bytes, limits));
    }
    let (mut tokens, mut rest) = (Vec::new(), text);
    loop {
        rest = skip_blanks(rest);
        let start = text.len() - rest.len();
        let (written, after) = rest.split_at(token_length(rest));
        let span = Span { start: start as u32, end: (start + written.len()) as u32 };
        if tokens.len() > most_tokens {
            return Err(past_limit(span, Limit::Cells, limits));
        }
        room.grow_by(BYTES_PER_TOKEN).map_err(|limit| past_limit(span, limit, limits))?;
        tokens.push(Token { text: in_ascii(written), span });
        if written == END || written == OPEN_COMMENT {
            return Ok(tokens);
        }
        rest = after;
    }
}

/// Skips white space and comments, but not a comment that is never closed.
fn skip_blanks(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start();
        match comment_length(rest) {
            Some(length) => rest = &rest[length..],
            None => return rest,
        }
    }
}

/// The bytes in the comment with which a text starts.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    Some(text.strip_prefix(OPEN_COMMENT)?.find("*/")? + "/**/".len())
}

/// A comment with its marks, or what stands between two.
#[derive(Clone, Copy)]
pub struct Piece<'s> {
    pub text: &'s str,
    pub is_comment: bool,
}

/// A text cut into code and comments, just as [`split`] reads it.
pub fn pieces(mut rest: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let comment = comment_length(rest);
        let has_mark = |&at: &usize| rest[at..].starts_with("//") || rest[at..].starts_with(OPEN_COMMENT);
        let next_mark = || rest.match_indices('/').map(|(at, _)| at).find(has_mark).filter(|&at| at > 0);
        let text;
        (text, rest) = rest.split_at(comment.or_else(next_mark).unwrap_or(rest.len()));
        (!text.is_empty()).then_some(Piece { text, is_comment: comment.is_some() })
    })
}

/// The bytes in the token with which a text starts.
fn token_length(text: &str) -> usize {
    let digits_from = |start: usize| start + text.bytes().skip(start).take_while(u8::is_ascii_digit).count();
    match text.chars().next() {
        None => 0,
        Some('a'..='z' | 'A'..='Z' | '_') => {
            text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()
        }
        Some('0'..='9') => {
            let whole = digits_from(0);
            let has_fraction = matches!(text.as_bytes()[whole..], [b'.', b'0'..=b'9', ..]);
            if has_fraction { digits_from(whole + 1) } else { whole }
        }
        Some(_) if PAIRS.iter().any(|pair| text.starts_with(pair)) => 2,
        Some(other) => other.len_utf8(),
    }
}

fn in_ascii(token: &str) -> &str {
    let first = token.chars().next();
    PASTED.iter().find(|(symbol, _)| Some(*symbol) == first).map_or(token, |(_, plain)| plain)
}
