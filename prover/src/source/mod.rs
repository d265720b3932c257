//! Parses a source for the prover, and adds advice to the parser's errors.

pub mod advice;
pub mod pitfalls;

use crate::evaluate::evaluate_constant;
use crate::messages::diagnostic::Diagnostic;
use crate::options::Options;
use advice::advice;
use mpl_cert_format::budget::Budget;
use mpl_cert_format::program::{Program, Span};
use mpl_cert_format::syntax;

pub fn parse(source: &str, options: &Options) -> Result<Program, Box<Diagnostic>> {
    if let Some(format) = game_format(source) {
        let error = Diagnostic::error(format!("this is {format}, not an MPL source"));
        return Err(Box::new(error.help("translate it first: `mpl-prove import GAME > game.mpl`")));
    }
    // The certificate will hold the source, so the checker's rules get at least the work that this earns.
    let budget = Budget::new(&options.limits.for_certificate(source.len()));
    let mut program = syntax::parse(source, &options.settings, &budget, evaluate_constant).map_err(|error| {
        let mut diagnostic = Diagnostic::error(&error.message);
        if error.span != Span::default() {
            diagnostic = diagnostic.label(error.span, "here");
        }
        Box::new(advice(source, &error).into_iter().fold(diagnostic, Diagnostic::help))
    })?;
    program.memory.numbers.limits = options.limits;
    Ok(program)
}

fn game_format(source: &str) -> Option<&'static str> {
    match source.split_whitespace().next()? {
        "EFG" | "NFG" => Some("a Gambit game"),
        first if first.starts_with('<') && source.contains("<gambit:document") => Some("a Gambit game"),
        first if first.starts_with('{') && source.contains("\"tree\"") => Some("a CheckMate game"),
        _ => None,
    }
}

/// A piece of source without its comments and line breaks.
pub fn without_comments(mut text: &str) -> String {
    let mut kept = String::new();
    let comments = [("//", "\n"), ("/*", "*/")];
    while let Some((at, end)) = comments.iter().filter_map(|&(start, end)| Some((text.find(start)?, end))).min() {
        kept = kept + &text[..at] + " ";
        text = text[at + 2..].split_once(end).map_or("", |(_, rest)| rest);
    }
    (kept + text).split_whitespace().collect::<Vec<_>>().join(" ")
}
