//! Translates the game files of Gambit and CheckMate into MPL. Each reader builds a [`tree::Tree`], which is written
//! as nested choices or as tables.

mod checkmate;
mod gambit;
mod names;
mod nested;
mod number;
mod tables;
mod tree;

use crate::diagnostic::Diagnostic;
use mpl_cert_format::Limits;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::Span;
use mpl_cert_format::text::line_of;

type Imported<T> = Result<T, Box<Diagnostic>>;

/// The MPL source of a game, whose format is told by its first characters.
pub fn import(text: &str, limits: &Limits) -> Imported<String> {
    if text.len() > u32::MAX as usize {
        return Err(Box::new(Diagnostic::error("a game file may hold at most 4 GiB")));
    }
    let (file, start) = (File { text, limits }, text.trim_start());
    if start.starts_with("EFG") {
        gambit::import_efg(file)
    } else if start.starts_with("NFG") {
        gambit::import_nfg(file)
    } else if start.starts_with('{') {
        checkmate::import(file)
    } else if start.is_empty() {
        Err(Box::new(Diagnostic::error("the file is empty")))
    } else {
        let help = if start.starts_with('<') {
            "if this is Gambit's .gbt, export it from Gambit as .efg or .nfg"
        } else {
            "Gambit's files start with `EFG` or `NFG`, and CheckMate's with `{`"
        };
        let first = text.len() - start.len();
        Err(Box::new(file.error(span(first, first), "this is neither a Gambit nor a CheckMate game").help(help)))
    }
}

/// The text that is being read.
#[derive(Clone, Copy)]
struct File<'t> {
    text: &'t str,
    limits: &'t Limits,
}

impl File<'_> {
    fn error(self, place: Span, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("line {}: {cause}", line_of(self.text, place.range().start))).label(place, "here")
    }

    fn refuse<T>(self, place: Span, cause: impl std::fmt::Display) -> Imported<T> {
        Err(Box::new(self.error(place, cause)))
    }

    fn past(self, place: Span, limit: Limit) -> Box<Diagnostic> {
        Box::new(self.error(place, limit.describe(self.limits)))
    }
}

fn span(start: usize, end: usize) -> Span {
    Span { start: start as u32, end: end as u32 }
}

/// The length of the quoted text at the start of `rest`, with its quotes. A backslash hides the next character.
fn quoted_length(rest: &str) -> Option<usize> {
    let mut bytes = rest.bytes().enumerate().skip(1);
    loop {
        match bytes.next()? {
            (at, b'"') => return Some(at + 1),
            (_, b'\\') => bytes.next()?,
            _ => continue,
        };
    }
}

/// Items with commas between them, on indented lines if they do not fit on one.
fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const WIDTH: usize = 100;
    let (mut text, mut line_start) = (String::new(), 0);
    for item in items {
        if !text.is_empty() {
            let is_full = text.len() - line_start + item.as_ref().len() > WIDTH;
            line_start = if is_full { text.len() } else { line_start };
            text += if is_full { ",\n  " } else { ", " };
        }
        text += item.as_ref();
    }
    text
}
