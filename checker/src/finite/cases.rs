//! From tables to a verdict: every case of a proof, part by part, or the one case of a refutation.

use super::{Columns, Frame, Replay};
use crate::concrete::{Machine, Query};
use crate::derivation::plan_of;
use crate::failure::{Checked, Condition, Failure, require};
use crate::given_case::{ShownCase, enter_case, has_arbitrary_start};
use crate::values::describe;
use crate::{Emptiness, Verdict, threads};
use mpl_cert_format::budget::List;
use mpl_cert_format::certificate::{ByteBuf, FiniteProof, Refutation};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Claim, Expr, Role};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How the cases of a claim are divided.
struct Cases<'c> {
    claim: &'c Claim,
    /// What the parameters must meet, and what the start state must.
    conditions: Vec<&'c Expr>,
    at_start: Vec<&'c Expr>,
    /// The parameters that are the same throughout a part, and the others.
    fixed: Columns,
    free: Columns,
    starts: Columns,
}

/// A value of the fixed cells that meets the conditions for some value of the free ones.
struct Part<'c> {
    fixed: &'c [Word],
    /// Its packed tables, unless the certificate leaves them out.
    tables: Option<&'c [u8]>,
}

/// What some parts come to.
struct Tally {
    parameter_values: u64,
    has_outcome: bool,
    outcome_in_each_case: bool,
    ends: bool,
    work: usize,
}

const NO_PARTS: Tally =
    Tally { parameter_values: 0, has_outcome: false, outcome_in_each_case: true, ends: true, work: 0 };

struct FailedPart {
    number: usize,
    failure: Box<Failure>,
}

pub fn check_proof(machine: &mut Machine, claim: &Claim, proof: &FiniteProof, jobs: usize) -> Checked<Verdict> {
    let program = machine.program;
    let plan = plan_of(program, &proof.derivation, proof.columns.len())?;
    let fixed = Columns::numbered(program, &proof.fixed, |cell| cell.role == Role::Param)?;
    let cases = Cases {
        claim,
        conditions: program.conditions(claim),
        at_start: claim.given_at_start.iter().collect(),
        free: Columns::all(program, |cell| cell.role == Role::Param && !fixed.contains(cell))?,
        starts: Columns::numbered(program, &proof.starts, |cell| has_arbitrary_start(program, cell))?,
        fixed,
    };
    let mut fixed_values = machine.list();
    let parts = list_parts(machine, &cases, &proof.parts, &mut fixed_values)?;
    let frame = Frame::new(program, plan, &proof.columns, &cases.fixed)?;
    let Tally { parameter_values, has_outcome, outcome_in_each_case, ends, work } =
        threads::within_budget(jobs, machine.budget(), |jobs| check_parts(machine, &frame, &cases, &parts, jobs))?;
    machine.spend(work)?;
    let empty = match (parameter_values, has_outcome) {
        (0, _) => Some(Emptiness::NoCase),
        (_, false) => Some(Emptiness::NoOutcome),
        (_, true) => None,
    };
    Ok(Verdict::Proved { cases: Some(parameter_values), ends, empty, outcome_in_each_case })
}

/// The checker lists the values of the fixed cells itself. The parts that are written must come in the same order.
fn list_parts<'c>(
    machine: &mut Machine,
    cases: &Cases,
    written: &'c [ByteBuf],
    fixed_values: &'c mut List<Word>,
) -> Checked<List<Part<'c>>> {
    let parameters = Columns::all(machine.program, |cell| cell.role == Role::Param)?;
    let query = Query::strict(&cases.conditions, &parameters.cells);
    let listed = machine.solutions_in(&query, &cases.fixed.cells, fixed_values)?;
    let (mut parts, mut written, mut packed) = (machine.list(), written.iter().peekable(), machine.list());
    for fixed in listed.iter(fixed_values) {
        let mark = machine.mark();
        machine.set_all(&cases.fixed.cells, fixed)?;
        packed.clear();
        cases.fixed.pack(machine, &mut packed)?;
        machine.undo(mark);
        let tables = written.next_if(|part| part.starts_with(&packed)).map(|part| &part[packed.len()..]);
        parts.push(Part { fixed, tables })?;
    }
    require(written.next().is_none(), Condition::UnusedPart)?;
    Ok(parts)
}

