//! How the cuts of a derivation are named and placed for a reader.

use crate::engines::tables::plan::Plan;
use mpl_cert_format::program::Span;
use mpl_cert_format::syntax::pieces;
use mpl_cert_format::text::{line_of, unmistakable};

/// What the evidence says at one cut, by a table or by formulas.
#[derive(Default)]
pub struct Definition {
    pub name: String,
    pub about: String,
    pub cases: Vec<CutCase>,
    /// The long parts that the cases cite by a name, each as `#1 = ...`.
    pub abbreviations: Vec<String>,
    /// A heading and some rows.
    pub table: Vec<Vec<String>>,
    pub note: Option<String>,
}

/// One step of an argument that rules outcomes out.
pub struct Layer {
    pub title: String,
    /// What its bounds may rest on.
    pub note: String,
    pub definitions: Vec<Definition>,
}

/// What the formulas of a cut say of some of its states.
pub struct CutCase {
    /// Those states. It is empty if they are all.
    pub when: String,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub caption: String,
    /// A formula, or several alternatives.
    pub lines: Vec<String>,
}

impl Entry {
    pub fn new(caption: &str, line: impl Into<String>) -> Entry {
        Entry { caption: caption.into(), lines: vec![line.into()] }
    }
}

/// The cuts of a plan in the order of the source, which numbers their names.
pub fn cuts_in_order(plan: &Plan) -> Vec<usize> {
    let mut cuts: Vec<_> = (0..plan.game.cuts.len()).collect();
    cuts.sort_by_key(|&cut| plan.program.statements[plan.game.cuts[cut].statement].span.start);
    cuts
}

/// Where a cut stands.
pub fn place_of(plan: &Plan, source: &str, cut: usize) -> String {
    let point = &plan.game.cuts[cut];
    let place = if point.moves().is_empty() { "at the top of the loop" } else { "before the choice" };
    format!("{place} on line {}", line_of(source, plan.program.statements[point.statement].span.range().start))
}

/// The start of a stretch of the source, which may have to stand many times in an outline.
pub fn excerpt(source: &str, span: Span) -> String {
    const LONGEST: usize = 400;
    let line = on_one_line(source, span);
    if line.chars().count() > LONGEST { format!("{line:.LONGEST$} ...") } else { line }
}

/// A stretch of the source, without its comments.
pub fn on_one_line(source: &str, span: Span) -> String {
    let code = pieces(&source[span.range()]).filter(|piece| !piece.is_comment);
    unmistakable(&code.flat_map(|piece| piece.text.split_whitespace()).collect::<Vec<_>>().join(" "))
}
