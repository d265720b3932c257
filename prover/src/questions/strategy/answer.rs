//! Takes the rules that the engines suggest, and keeps the shortest that the prover shows to be an equilibrium.

use super::by_tables::Lack;
use super::rules::{Rules, written};
use super::{by_formulas, by_tables};
use crate::engines::tables::obstacle::Obstacle;
use crate::messages::conclusion::Verdict;
use crate::messages::diagnostic::Diagnostic;
use crate::questions::asking::{Question, Unanswered};
use crate::schedule::passes::{FirstPass, cheaply};
use crate::tuning;

/// The text of a strategy with this name, or why there is none. An error is a fault of the input.
pub fn strategy(question: &Question, name: &str) -> Result<Result<String, Diagnostic>, Box<Diagnostic>> {
    let certified = |rules: &Rules| {
        Some(written(question.program, name, rules)).filter(|text| is_equilibrium(question, name, text))
    };
    let (mut best, mut lack) = (None, None);
    match by_tables::rules(question.program, question.context) {
        Ok(Ok(rules)) => best = certified(&rules),
        Ok(Err(found @ Lack::NotFound)) => lack = Some(found),
        Ok(Err(certain)) => return Ok(Err(certain.in_words())),
        Err(Obstacle::Fault(fault)) => return Err(fault),
        Err(_) => {}
    }
    if best.as_ref().is_none_or(|text| text.len() > tuning::SHORT_STRATEGY) {
        let effort = if best.is_some() { tuning::EFFORT_FOR_SHORTER_RULES } else { 100 };
        let offered = by_formulas::offer_rules(question, effort, &mut |rules| {
            let found = certified(rules);
            let is_enough = found.is_some();
            best = best.take().into_iter().chain(found).min_by_key(String::len);
            is_enough
        });
        if let (Err(Unanswered::Fault(fault)), None) = (offered, &best) {
            return Err(fault);
        }
    }
    Ok(best.ok_or_else(|| lack.unwrap_or(Lack::NotFound).in_words()))
}

fn is_equilibrium(question: &Question, name: &str, strategy: &str) -> bool {
    let claim = crate::questions::wording::Names::beside(question.program).fresh(name);
    let source = format!("{}\n{strategy}claim {claim}: equilibrium {name};", question.source);
    crate::source::parse(&source, question.options).is_ok_and(|program| {
        let number = program.claims.len() - 1;
        let derived = program.for_claim(number);
        match cheaply(&derived, &derived.claims[number], None, question.context) {
            Ok(FirstPass::Settled(conclusion)) => conclusion.verdict == Verdict::Proved,
            _ => false,
        }
    })
}
