//! Warnings that go by the source alone.

use super::formulas::plain_truth;
use super::{Warning, post};
use crate::reads::Watch;
use mpl_cert_format::program::*;

/// What may be misread in a source. A warning is given at its first place outside the claims, and at its first in each.
pub struct SourceWarnings<'p> {
    reads: WrittenReads<'p>,
    outcomes: Watch,
    pub about_game: Vec<Warning>,
    pitfalls_by_claim: foldhash::HashMap<usize, Vec<Warning>>,
}

impl<'p> SourceWarnings<'p> {
    pub fn new(program: &'p Program) -> Self {
        let (mut about_game, mut pitfalls_by_claim) = (Vec::new(), foldhash::HashMap::default());
        for &(span, pitfall) in &program.pitfalls {
            let claim = program.claims.partition_point(|claim| claim.span.end <= span.start);
            let is_in_claim = program.claims.get(claim).is_some_and(|claim| claim.span.start <= span.start);
            let list: &mut Vec<Warning> =
                if is_in_claim { pitfalls_by_claim.entry(claim).or_default() } else { &mut about_game };
            let text = in_words(pitfall);
            if list.iter().all(|warning| warning.text != text) {
                list.push(Warning { text, span: Some(span) });
            }
        }
        let outcomes = Watch::new(program, |cell| cell.role == Role::Outcome);
        if let Some(cell) = post::forgotten_cell(program, &outcomes) {
            about_game.push(Warning { text: post::left_free(program, cell), span: Some(program.post.span) });
        }
        about_game.extend(about_indifference(program, &outcomes));
        SourceWarnings { reads: WrittenReads::new(program), outcomes, about_game, pitfalls_by_claim }
    }

    /// A claim that rules something out, and would do so in any game. A bare `true` or `false` is meant that way.
    pub fn about_proved_claim(&self, number: usize) -> Option<Warning> {
        let (program, claim) = (self.reads.program, &self.reads.program.claims[number]);
        let is_bare = ["true", "false", ""].contains(&program.wording.claims[number].formula.as_str());
        if is_bare || !matches!(claim.kind, ClaimKind::Every | ClaimKind::No) {
            return None;
        }
        let reads_outcome = !claim.finals.is_empty() || self.outcomes.read_by([&claim.formula]) != 0;
        let text = match (plain_truth(program, claim), claim.kind) {
            (Some(true), ClaimKind::Every) => "the types and constants alone make the formula true, whatever is played",
            (Some(false), ClaimKind::No) => "the types and constants alone make the formula false, whatever is played",
            // A `var` that is written has a warning of its own.
            (None, _) if !reads_outcome && self.reads.first_in(&claim.formula).is_none() => {
                "the formula reads no outcome and no `final` value, so it says nothing of what is played"
            }
            _ => return None,
        };
        Some(Warning { text: text.into(), span: Some(claim.formula.span) })
    }

    pub fn about_claim(&self, number: usize) -> Vec<Warning> {
        let program = self.reads.program;
        let mut warnings = self.pitfalls_by_claim.get(&number).cloned().unwrap_or_default();
        if let Some((span, variable)) = self.reads.first_in(&program.claims[number].formula) {
            let name = format!("{:.40}", program.variables[variable].name);
            let at_the_end = if program.has_totals {
                "`expected` and `probability` read the final state".into()
            } else {
                format!("its value at the end is `final({name})`")
            };
            let text = format!("`{name}` is its value before the mechanism runs; {at_the_end}");
            warnings.push(Warning { text, span: Some(span) });
        }
        warnings
    }
}

/// An order that reads parameters and no outcome. One that is a bare number is meant that way.
fn about_indifference(program: &Program, outcomes: &Watch) -> Option<Warning> {
    let parameters = Watch::new(program, |cell| cell.role == Role::Param);
    let is_idle = |order: &&Preference| outcomes.read_by(&order.keys) == 0 && parameters.read_by(&order.keys) != 0;
    let key = program.preferences.iter().find(is_idle)?.keys.first()?;
    Some(Warning { text: "this `prefer` reads no outcome, so its agent may do anything".into(), span: Some(key.span) })
}

fn in_words(pitfall: Pitfall) -> String {
    match pitfall {
        Pitfall::MixedChain => {
            "comparisons chain, so `a > b == c > d` is `a > b && b == c && c > d`; write brackets or `&&` to be plain"
                .into()
        }
        Pitfall::HiddenBuiltIn(name) => format!("this hides the built-in `{name}`, which means something else below"),
    }
}

/// Finds where an expression reads a variable that the mechanism writes.
struct WrittenReads<'p> {
    program: &'p Program,
    is_written: Vec<bool>,
    /// For each `def`, such a variable that its body reads.
    by_def: Vec<Option<usize>>,
}

impl<'p> WrittenReads<'p> {
    fn new(program: &'p Program) -> Self {
        let mut is_written = vec![false; program.variables.len()];
        for statement in &program.statements {
            match &statement.action {
                Action::Assign(place, _) => is_written[place.variable] = true,
                Action::Choose(moves) => {
                    moves.iter().flat_map(Items::as_written).for_each(|one| is_written[one.place.variable] = true);
                }
                _ => {}
            }
        }
        let mut reads = WrittenReads { program, is_written, by_def: Vec::new() };
        for def in &program.defs {
            reads.by_def.push(reads.first_in(&def.body).map(|(_, variable)| variable));
        }
        reads
    }

    fn first_in(&self, expr: &Expr) -> Option<(Span, usize)> {
        let own = match expr.node {
            Node::Load(slot, _) => {
                self.program.cell_at(slot).map(|cell| cell.variable).filter(|&variable| self.is_written[variable])
            }
            Node::Call(def, _) => self.by_def[def],
            _ => None,
        };
        own.map(|variable| (expr.span, variable))
            .or_else(|| expr.parts().into_iter().find_map(|part| self.first_in(part)))
    }
}
