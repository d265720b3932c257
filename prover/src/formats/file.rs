//! A game file that is being read, and errors that point into it.

use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::Limits;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::Span;
use mpl_cert_format::text::line_of;

pub type Imported<T> = Result<T, Box<Diagnostic>>;

pub struct Translation {
    pub source: String,
    pub warning: Option<Diagnostic>,
}

/// The text that is being read.
#[derive(Clone, Copy)]
pub struct File<'t> {
    pub text: &'t str,
    pub limits: &'t Limits,
}

impl File<'_> {
    pub fn error(self, place: Span, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("line {}: {cause}", line_of(self.text, place.range().start))).label(place, "here")
    }

    pub fn refuse<T>(self, place: Span, cause: impl std::fmt::Display) -> Imported<T> {
        Err(Box::new(self.error(place, cause)))
    }

    pub fn past(self, place: Span, limit: Limit) -> Box<Diagnostic> {
        Box::new(self.error(place, limit.describe(self.limits)))
    }
}

pub fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

/// The length of the quoted text at the start of `rest`, with its quotes. A backslash hides the next character.
pub fn quoted_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => bytes.next()?,
            _ => continue,
        };
    }
}
