//! From tables to a verdict: every case of a proof, or the one case of a refutation.

use super::records::{Entry, Set};
use super::{Replay, cells, layout};
use crate::concrete::{Machine, Query};
use crate::derivation::replay;
use crate::failure::{Checked, Condition, ascending, require};
use crate::values::{describe, named_values};
use crate::{Emptiness, Verdict};
use mpl_cert_format::certificate::{FiniteProof, Number, Refutation};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Cell, Claim, ClaimKind, Expr, Program, Role};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The cells that a case gives a value, but that are not the same throughout a part.
struct Cases<'c> {
    claim: &'c Claim,
    conditions: Vec<&'c Expr>,
    at_start: Vec<&'c Expr>,
    parameters: Vec<Cell>,
    starts: Vec<Cell>,
}

#[derive(Default)]
struct Tally {
    parameter_values: u64,
    has_outcome: bool,
}

fn has_arbitrary_start(program: &Program, cell: &Cell) -> bool {
    cell.role == Role::Var && program.variables[cell.variable].start.is_none()
}

pub fn check_proof(machine: &mut Machine, claim: &Claim, proof: &FiniteProof, jobs: usize) -> Checked<Verdict> {
    let program = machine.program;
    let plan = replay(program, &proof.derivation, proof.columns.len())?;
    let fixed = cells(program, &proof.fixed, |cell| cell.role == Role::Param)?;
    let starts = cells(program, &proof.starts, |cell| has_arbitrary_start(program, cell))?;
    let (mut parameters, outcome_cells) = (program.cells_of(Role::Param), program.cells_of(Role::Outcome));
    let (conditions, mut values) = (program.conditions(claim), Vec::new());
    let count = machine.solutions(&Query { wanted: &fixed, ..Query::exact(&conditions, &parameters) }, &mut values)?;
    machine.room_for(4 * count)?;
    parameters.retain(|cell| fixed.binary_search_by_key(&cell.slot, |cell| cell.slot).is_err());

    // The checker lists the values of the fixed cells itself; the parts must come in the same order.
    let (mut written, fixed_layout, mut key) = (proof.parts.iter().peekable(), layout(&fixed), Vec::new());
    let mut parts = Vec::new();
    for words in (0..count).map(|part| &values[part * fixed.len()..][..fixed.len()]) {
        let mark = machine.mark();
        machine.set_all(&fixed, words);
        key.clear();
        fixed_layout.pack(&machine.memory.words, &machine.memory.numbers, &mut key);
        machine.undo(mark);
        parts.push((words, written.next_if(|part| part.starts_with(&key)).map(|part| &part[key.len()..])));
    }
    require(written.next().is_none(), Condition::UnusedPart)?;

    let cases = Cases { claim, conditions, at_start: claim.given_at_start.iter().collect(), parameters, starts };
    let fresh = Replay::new(machine.clone(), &plan, &outcome_cells, &proof.columns, &fixed)?;
    let next_part = AtomicUsize::new(0);
    let worker = |_| {
        let (mut replay, mut tally) = (fresh.clone(), Tally::default());
        loop {
            let part = next_part.fetch_add(1, Relaxed);
            let Some(&(words, bytes)) = parts.get(part) else { return Ok((tally, replay.ends, replay.machine.work())) };
            let mark = replay.machine.mark();
            replay.machine.set_all(&fixed, words);
            if let Err(failure) =
                replay.check_tables(bytes, jobs / parts.len()).and_then(|()| replay.check_cases(&cases, &mut tally))
            {
                next_part.store(parts.len(), Relaxed);
                return Err((part, failure));
            }
            replay.machine.undo(mark);
        }
    };
    let mut results = crate::on_threads(jobs.min(parts.len()), &program.memory.numbers.limits, worker)?;
    results.sort_by_key(|result| result.as_ref().err().map(|(part, _)| *part));
    let (mut total, mut has_outcome, mut all_end) = (0, claim.kind != ClaimKind::Attains, true);
    for result in results {
        let (tally, ends, work) = result.map_err(|(_, failure)| failure)?;
        (total, has_outcome, all_end) =
            (total + tally.parameter_values, has_outcome || tally.has_outcome, all_end && ends);
        machine.spend(work - fresh.machine.work())?;
    }
    let empty = if total == 0 { Some(Emptiness::NoCase) } else { (!has_outcome).then_some(Emptiness::NoOutcome) };
    Ok(Verdict::Proved { cases: Some(total), ends: all_end, empty })
}

