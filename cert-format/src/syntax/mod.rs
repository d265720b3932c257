//! The parser and the static checks. They are one pass, because names are declared before use.

mod declarations;
mod expressions;
mod names;
mod statements;
mod tokens;
mod types;

use crate::limits::{Limit, Limits};
use crate::number::Word;
use crate::program::{Def, Expr, Memory, Preference, Program, Span};
use names::{Context, Meaning};
use tokens::Cursor;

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
pub fn parse(source: &str, settings: &[(String, String)], limits: &Limits, evaluate: Evaluate) -> Parsed<Program> {
    if source.len() > limits.bytes.min(u32::MAX as usize) {
        return Err(past_limit(Span::default(), Limit::Bytes, limits));
    }
    let mut program = Program::default();
    program.memory.numbers = crate::number::Numbers::new(&crate::budget::Budget::new(limits));
    let bytes = source.len() + settings.iter().map(|(_, text)| text.len()).sum::<usize>();
    let parser = Parser {
        cursor: Cursor::new(source),
        tokens_read: 0,
        bytes_read: 0,
        token_budget: (8 * bytes).min(limits.cells.max(1 << 20)) + limits.cells / 16,
        depth: 0,
        deepest: 0,
        names: Default::default(),
        context: Context::default(),
        def_results: Vec::new(),
        preferences: Vec::new(),
        seen: Default::default(),
        agents_span: Span::default(),
        settings: settings.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect(),
        limits: *limits,
        evaluate,
        program,
    };
    if parser.settings.len() < settings.len() {
        return error(Span::default(), "--set names something twice; keep one value");
    }
    parser.file()
}

struct Parser<'s> {
    cursor: Cursor<'s>,
    /// Binders and chained comparisons read tokens again; the budget bounds that, and the size of the program.
    tokens_read: usize,
    bytes_read: usize,
    token_budget: usize,
    depth: usize,
    deepest: usize,
    names: foldhash::HashMap<&'s str, Meaning>,
    context: Context<'s>,
    def_results: Vec<names::DefResult<'s>>,
    preferences: Vec<(Word, Span, Preference)>,
    agents_span: Span,
    /// The declarations that may stand only once, and the names of claims.
    seen: foldhash::HashSet<(&'s str, &'s str)>,
    /// The settings that no declaration has taken yet.
    settings: std::collections::BTreeMap<&'s str, &'s str>,
    limits: Limits,
    evaluate: Evaluate,
    program: Program,
}

impl Parser<'_> {
    fn past<T>(&self, limit: Limit) -> Parsed<T> {
        Err(past_limit(self.cursor.span, limit, &self.limits))
    }

    /// Notes that evaluation can go `extra` levels below the present depth.
    fn reach(&mut self, extra: usize) -> Parsed<()> {
        self.deepest = self.deepest.max(self.depth + extra);
        if self.depth + extra > self.limits.nesting { self.past(Limit::Nesting) } else { Ok(()) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.reach(1)?;
        self.depth += 1;
        let parsed = parse(self);
        self.depth -= 1;
        parsed
    }
}