/// Threads take the parts in order, so the first that fails is the same on any number of threads.
fn check_parts<'c>(
    machine: &Machine<'c>,
    frame: &'c Frame,
    cases: &Cases,
    parts: &[Part<'c>],
    jobs: usize,
) -> Checked<Tally> {
    let next_part = AtomicUsize::new(0);
    let take_parts = |_thread| -> Result<Tally, FailedPart> {
        let mut replay = Replay::new(machine, frame).map_err(|failure| FailedPart { number: 0, failure })?;
        let mut tally = NO_PARTS;
        loop {
            let number = next_part.fetch_add(1, Relaxed);
            let Some(part) = parts.get(number) else {
                return Ok(Tally { ends: replay.ends, work: replay.machine.work() - machine.work(), ..tally });
            };
            let jobs_for_one_part = jobs / parts.len();
            if let Err(failure) = replay.check_part(cases, part, jobs_for_one_part, &mut tally) {
                next_part.store(parts.len(), Relaxed);
                return Err(FailedPart { number, failure });
            }
        }
    };
    let (mut total, mut failed) = (NO_PARTS, Vec::new());
    for result in threads::run(jobs.min(parts.len()), machine.budget(), take_parts)? {
        match result {
            Ok(tally) => {
                total.parameter_values += tally.parameter_values;
                total.has_outcome |= tally.has_outcome;
                total.outcome_in_each_case &= tally.outcome_in_each_case;
                total.ends &= tally.ends;
                total.work += tally.work;
            }
            Err(part) => failed.push(part),
        }
    }
    match failed.into_iter().min_by_key(|part| part.number) {
        Some(first) => Err(first.failure),
        None => Ok(total),
    }
}

impl<'c> Replay<'c> {
    fn check_part(&mut self, cases: &Cases, part: &Part<'c>, jobs: usize, tally: &mut Tally) -> Checked<()> {
        let before_part = self.machine.mark();
        self.machine.set_all(&cases.fixed.cells, part.fixed)?;
        self.enter_part(part.tables)?;
        self.check_tables(jobs)?;

        let (mut free_values, mut start_values) = (self.machine.list(), self.machine.list());
        let listed = self.machine.solutions(&Query::strict(&cases.conditions, &cases.free.cells), &mut free_values)?;
        for free in listed.iter(&free_values) {
            let mark = self.machine.mark();
            self.machine.set_all(&cases.free.cells, free)?;
            self.check_starts(cases, &mut start_values, tally)?;
            self.machine.undo(mark);
        }
        self.machine.undo(before_part);
        Ok(())
    }

    /// Checks the cases that have the present values of the parameters.
    fn check_starts(&mut self, cases: &Cases, values: &mut List<Word>, tally: &mut Tally) -> Checked<()> {
        self.machine.start()?;
        values.clear();
        let listed = self.machine.solutions(&Query::strict(&cases.at_start, &cases.starts.cells), values)?;
        tally.parameter_values += u64::from(listed.count > 0);
        for start in listed.iter(values) {
            let mark = self.machine.mark();
            self.machine.set_all(&cases.starts.cells, start)?;
            let checked = self.look_up_start().and_then(|entry| self.check_holds(cases.claim, &entry));
            let has_outcome = checked.map_err(|failure| {
                failure.at(format!("the case {}", describe(&mut self.machine, |variable| variable.start.is_none())))
            })?;
            tally.has_outcome |= has_outcome;
            tally.outcome_in_each_case &= has_outcome;
            self.machine.undo(mark);
        }
        Ok(())
    }
}

pub fn check_refutation(
    machine: &mut Machine,
    claim: &Claim,
    refutation: &Refutation,
    jobs: usize,
) -> Checked<Verdict> {
    let program = machine.program;
    let plan = plan_of(program, &refutation.derivation, refutation.columns.len())?;
    let parameters = Columns::all(program, |cell| cell.role == Role::Param)?;
    let vars = Columns::all(program, |cell| cell.role == Role::Var)?;
    let frame = Frame::new(program, plan, &refutation.columns, &parameters)?;

    let mark = machine.mark();
    enter_case(machine, claim, &refutation.case)?;
    let shown = ShownCase::of(machine)?;
    let (start, missing) = (take_values(machine, &vars)?, take_values(machine, &frame.outcome)?);

    // As in a part of a proof, the records are checked with only the fixed cells set. Here that is all parameters.
    let mut replay = threads::within_budget(jobs, machine.budget(), |jobs| {
        let mut replay = Replay::new(machine, &frame)?;
        replay.enter_part(Some(&refutation.records))?;
        replay.check_tables(jobs)?;
        Ok(replay)
    })?;
    replay.machine.set_all(&vars.cells, &start)?;
    let entry = replay.look_up_start()?;
    let flaw = replay.check_fails(claim, &entry, &missing)?;
    machine.undo(mark);
    machine.spend(replay.machine.work() - machine.work())?;
    Ok(shown.refuted(flaw, replay.ends))
}

/// Unsets some cells, and returns the words that they had.
fn take_values(machine: &mut Machine, columns: &Columns) -> Checked<List<Word>> {
    let mut words = machine.list();
    words.extend(columns.cells.iter().map(|cell| machine.memory.words[cell.slot]))?;
    machine.unset_all(&columns.cells)?;
    Ok(words)
}
