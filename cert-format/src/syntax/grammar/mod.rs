//! From tokens to the tree: one function for each rule in `docs/grammar.md`. It never goes back.

mod declarations;
mod expressions;
mod statements;

use super::tokens::{END, OPEN_COMMENT, Token};
use super::tree::{Expr, File, Name};
use super::{Parsed, error, past_limit};
use crate::limits::{Limit, Limits};
use crate::program::Span;

/// All other keywords are keywords only where they stand, and may be names elsewhere.
const RESERVED: [&str; 10] = ["true", "false", "if", "then", "else", "div", "mod", "while", "choose", "by"];

pub fn file<'s>(tokens: Vec<Token<'s>>, limits: &Limits) -> Parsed<File<'s>> {
    let mut parser = Parser::new(tokens, limits);
    let mut declarations = Vec::new();
    while !parser.at(END) {
        declarations.push(parser.declaration()?);
    }
    Ok(File { declarations, end: parser.next.span })
}

/// The value of a `--set`.
pub fn setting<'s>(tokens: Vec<Token<'s>>, limits: &Limits) -> Parsed<Expr<'s>> {
    let mut parser = Parser::new(tokens, limits);
    let value = parser.expr()?;
    if parser.at(END) { Ok(value) } else { parser.expected("the end of the value") }
}

struct Parser<'s> {
    next: Token<'s>,
    later: std::vec::IntoIter<Token<'s>>,
    previous_end: u32,
    depth: usize,
    /// The greatest `depth` since the body of the last `def` began.
    deepest: usize,
    limits: Limits,
}

impl<'s> Parser<'s> {
    fn new(tokens: Vec<Token<'s>>, limits: &Limits) -> Self {
        let before_all = Token { text: END, span: Span::default() };
        let later = tokens.into_iter();
        let mut parser = Parser { next: before_all, later, previous_end: 0, depth: 0, deepest: 0, limits: *limits };
        parser.advance();
        parser
    }

    fn advance(&mut self) -> Token<'s> {
        let token = self.next;
        self.previous_end = token.span.end;
        self.next = self.later.next().unwrap_or(token);
        token
    }

    fn at(&self, text: &str) -> bool {
        self.next.text == text
    }

    fn after_next_is(&self, text: &str) -> bool {
        self.later.as_slice().first().is_some_and(|token| token.text == text)
    }

    fn after_next_is_word(&self) -> bool {
        self.later.as_slice().first().is_some_and(Token::is_word)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        let message = match self.next.text {
            END => format!("expected {what}, but the text ends"),
            OPEN_COMMENT => "this comment is never closed; end it with `*/`".into(),
            found => format!("expected {what}, found `{found:.40}`"),
        };
        error(self.next.span, message)
    }

    /// From the start of `first` to the end of the last token read.
    fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.previous_end }
    }

    fn word(&mut self) -> Parsed<Name<'s>> {
        if !self.next.is_word() {
            return self.expected("a name");
        }
        let Token { text, span } = self.advance();
        Ok(Name { text, span, depth: self.depth })
    }

    fn name(&mut self) -> Parsed<Name<'s>> {
        if RESERVED.contains(&self.next.text) { self.expected("a name") } else { self.word() }
    }

    /// One item or more, with commas between them.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn between<T>(&mut self, open: &str, close: &str, inner: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(open)?;
        let parsed = inner(self)?;
        self.expect(close)?;
        Ok(parsed)
    }

    /// An expression, if this token comes next to announce one.
    fn expr_after(&mut self, text: &str) -> Parsed<Option<Expr<'s>>> {
        if self.eat(text) { self.expr().map(Some) } else { Ok(None) }
    }

    /// Every cycle among the rules passes through here, which bounds the stack of this stage and of all later ones.
    fn nested<T>(&mut self, rule: fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= self.limits.nesting {
            return Err(past_limit(self.next.span, Limit::Nesting, &self.limits));
        }
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
        let parsed = rule(self);
        self.depth -= 1;
        parsed
    }
}
