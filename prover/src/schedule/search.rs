//! The scheduler: runs the methods in turn for what a claim or a question needs.

use super::method::{Fit, Run};
use super::record::Need;
use crate::engines::symbolic::graph::fading::fade;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::wpre::Wpre;
use crate::evidence::draft::Draft;
use crate::evidence::finding::{Finding, Proof, Reason};
use crate::evidence::lemmas::add_lemmas_to_either;
use crate::methods::{Listed, METHODS};
use crate::smt::stuck::{Searched, Stuck};
use crate::tuning;
use mpl_cert_format::formulas::Goal;

/// The first finding of the methods that fit: those that fit well in their order, and then the others.
pub fn pursue(run: &mut Run, need: Need) -> Searched<Option<Finding>> {
    run.need = need;
    for wanted in [Fit::Good, Fit::Poor] {
        for Listed { name, method, shares } in METHODS {
            if run.task.program.has_totals && !method.knows_totals() || method.fit(run) != wanted {
                continue;
            }
            run.task.smt.allow(*shares);
            let before = run.task.smt.meter.work;
            let finding = method.run(run).and_then(|finding| with_lemmas(run, finding));
            let finding = finding.unwrap_or_else(|stuck| Finding::Nothing(Reason::Stuck(stuck)));
            run.record.add(run.task.program, name, need, run.task.smt.meter.work - before, &finding);
            match finding {
                Finding::Nothing(Reason::Stuck(stuck)) if stuck.is_final() => return Err(stuck),
                Finding::Nothing(_) => {}
                finding => return Ok(Some(finding)),
            }
        }
    }
    Ok(None)
}

/// A proof or a counterexample: from one method, or for a game with loops or too many ties from one method for each side.
pub fn decide(run: &mut Run) -> Searched<Option<Finding>> {
    if let Some(finding) = pursue(run, Need::Verdict)? {
        return Ok(Some(finding));
    }
    let map = run.map()?;
    let statements = map.game.loops().into_iter().map(|cut| &run.task.program.statements[map.game.cuts[cut].statement]);
    run.record.loops = statements.map(|statement| statement.span).collect();
    if run.record.loops.is_empty() && !run.has_too_many_means() {
        return Ok(None);
    }
    if run.task.program.has_totals {
        run.task.smt.allow(tuning::SHARES_OF_WRITING);
        let faulty = Reach::new(run.task, &map.graph, true)?.at_start;
        if run.task.smt.model(faulty)?.is_some() {
            return Err(Stuck::MayFaultInALoop);
        }
        fade(run.task, &map.graph)?;
    }
    run.draft = Draft::new(run.task);
    if run.sides.lower {
        match pursue(run, Need::Lower)? {
            Some(Finding::Lower(lower, guess)) => (run.draft.lower, run.invariant) = (Some(lower), Some(guess)),
            other => return Ok(other),
        }
    }
    if run.sides.upper {
        run.record.suspects.clear();
        run.task.smt.allow(tuning::SHARES_OF_A_MEASURE);
        let reach = Reach::new(run.task, &map.graph, true)?;
        let may_fault = run.task.smt.model(reach.at_start)?.is_some();
        if may_fault && !run.is_about_all_plays() {
            return Err(Stuck::MayFaultInALoop);
        }
        let (layers, reach) = match pursue(run, Need::Upper)? {
            Some(Finding::Upper(_, None)) if may_fault => return Err(Stuck::MayFaultInALoop),
            Some(Finding::Upper(layers, own)) => (layers, own.unwrap_or(reach)),
            other => return Ok(other),
        };
        run.task.smt.allow(tuning::SHARES_OF_WRITING);
        let upper = Wpre::new(run.task, &map.game, &map.graph).upper(&mut run.draft.writer, &reach, &layers)?;
        run.draft.upper = Some(upper);
    }
    let draft = std::mem::replace(&mut run.draft, Draft::new(run.task));
    let proof = Wpre::new(run.task, &map.game, &map.graph).finish(draft)?;
    with_lemmas(run, proof).map(Some)
}

fn with_lemmas(run: &mut Run, finding: Finding) -> Searched<Finding> {
    let Finding::Proof(found) = finding else { return Ok(finding) };
    let (Proof { as_found: mut proof, restated }, task) = (*found, &mut *run.task);
    proof.counterexample = run.refutes.map(|(_, case)| case.written());
    let claim = run.refutes.map_or(task.claim, |(claim, _)| claim);
    let lemmas = add_lemmas_to_either(task.program, claim, restated, &mut proof)?;
    task.smt.add_work(lemmas.work);
    match (&lemmas.missing[..], &mut proof.lower) {
        _ if run.refutes.is_some() && !lemmas.ends && task.program.needs_ending_refutation(claim) => {
            return Ok(Finding::Nothing(Reason::NoMeasure));
        }
        ([], _) => {}
        ([Goal::Inhabited], Some(lower)) if run.refutes.is_none() => lower.outcome = None,
        _ => return Err(Stuck::NoLemma),
    }
    Ok(Finding::Certified(Box::new(proof), lemmas.ends))
}
