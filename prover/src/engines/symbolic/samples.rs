//! Concrete cases of an unbounded claim: drawing them, and trying the claim on them with the finite engine.

use crate::context::Context;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::tables::obstacle::Obstacle;
use crate::engines::tables::refute::examine;
use crate::engines::tables::window::find_fault;
use crate::evaluate::case::Case;
use crate::game::reads::Reads;
use crate::messages::conclusion::{Conclusion, Settled};
use crate::messages::words;
use crate::smt::dice::Dice;
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Id, TRUE};
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Claim, Program};
use mpl_cert_format::program::{Expr, Role};

/// What a concrete case says of a claim.
pub enum Trial {
    Settled(Box<Settled>),
    Holds,
    /// The case itself is infinite, or too large.
    OutOfReach,
}

impl Task<'_> {
    /// The sizes of the whole numbers that the source mentions, ascending.
    pub fn constants_in_source(&self) -> Vec<i64> {
        let program = self.program;
        let of_claim =
            program.conditions(self.claim).into_iter().chain(&self.claim.given_at_start).chain([&self.claim.formula]);
        let roots: Vec<&Expr> = of_claim.chain(crate::game::survey::game_expressions(program)).collect();
        let mut found: Vec<_> =
            crate::game::survey::literals(roots).into_iter().filter_map(|word| word.small()).map(i64::abs).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Models of the background with small values, spread about, and some near the source's larger constants.
    /// Most are spread `step` times as far, so that a clock with that step takes as many rounds.
    pub fn draw(&mut self, count: usize, step: usize) -> Searched<Vec<Model>> {
        let Some(smallest) = self.small_model(TRUE)? else { return Ok(Vec::new()) };
        let (mut models, mut dice) = (vec![smallest.clone()], Dice::default());
        let variables: Vec<_> = self
            .case_cells()
            .iter()
            .filter(|(_, cell)| cell.role != Role::Var)
            .map(|(_, cell)| self.start[&cell.slot])
            .filter(|&variable| self.smt.as_constant(variable).is_none())
            .collect();
        let large: Vec<_> =
            self.constants_in_source().into_iter().filter(|constant| (7..1 << 17).contains(constant)).collect();

        for round in (1..count).take_while(|_| !variables.is_empty()) {
            let (mut model, mut fixed) = (smallest.clone(), TRUE);
            let mut order = variables.clone();
            (1..order.len()).for_each(|at| order.swap(at, dice.below(at + 1)));
            // The outcome comes last, since the parameters often decide it.
            order.sort_by_key(|variable| self.outcome_cells.iter().any(|cell| self.start[&cell.slot] == *variable));
            for &variable in order.iter().take(tuning::MOST_MOVED_IN_A_SAMPLE) {
                let base = if round % 4 == 3 && !large.is_empty() && dice.below(2) == 0 {
                    Rational::from(large[dice.below(large.len())] - 2)
                } else {
                    self.smt.value(&mut smallest.clone(), variable).min(Rational::ZERO)
                };
                let spread = 3 + (10 + 20 / variables.len().pow(2)) * round / count;
                let offset = Rational::from(dice.below(spread * if round % 4 == 0 { 1 } else { step }));
                let near_smallest = self.smt.value(&mut smallest.clone(), variable) + &offset;
                for value in [base + offset, near_smallest] {
                    let constant = self.smt.constant(value.clone());
                    let equal = self.smt.equal(variable, constant);
                    let (wish, mut moved) = (self.smt.all([fixed, equal]), model.clone());
                    moved.set(variable, value);
                    self.follow_the_goal(&mut moved, variable);
                    let found = if wish != FALSE && self.smt.holds(&mut moved, self.smt.background) {
                        Some(moved)
                    } else {
                        self.smt.model(wish).or_else(Stuck::none_if_too_hard)?
                    };
                    if let Some(found) = found {
                        (model, fixed) = (found, wish);
                        break;
                    }
                }
            }
            models.push(model);
        }
        Ok(models)
    }

    /// All cases near the smallest, where the exceptions lie, and some further out.
    pub fn small_cases(&mut self) -> Searched<Vec<Case>> {
        let (mut models, read) =
            (self.draw(tuning::DRAWN_BESIDE_THE_GRID, 1)?, Reads::new(self.program).of_mechanism());
        let mut cells = self.case_cells();
        cells.retain(|(number, cell)| cell.role == Role::Param || read.contains(*number));
        let fits = |width: &usize| {
            width.checked_pow(cells.len() as u32).is_some_and(|count| count <= tuning::MOST_IN_THE_GRID)
        };
        let (width, mut grid) = ((1..=24).rfind(fits).unwrap_or(1), Vec::from_iter(self.small_model(TRUE)?));
        for variable in cells.iter().map(|(_, cell)| self.start[&cell.slot]) {
            let below = if self.smt.range(variable).low.is_some() { 0 } else { width / 4 };
            let range = self.smt.range(variable);
            for mut model in std::mem::take(&mut grid) {
                let lowest = self.smt.value(&mut model, variable) - Rational::from(below);
                let values = (0..width).map(|step| &lowest + Rational::from(step));
                for value in values.filter(|value| range.high.iter().all(|high| value <= high)) {
                    model.set(variable, value);
                    grid.push(model.clone());
                }
            }
        }
        models.extend(grid);
        Ok(self.cases_of(models))
    }

    /// The cases of those models that meet the background, smallest first.
    pub fn cases_of(&self, mut models: Vec<Model>) -> Vec<Case> {
        models.retain_mut(|model| self.smt.holds(model, self.smt.background));
        let mut cases: Vec<_> = models.iter_mut().map(|model| self.case_of(model)).collect();
        cases.sort_by_cached_key(Case::rank);
        cases.dedup();
        cases
    }

    /// Where the claim pins the outcome to terms, gives it their values after another variable has moved.
    fn follow_the_goal(&self, model: &mut Model, moved: Id) {
        let cells = self.outcome_cells.iter().map(|cell| self.start[&cell.slot]).zip(&self.goal);
        let pinned = cells.filter(|&(cell, &term)| cell != term && cell != moved);
        let values: Vec<_> = pinned.map(|(cell, &term)| (cell, self.smt.value(model, term))).collect();
        values.into_iter().for_each(|(cell, value)| model.set(cell, value));
    }

    /// Tries the claim in one case of at most `most_states` states.
    pub fn try_case(&self, case: &Case, most_states: usize) -> Trial {
        // The claim of a pinned task only serves to refute another.
        if self.is_pinned {
            return Trial::OutOfReach;
        }
        match examine(self.program, self.claim, case, most_states, self.context) {
            Ok(Some(refutation)) => Trial::Settled(Box::new(Ok(self.shrunk(case, refutation, most_states)))),
            Ok(None) => Trial::Holds,
            Err(Obstacle::Fault(fault)) => Trial::Settled(Box::new(Err(fault))),
            Err(_) => find_fault(self.program, self.claim, case, &self.constants_in_source())
                .map_or(Trial::OutOfReach, |fault| Trial::Settled(Box::new(Err(fault)))),
        }
    }

    /// Moves the values of a failing case towards zero for as long as it still fails and that is cheap.
    fn shrunk(&self, case: &Case, mut refutation: Conclusion, most_states: usize) -> Conclusion {
        let (mut case, mut tries, states_before) = (case.clone(), 0, self.context.progress().0);
        // If the formula pins the outcome, the engine finds it again for each smaller case.
        let mut without_outcome = case.clone();
        without_outcome.0.retain(|&cell, _| self.program.cells[cell].role != Role::Outcome);
        let examine = |case: &Case| examine(self.program, self.claim, case, most_states, self.context).ok().flatten();
        if without_outcome != case && examine(&without_outcome).is_some() {
            case = without_outcome;
        }
        let mut improved = case.0.len() <= 16;
        while std::mem::take(&mut improved) {
            for (cell, value) in case.0.clone() {
                let (whole, domain) = (value.trunc(), self.program.cells[cell].domain);
                let range = self.smt.range(self.start[&self.program.cells[cell].slot]);
                let fits = |smaller: &Rational| {
                    range.low.iter().all(|low| low <= smaller) && range.high.iter().all(|high| smaller <= high)
                };
                let smaller = [0.into(), &whole / 2, if value.is_int() { &whole - whole.signum() } else { whole }]
                    .map(Rational::from);
                for smaller in
                    smaller.into_iter().filter(|smaller| *smaller != value && fits(smaller) && domain.perm == 0)
                {
                    tries += 1;
                    if tries > tuning::MOST_SHRINKING_TRIES
                        || self.context.progress().0 - states_before > tuning::MOST_SHRINKING_STATES
                    {
                        return refutation;
                    }
                    let mut trial = case.clone();
                    trial.0.insert(cell, smaller);
                    if let Some(found) = examine(&trial) {
                        (case, refutation, improved) = (trial, found, true);
                        break;
                    }
                }
            }
        }
        refutation
    }
}

