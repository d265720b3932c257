//! Asks the scheduler for the equilibrium outcomes at the start, once faults are ruled out.

use super::asking::{Answered, Unanswered};
use crate::engines::symbolic::graph::fading::fade;
use crate::engines::symbolic::reach::Reach;
use crate::engines::symbolic::samples::Trial;
use crate::engines::symbolic::task::{Problem, Task};
use crate::evidence::draft::Sides;
use crate::evidence::finding::Reason;
use crate::schedule::method::{Listener, Run};
use crate::schedule::record::{Need, Record};
use crate::schedule::search::pursue;
use crate::schedule::verdicts::by_formulas;
use crate::smt::stuck::Stuck;
use crate::smt::terms::Formula;
use crate::tuning;
use mpl_cert_format::program::{Claim, ClaimKind};

/// Offers estimates until the listener has enough, or none is left. With `guesses` false, a loop gets none.
pub fn offer(task: &mut Task, guesses: bool, listener: &mut Listener) -> Answered<()> {
    let mut record = Record::default();
    let mut run = Run::new(task, Sides { lower: true, upper: true }, &mut record)?;
    let map = run.map()?;
    run.task.smt.allow(tuning::SHARES_OF_AN_ANSWER);
    let faulty = Reach::new(run.task, &map.graph, true)?.at_start;
    let may_fault = run.task.smt.model(faulty)?.is_some() || run.task.smt.model_alone(run.task.start_fault)?.is_some();
    if !map.is_acyclic && !guesses {
        return Ok(());
    }
    if run.task.program.has_totals && !may_fault {
        fade(run.task, &map.graph)?;
    }
    run.listener = Some(Box::new(listener));
    run.may_fault = may_fault;
    let is_answered = !(map.is_acyclic && may_fault) && pursue(&mut run, Need::Outcomes)?.is_some();
    match run.record.last_reason().cloned() {
        _ if may_fault && !is_answered => Err(explain_fault(run.task, faulty)),
        Some(Reason::Stuck(stuck)) if map.is_acyclic => Err(stuck.into()),
        _ => Ok(()),
    }
}

/// The prover's own report of a fault that some case may have.
pub fn explain_fault(task: &mut Task, faulty: Formula) -> Unanswered {
    task.smt.allow(tuning::SHARES_OF_WRITING);
    if let Ok(Some(mut model)) = task.small_model(faulty)
        && let Trial::Settled(settled) = task.try_case(&task.case_of(&mut model), tuning::STATES_OF_A_SMALL_CASE)
        && let Err(fault) = *settled
    {
        return Unanswered::Fault(fault);
    }
    let about_all_play = Claim { kind: ClaimKind::Every, ..task.claim.clone() };
    match by_formulas(Problem::new(task.program, &about_all_play, task.context), 100, &mut Record::default()) {
        Ok(Some(Err(fault))) => Unanswered::Fault(fault),
        _ => Stuck::MayFault(task.program.post.span).into(),
    }
}
