//! The parser of format 1, whose lemmas depend on exactly what it writes out and works out. Never change it.

mod declarations;
mod expressions;
mod names;
mod statements;
mod tokens;
mod types;

use mpl_cert_format::budget::{Budget, Reservation};
use mpl_cert_format::limits::{Limit, Limits};
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::{Preference, Program, Span};
use mpl_cert_format::syntax::{Evaluate, Parsed, error, past_limit};
use names::{Context, Meaning};
use tokens::Cursor;

/// Parses a source under the `--set` values, which pair a name with the text of a constant expression.
pub fn parse(source: &str, settings: &[(String, String)], budget: &Budget, evaluate: Evaluate) -> Parsed<Program> {
    let limits = budget.limits();
    if source.len() > limits.bytes.min(u32::MAX as usize) {
        return Err(past_limit(Span::default(), Limit::Bytes, limits));
    }
    let mut program = Program::default();
    program.memory.numbers = Numbers::new(budget);
    let bytes = source.len() + settings.iter().map(|(_, text)| text.len()).sum::<usize>();
    let parser = Parser {
        cursor: Cursor::new(source),
        tokens_read: 0,
        bytes_read: 0,
        token_budget: (8 * bytes).min(limits.cells.max(1 << 20)) + limits.cells / 16,
        room: budget.empty_reservation(),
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
    room: Reservation,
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

    fn reserve(&mut self, bytes: usize) -> Parsed<()> {
        self.room.grow_by(bytes).or_else(|limit| self.past(limit))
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