impl Replay<'_> {
    fn check_cases(&mut self, cases: &Cases, tally: &mut Tally) -> Checked<()> {
        let (claim, mut values, mut starts) = (cases.claim, Vec::new(), Vec::new());
        for case in 0..self.machine.solutions(&Query::exact(&cases.conditions, &cases.parameters), &mut values)? {
            let mark = self.machine.mark();
            self.machine.set_all(&cases.parameters, &values[case * cases.parameters.len()..]);
            self.machine.start()?;
            starts.clear();
            let count = self.machine.solutions(&Query::exact(&cases.at_start, &cases.starts), &mut starts)?;
            tally.parameter_values += u64::from(count > 0);
            for start in 0..count {
                let mark = self.machine.mark();
                self.machine.set_all(&cases.starts, &starts[start * cases.starts.len()..]);
                let checked = self.look_up_start().and_then(|entry| self.check_case(claim, &entry, tally));
                checked.map_err(|failure| {
                    failure.at(format!("the case {}", describe(&mut self.machine, |variable| variable.start.is_none())))
                })?;
                self.machine.undo(mark);
            }
            self.machine.undo(mark);
        }
        Ok(())
    }

    fn look_up_start(&mut self) -> Checked<Entry> {
        let mark = self.machine.mark();
        self.sets.clear();
        self.game.after.clear();
        let asked = self.ask(self.plan.root);
        self.machine.undo(mark);
        asked.and_then(|()| self.read_asked()).map(|()| self.game.after[0].clone())
    }

    fn check_case(&mut self, claim: &Claim, entry: &Entry, tally: &mut Tally) -> Checked<()> {
        match claim.kind {
            ClaimKind::Attains => self.outcomes_meeting(&[&claim.formula])?.try_for_each(|member| {
                let outcome = self.sets.members[member].at;
                tally.has_outcome = true;
                require(self.find(&entry.rows, outcome).is_some(), Condition::OutcomeNotAttained)
                    .map_err(|failure| failure.at(self.describe_outcome(outcome)))
            }),
            ClaimKind::Some => {
                require(self.has_member(claim, Some(entry.rows.clone()), true)?, Condition::NoOutcomeMeetsFormula)
            }
            ClaimKind::Every => {
                require(!entry.rows.is_empty(), Condition::NoEquilibriumShown)?;
                let bound = self.sets.bound(entry, u64::MAX);
                require(!self.has_member(claim, bound, false)?, Condition::BoundBreaksFormula)
            }
            ClaimKind::No => Err(Condition::BoundBreaksFormula.into()),
        }
    }

    /// Whether a set has a member at which the claim's formula has this truth value. No set means any outcome.
    fn has_member(&mut self, claim: &Claim, set: Option<Set>, truth: bool) -> Checked<bool> {
        let Some(set) = set else { return Ok(true) };
        for member in set {
            let outcome = self.sets.members[member].at;
            if outcome.map_or(Ok(false), |at| self.at_outcome(at, |machine| machine.truth(&claim.formula)))? == truth {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Sets the cells of one case, and checks that the claim covers it and, for `attains`, its outcome.
pub fn enter_case(machine: &mut Machine, claim: &Claim, case: &[(usize, Number)]) -> Checked<()> {
    let (program, attains) = (machine.program, claim.kind == ClaimKind::Attains);
    let needed = |cell: &Cell| cell.role == Role::Param || cell.role == Role::Outcome && attains;
    ascending(case.iter().map(|(cell, _)| cell))?;
    for (cell, number) in case {
        let cell = program.cells.get(*cell).filter(|cell| needed(cell) || has_arbitrary_start(program, cell));
        let word = machine.memory.numbers.read(number)?.ok_or(Condition::Malformed)?;
        require(machine.bind(cell.ok_or(Condition::Dangling)?, word)?, Condition::Malformed)?;
    }
    let complete =
        program.cells.iter().all(|cell| !needed(cell) || machine.memory.words[cell.slot].unset_slot().is_none());
    require(complete && machine.all_hold(program.conditions(claim))?, Condition::CaseNotCovered)?;
    machine.start()?;
    let goal = attains.then_some(&claim.formula);
    require(machine.all_hold(claim.given_at_start.iter().chain(goal))?, Condition::CaseNotCovered)
}

pub fn check_refutation(
    machine: &mut Machine,
    claim: &Claim,
    refutation: &Refutation,
    jobs: usize,
) -> Checked<Verdict> {
    let program = machine.program;
    let plan = replay(program, &refutation.derivation, refutation.columns.len())?;
    let (parameters, outcome_cells) = (program.cells_of(Role::Param), program.cells_of(Role::Outcome));
    let mut replay = Replay::new(machine.clone(), &plan, &outcome_cells, &refutation.columns, &parameters)?;
    enter_case(&mut replay.machine, claim, &refutation.case)?;
    let case =
        named_values(&mut replay.machine, |variable| variable.role != Role::Outcome && variable.start.is_none())?;
    let missing = named_values(&mut replay.machine, |variable| variable.role == Role::Outcome)?;
    machine.shown = replay.machine.shown;
    let words = |cells: &[Cell]| cells.iter().map(|cell| replay.machine.memory.words[cell.slot]).collect::<Vec<Word>>();
    let var_cells = program.cells_of(Role::Var);
    let (start, outcome) = (words(&var_cells), words(&outcome_cells));

    var_cells.iter().chain(&outcome_cells).for_each(|cell| replay.machine.set(cell.slot, Word::unset(cell.slot)));
    replay.check_tables(Some(&refutation.records), jobs)?;
    replay.machine.set_all(&var_cells, &start);
    let entry = replay.look_up_start()?;
    let bound = replay.sets.bound(&entry, u64::MAX);
    let refuted = match claim.kind {
        ClaimKind::Attains => {
            let at = replay.sets.words.len();
            replay.sets.words.extend(outcome);
            bound.is_some_and(|bound| replay.find(&bound, Some(at)).is_none())
        }
        ClaimKind::Some => !replay.has_member(claim, bound, true)?,
        ClaimKind::Every => {
            bound.is_some_and(|bound| bound.is_empty()) || replay.has_member(claim, Some(entry.rows), false)?
        }
        ClaimKind::No => false,
    };
    require(refuted, Condition::NotRefuted)?;
    machine.spend(replay.machine.work() - machine.work())?;
    Ok(Verdict::Refuted { case, outcome: missing })
}
