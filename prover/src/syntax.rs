//! Parses a source for the prover, and adds advice to the parser's errors.

use crate::Options;
use crate::compile::evaluate_constant;
use crate::diagnostic::Diagnostic;
use mpl_cert_format::program::{Program, Span};
use mpl_cert_format::syntax::{self, SourceError};

const DECLARATIONS: [&str; 14] = [
    "agents",
    "const",
    "enum",
    "ghost",
    "param",
    "assume",
    "var",
    "outcome",
    "def",
    "prefer",
    "endless",
    "mechanism",
    "post",
    "claim",
];
const OTHER_WORDS: [&str; 16] = [
    "bool", "nat", "int", "real", "perm", "sum", "max", "min", "abs", "forall", "exists", "true", "false", "choose",
    "while", "skip",
];

pub fn parse(source: &str, options: &Options) -> Result<Program, Box<Diagnostic>> {
    if let Some(format) = game_format(source) {
        let error = Diagnostic::error(format!("this is {format}, not an MPL source"));
        return Err(Box::new(error.help("translate it first: `mpl-prove import GAME > game.mpl`")));
    }
    syntax::parse(source, &options.settings, &options.limits, evaluate_constant).map_err(|error| {
        let mut diagnostic = Diagnostic::error(&error.message);
        if error.span != Span::default() {
            diagnostic = diagnostic.label(error.span, "here");
        }
        Box::new(advice(source, &error).into_iter().fold(diagnostic, Diagnostic::help))
    })
}

fn game_format(source: &str) -> Option<&'static str> {
    match source.split_whitespace().next()? {
        "EFG" | "NFG" => Some("a Gambit game"),
        first if first.starts_with('{') && source.contains("\"tree\"") => Some("a CheckMate game"),
        _ => None,
    }
}

fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<String> {
    let distance = |candidate: &str| strsim::osa_distance(&word.to_lowercase(), &candidate.to_lowercase());
    let near = candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) < 4 && word.len() < 200);
    let (distance, best) = near.map(|candidate| (distance(candidate), candidate)).min()?;
    (distance <= (word.len() / 3).max(1)).then(|| format!("did you mean `{best}`?"))
}

fn advice(source: &str, SourceError { span, message, known_names, .. }: &SourceError) -> Option<String> {
    let (found, after) = (&source[span.range()], &source[span.range().end..]);
    if message.contains("is not declared")
        || message.contains("is not a function")
        || message.contains("is not a constant or a parameter")
    {
        let name = message.rsplit('`').nth(1)?;
        let known = known_names
            .iter()
            .map(String::as_str)
            .chain(OTHER_WORDS.into_iter().filter(|_| !message.starts_with("--set")));
        let fallback = match name {
            "not" => "write `!` for \"not\"",
            _ if message.starts_with("--set") => return nearest(name, known),
            _ => "declare it before this place, with `const`, `param`, `var`, `outcome` or `def`",
        };
        return nearest(name, known).filter(|_| name != "not").or(Some(fallback.into()));
    }
    let text = match found {
        _ if message.contains("may not read the ghost") => {
            "a ghost parameter is what the agents know and the designer does not; read it in `prefer`, `post` or a claim, or drop `ghost`"
        }
        _ if message.contains("may not read the outcome") => {
            "outcomes exist only at the end; keep the value in a `var`, and tie the outcome to it in `post`"
        }
        _ if message.starts_with("`prefer` may not read") => {
            "agents compare outcomes; tie an `outcome` variable to this one in `post`"
        }
        _ if message.starts_with("`assume` may not read") => "to restrict a start value, use `given` in a claim",
        _ if message.contains("may not read the parameter") => {
            "sizes and constants are the same in all cases; make it a `const`, which --set can change"
        }
        _ if message.contains("expected an integer, found a real") => {
            "`/` and decimals give reals; use `div` for whole numbers, or declare the place `real`"
        }
        _ if message.starts_with("expected a truth value") => "compare it with something, as in `x > 0`",
        _ if message.starts_with("expected a number, found a truth") => {
            "turn it into a number with `if c then 1 else 0`"
        }
        _ if !message.starts_with("expected") || message.starts_with("--set") => return None,
        "=" | "==" if message.contains("`:=`") => "write `:=` to assign",
        ":=" if message.contains("`=`") => "a declaration takes `=`; `:=` assigns in the mechanism",
        "=" if after.starts_with('>') => "write `->` for \"implies\"",
        "=" | ":=" => "write `==` to compare",
        "and" | "&" => "write `&&` for \"and\"",
        "or" | "|" => "write `||` for \"or\"",
        "%" => "write `mod` for the remainder",
        "#" => "a comment starts with `//`",
        "!" | "¬" => "`!` binds loosely, so here it needs parentheses: `(!x)`",
        _ if message.contains("a declaration") => {
            return nearest(found, DECLARATIONS)
                .or(Some(format!("a declaration starts with one of: {}", DECLARATIONS.join(", "))));
        }
        _ if found.starts_with(|first: char| !first.is_ascii()) => {
            "outside comments, only ASCII and the symbols ≥ ≤ ≠ ∧ ∨ ¬ → − may stand"
        }
        _ if message.starts_with("expected `;`") => "end what comes before this with `;`",
        _ if message.starts_with("expected `else`") => "an `if` inside an expression needs both `then` and `else`",
        _ => return None,
    };
    Some(text.into())
}
