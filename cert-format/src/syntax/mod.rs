//! From a source to a [`Program`], in four stages. `docs/grammar.md` defines the first three.
//!
//! 1. `tokens` splits the text.
//! 2. `grammar` builds the syntax `tree`, with no regard to what names mean.
//! 3. `resolve` looks up names, checks types and works out constants.
//! 4. `simplify` makes the program quicker to evaluate, and changes no value and no fault.
//!
//! `wording` quotes from the tree what a report needs to state a theorem.

mod grammar;
mod resolve;
mod simplify;
mod tokens;
mod tree;
mod wording;

pub use tokens::{Piece, pieces};

use crate::budget::Budget;
use crate::limits::{Limit, Limits};
use crate::number::Word;
use crate::program::{Def, Expr, Memory, Program, Span};

#[derive(Debug)]
pub struct SourceError {
    pub span: Span,
    pub message: String,
    pub limit: Option<Limit>,
    /// For an unknown name, the names that are known there.
    pub known_names: Vec<String>,
}

pub type Parsed<T> = Result<T, Box<SourceError>>;

/// Works out a constant expression. The checker and the prover each bring their own.
pub type Evaluate = fn(&[Def], &mut Memory, &Expr) -> Parsed<Vec<Word>>;

pub fn error<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(SourceError { span, message: message.into(), limit: None, known_names: Vec::new() }))
}

pub fn past_limit(span: Span, limit: Limit, limits: &Limits) -> Box<SourceError> {
    Box::new(SourceError { span, message: limit.describe(limits), limit: Some(limit), known_names: Vec::new() })
}

/// Parses a source under the `--set` values, which pair a name with the text of a constant expression.
pub fn parse(source: &str, settings: &[(String, String)], budget: &Budget, evaluate: Evaluate) -> Parsed<Program> {
    let mut program = parse_as_written(source, settings, budget, evaluate)?;
    simplify::program(&mut program)?;
    program.size_up_derived_games();
    for claim in &program.claims {
        if claim.about.as_ref().is_some_and(|about| about.size > budget.limits().cells) {
            return Err(past_limit(claim.span, Limit::Cells, budget.limits()));
        }
    }
    Ok(program)
}

/// [`parse`] without its last stage.
pub fn parse_as_written(
    source: &str,
    settings: &[(String, String)],
    budget: &Budget,
    evaluate: Evaluate,
) -> Parsed<Program> {
    let limits = budget.limits();
    let bytes = source.len() + settings.iter().map(|(_, text)| text.len()).sum::<usize>();
    // The most tokens in a text, and the most expressions in the program. It only limits memory.
    let most_nodes = (8 * bytes).min(limits.cells.max(1 << 20)) + limits.cells / 16;
    let mut room_for_tree = budget.empty_reservation();
    let file = grammar::file(tokens::split(source, most_nodes, &mut room_for_tree)?, limits)?;
    let wording = wording::of(&file, source, settings).into();
    Ok(Program { wording, ..resolve::file(file, source, settings, most_nodes, budget, evaluate)? })
}
