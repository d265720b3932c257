//! Splits the source into tokens, one at a time, so that the parser can go back to an earlier one.

use super::{Parsed, Parser, error};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Expr, Span};

const PAIRS: [&str; 9] = [":=", "==", "!=", "<=", ">=", "&&", "||", "->", ".."];
const PASTED: [(char, &str); 8] =
    [('≥', ">="), ('≤', "<="), ('≠', "!="), ('∧', "&&"), ('∨', "||"), ('¬', "!"), ('→', "->"), ('−', "-")];
/// All other keywords are keywords only where they stand, and may be names elsewhere.
const RESERVED: [&str; 10] = ["true", "false", "if", "then", "else", "div", "mod", "while", "choose", "by"];

/// A place in a text, with the token that stands there. The empty token is the end.
#[derive(Clone, Copy)]
pub struct Cursor<'s> {
    source: &'s str,
    pub token: &'s str,
    pub span: Span,
    previous_end: u32,
}

impl<'s> Cursor<'s> {
    pub fn new(source: &'s str) -> Self {
        Cursor { source, token: "", span: Span::default(), previous_end: 0 }.next()
    }

    pub fn next(self) -> Self {
        let rest = skip_blanks(&self.source[self.span.end as usize..]);
        let run = |from: usize, part: fn(&u8) -> bool| from + rest.bytes().skip(from).take_while(part).count();
        let first = rest.chars().next();
        let length = match first {
            None => 0,
            Some('a'..='z' | 'A'..='Z' | '_') => run(0, |byte| byte.is_ascii_alphanumeric() || *byte == b'_'),
            Some('0'..='9') => match run(0, u8::is_ascii_digit) {
                whole if matches!(rest.as_bytes()[whole..], [b'.', b'0'..=b'9', ..]) => {
                    run(whole + 1, u8::is_ascii_digit)
                }
                whole => whole,
            },
            Some(_) if rest.starts_with("/*") || PAIRS.iter().any(|pair| rest.starts_with(pair)) => 2,
            Some(other) => other.len_utf8(),
        };
        let token =
            PASTED.iter().find(|(symbol, _)| Some(*symbol) == first).map_or(&rest[..length], |(_, plain)| plain);
        let start = (self.source.len() - rest.len()) as u32;
        Cursor {
            source: self.source,
            token,
            span: Span { start, end: start + length as u32 },
            previous_end: self.span.end,
        }
    }

    pub fn is_word(&self) -> bool {
        self.token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
    }
}

/// Stops at a `/*` that is never closed, which then is a token that no rule accepts.
fn skip_blanks(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start();
        if rest.starts_with("//") {
            rest = rest.find(['\n', '\r']).map_or("", |end| &rest[end..]);
        } else if let Some((_, after)) = rest.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
            rest = after;
        } else {
            return rest;
        }
    }
}

impl<'s> Parser<'s> {
    pub(super) fn advance(&mut self) -> Parsed<&'s str> {
        let token = self.cursor.token;
        self.cursor = self.cursor.next();
        self.tokens_read += 1;
        self.reserve(2 * size_of::<Expr>())?;
        self.bytes_read += (self.cursor.span.end - self.cursor.previous_end) as usize;
        if self.tokens_read + self.bytes_read / 64 > self.token_budget { self.past(Limit::Cells) } else { Ok(token) }
    }

    pub(super) fn eat(&mut self, token: &str) -> Parsed<bool> {
        if self.cursor.token == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token)? { Ok(()) } else { self.expected(&format!("`{token}`")) }
    }

    pub(super) fn expected<T>(&self, what: &str) -> Parsed<T> {
        match self.cursor.token {
            "" => error(self.cursor.span, format!("expected {what}, but the text ends")),
            "/*" => error(self.cursor.span, "this comment is never closed; end it with `*/`"),
            found => error(self.cursor.span, format!("expected {what}, found `{found:.40}`")),
        }
    }

    pub(super) fn name(&mut self) -> Parsed<(&'s str, Span)> {
        let span = self.cursor.span;
        if !self.cursor.is_word() || RESERVED.contains(&self.cursor.token) {
            return self.expected("a name");
        }
        Ok((self.advance()?, span))
    }

    /// From the start of `first` to the end of the last token read.
    pub(super) fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.cursor.previous_end }
    }

    pub(super) fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub(super) fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.expect(open)?;
        let parsed = inner(self)?;
        self.expect(close)?;
        Ok(parsed)
    }

    /// Where the binder of the item that starts here stands, if it has one.
    pub(super) fn binder_ahead(&mut self) -> Parsed<Option<Cursor<'s>>> {
        let (start, mut depth) = (self.cursor, 0);
        let found = loop {
            match self.cursor.token {
                "for" if depth == 0 && self.cursor.next().next().token == "in" => break Some(self.cursor),
                "" | "{" | "}" | ";" | "/*" => break None,
                "," | ")" | "]" if depth == 0 => break None,
                "(" | "[" => depth += 1,
                ")" | "]" => depth -= 1,
                _ => {}
            }
            self.reach(depth).and_then(|()| self.advance())?;
        };
        self.cursor = start;
        Ok(found)
    }
}
