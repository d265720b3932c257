//! Prints a stranger's text so that no part of it can pass for something else.

use mpl_cert_format::syntax::{Piece, pieces};
use mpl_cert_format::text::{unmistakable, with_plain_line_ends};
use std::fmt::{self, Formatter};

/// A row is never wider than a terminal, so that no part of it can wrap out from behind its margin.
const COLUMNS: usize = 80;

/// Prints a line on as many rows as it takes, with no line end after the last.
pub fn write_folded(out: &mut Formatter, first_margin: &str, later_margin: &str, line: &str) -> fmt::Result {
    let (mut margin, mut rest) = (first_margin, line.trim_end());
    while let Some((end, _)) = rest.char_indices().nth(COLUMNS - margin.len()) {
        let after_space = rest[..end].rfind(' ').map(|space| space + 1).filter(|&after| after > end / 2);
        let (row, later) = rest.split_at(after_space.unwrap_or(end));
        writeln!(out, "{}", format!("{margin}{row}").trim_end())?;
        (margin, rest) = (later_margin, later);
    }
    write!(out, "{}", format!("{margin}{rest}").trim_end())
}

/// Prints a source behind a margin. In each row, what follows `//` is a comment and all else is code.
pub fn write_listing(out: &mut Formatter, source: &str) -> fmt::Result {
    let source = with_plain_line_ends(source);
    let (mut number, mut line) = (1, Vec::new());
    for piece in pieces(&source) {
        for text in piece.text.split_inclusive('\n') {
            line.push(Piece { text: text.trim_end_matches('\n'), ..piece });
            if text.ends_with('\n') {
                write_line(out, number, &std::mem::take(&mut line))?;
                number += 1;
            }
        }
    }
    if !line.is_empty() {
        write_line(out, number, &line)?;
    }
    writeln!(out)
}

fn write_line(out: &mut Formatter, number: usize, line: &[Piece]) -> fmt::Result {
    let mut margin = format!("{number:4} | ");
    let parts: Vec<_> = line.iter().filter(|part| !part.text.trim().is_empty()).collect();
    let is_plain = match parts[..] {
        [] | [Piece { is_comment: false, .. }] => true,
        [comment] | [Piece { is_comment: false, .. }, comment] => comment.text.starts_with("//"),
        _ => false,
    };
    let whole: String = line.iter().map(|part| unmistakable(part.text)).collect();
    if parts.is_empty() || is_plain && margin.len() + whole.trim_end().chars().count() <= COLUMNS {
        return writeln!(out, "{}", (margin + &whole).trim_end());
    }
    for part in parts {
        let mark = if part.is_comment { "// " } else { "" };
        let first_margin = if part.text.starts_with("//") { margin } else { margin + mark };
        write_folded(out, &first_margin, &format!(" ... | {mark}"), &unmistakable(part.text))?;
        writeln!(out)?;
        margin = " ... | ".into();
    }
    Ok(())
}