/// A model gives every cell a value; this leaves out the start values that nothing reads.
pub fn describe_case(program: &Program, claim: &Claim, case: &Case) -> String {
    let (reads, mut case) = (Reads::new(program), case.clone());
    let mut read = reads.of_mechanism();
    read.add(&reads.of(claim.given_at_start.iter().chain([&claim.formula])));
    case.0.retain(|&cell, _| program.cells[cell].role != Role::Var || read.contains(cell));
    words::case(program, &case)
}

/// Some small cases of a claim, with outcomes for `attains`, in which the given cells have the given values.
pub fn some_cases(program: &Program, claim: &Claim, pinned: &Case, context: &Context) -> Vec<Case> {
    let draw = |mut task: Task| {
        let pins: Vec<_> = pinned
            .0
            .iter()
            .map(|(&cell, value)| (task.start[&program.cells[cell].slot], task.smt.constant(value.clone())))
            .collect();
        let pins: Vec<_> = pins.into_iter().map(|(variable, value)| task.smt.equal(variable, value)).collect();
        let pins = task.smt.all(pins);
        task.smt.assume(pins);
        let models = task.draw(if program.cells_of(Role::Param).len() > 8 { 4 } else { 64 }, 1)?;
        Ok(task.cases_of(models))
    };
    Task::new(Problem::new(program, claim, context)).and_then(draw).unwrap_or_default()
}
