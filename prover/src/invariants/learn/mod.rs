//! Guesses loop invariants from small concrete games.
//!
//! A policy picks one equilibrium outcome at each state. Its values at a loop's cut are fitted by a piecewise-linear
//! function, and each state at which the guess is no invariant is solved in turn. A wrong guess costs only time.

pub mod fit;
pub mod pieces;
pub mod policy;
pub mod questions;
pub mod ticks;
pub mod tree;

use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::task::Task;
use crate::engines::tables::plan::Plan;
use crate::evaluate::case::Case;
use crate::game::Game;
use crate::smt::dice::Dice;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::tuning;
use fit::{Data, Fit};
use mpl_cert_format::program::{ClaimKind, Kind, Program, Role};
use policy::{Policy, Sample};
use questions::Vocabulary;
use std::collections::BTreeMap;
use ticks::Tick;

/// A policy that gives the claim in every sample so far, and what is known of its values.
struct Candidate {
    policy: Policy,
    /// For each loop's cut: the cells that the policy's value may depend on, and the states seen.
    data: BTreeMap<usize, (Vec<usize>, Data)>,
    /// How many of the samples the data covers.
    recorded: usize,
    fits: Vec<Fit>,
    failures: usize,
}

impl Candidate {
    fn states(&self) -> usize {
        self.data.values().map(|(_, data)| data.len()).sum()
    }

    /// Simple guesses go first, and one that keeps failing makes way for others.
    fn cost(&self) -> usize {
        2 * self.fits.iter().map(Fit::size).sum::<usize>() + usize::from(self.policy.favours_claim) + self.failures
    }
}

pub struct Learner<'l> {
    plan: &'l Plan<'l>,
    constants: Vec<i64>,
    vocabulary: Vocabulary,
    samples: Vec<Sample<'l>>,
    only_whole: bool,
    dice: Dice,
    /// The last is the one that is being tried.
    candidates: Vec<Candidate>,
}

impl<'l> Learner<'l> {
    /// Without the claim, no policy is dropped for missing it.
    pub fn plan<'p>(task: &Task<'p>, game: &Game<'p>, with_claim: bool) -> Plan<'p> {
        Plan::on(task.program, with_claim.then_some(task.claim), game.clone(), &Default::default())
    }

    pub fn has_ticks(program: &Program) -> bool {
        !Tick::all(program, &(0..program.cells.len()).collect::<Vec<_>>()).is_empty()
    }

    pub fn new(task: &mut Task, plan: &'l Plan<'l>, loops: &[usize], models: &[Model], ticks: bool) -> Searched<Self> {
        let (constants, mut dice) = (task.constants_in_source(), Dice::default());
        let cases = if loops.is_empty() { Vec::new() } else { task.cases_of(models.to_vec()) };
        let mut samples: Vec<_> =
            cases.into_iter().filter_map(|case| Sample::new(plan, case, None, &constants)).collect();
        samples.retain(|sample| !sample.is_cut_too_short());
        // Where most small games can be solved whole, the values of those that were cut short would only mislead.
        let only_whole = 3 * samples.iter().filter(|sample| sample.is_whole()).count() > samples.len();
        samples.retain(|sample| sample.is_whole() || !only_whole);
        // An invariant is tested on states that no play reaches too, so some of those are solved from the outset.
        for sample in (0..samples.len()).cycle().take(tuning::STRAY_SAMPLES) {
            let cut = loops[dice.below(loops.len())];
            let stray = samples[sample]
                .some_state(cut, &mut dice)
                .and_then(|state| samples[sample].near(cut, &state, &mut dice, &constants));
            samples.extend(stray.filter(|stray| stray.is_whole() || !only_whole));
        }
        let vocabulary = Vocabulary::new(task.program, &constants);
        let mut learner = Learner { plan, constants, vocabulary, samples, only_whole, dice, candidates: Vec::new() };
        let mut distinct: Vec<Candidate> = Vec::new();
        for policy in Policy::all(task.program.agents).into_iter().take(if loops.is_empty() { 1 } else { usize::MAX }) {
            let no_data = |&cut: &usize| {
                let features = learner.features(cut, policy);
                let data = Data::with_ticks(if ticks { Tick::all(task.program, &features) } else { Vec::new() });
                (cut, (features, data))
            };
            let data = loops.iter().map(no_data).collect();
            let mut candidate = Candidate { policy, data, recorded: 0, fits: Vec::new(), failures: 0 };
            let agree =
                |a: &Candidate, b: &Candidate| a.data.values().zip(b.data.values()).all(|(a, b)| a.1.same_values(&b.1));
            if learner.record(&mut candidate) && !distinct.iter().any(|other| agree(other, &candidate)) {
                distinct.push(candidate);
            }
        }
        distinct.into_iter().try_for_each(|candidate| learner.refit(candidate, task))?;
        Ok(learner)
    }

    fn features(&self, cut: usize, policy: Policy) -> Vec<usize> {
        let (plan, attains) = (self.plan, self.plan.kind == Some(ClaimKind::Attains));
        let with_role =
            |role| (0..plan.program.cells.len()).filter(move |&number| plan.program.cells[number].role == role);
        let parameters =
            with_role(Role::Param).filter(|number| plan.fixed.contains(number) || policy.favours_claim && !attains);
        parameters
            .chain(plan.tables[cut].numbers.iter().copied())
            .chain(with_role(Role::Outcome).filter(|_| policy.favours_claim && attains))
            .collect()
    }

    /// Adds the states of the new samples to a candidate's data. False if its policy misses the claim in one.
    fn record(&mut self, candidate: &mut Candidate) -> bool {
        let first = std::mem::replace(&mut candidate.recorded, self.samples.len());
        self.samples[first..].iter_mut().all(|sample| sample.record(candidate.policy, &mut candidate.data))
    }

    /// Puts a candidate among the others, if its values can be fitted.
    fn refit(&mut self, mut candidate: Candidate, task: &mut Task) -> Searched<()> {
        let mut fits = Vec::new();
        for (cells, data) in candidate.data.values() {
            let integers: Vec<_> =
                cells.iter().map(|&number| task.program.cells[number].domain.kind != Kind::Real).collect();
            task.smt.add_work(12_000_000 + 25_000 * data.len());
            task.smt.spend(0)?;
            fits.push(data.fit(&integers, self.plan.outcome_cells.len(), &self.vocabulary));
        }
        if let Some(fits) = fits.into_iter().collect() {
            candidate.fits = fits;
            self.candidates.insert(0, candidate);
            self.candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.cost()));
        }
        Ok(())
    }

    /// The smallest case seen in which the claim fails once the menus are cut short.
    pub fn suspect(&mut self) -> Option<Case> {
        self.samples.iter_mut().filter_map(Sample::failing_case).min_by_key(|case| case.rank()).cloned()
    }

    /// Gives up the policy of the last guess.
    pub fn abandon(&mut self) {
        self.candidates.pop();
    }

    /// Solves the state at which the last guess failed: at a loop's cut, or at the start.
    pub fn add_counterexample(&mut self, task: &mut Task, cut: Option<usize>, model: &mut Model) -> Searched<()> {
        let Some(mut candidate) = self.candidates.pop() else { return Ok(()) };
        let Some((sample, neighbours)) = self.samples_at(task, cut, model) else { return Ok(()) };
        let before = candidate.states();
        self.samples.push(sample);
        // If the guess was right at these states all along, the policy itself is no equilibrium of the real game.
        if self.record(&mut candidate) && candidate.states() > before {
            self.samples.extend(neighbours);
            self.record(&mut candidate);
            candidate.failures += 1;
            self.refit(candidate, task)?;
        }
        Ok(())
    }

    /// The game from the state of a model, and those from some states nearby.
    fn samples_at(
        &mut self,
        task: &Task,
        cut: Option<usize>,
        model: &mut Model,
    ) -> Option<(Sample<'l>, Vec<Sample<'l>>)> {
        let numbered = task.program.cells.iter().enumerate().filter(|(_, cell)| cell.role == Role::Var);
        let state = cut.map(|cut| {
            (
                cut,
                Case(
                    numbered.map(|(number, cell)| (number, task.smt.value(model, task.anywhere[&cell.slot]))).collect(),
                ),
            )
        });
        let sample = Sample::thorough(self.plan, task.case_of(model), state.clone(), &self.constants)?;
        let near = |(cut, state): &(usize, Case)| sample.near(*cut, state, &mut self.dice, &self.constants);
        let neighbours = state
            .iter()
            .cycle()
            .take(tuning::NEIGHBOURS)
            .filter_map(near)
            .filter(|near| near.is_whole() || !self.only_whole)
            .collect();
        Some((sample, neighbours))
    }

    /// For each loop, "the outcome is this function of the state": that of the best policy, or of any.
    pub fn guess(&self, task: &mut Task<'_>, of_all: bool) -> Searched<Option<BTreeMap<usize, Pieces>>> {
        let mut all = BTreeMap::<usize, Pieces>::new();
        for candidate in &self.candidates[if of_all { 0 } else { self.candidates.len().saturating_sub(1) }..] {
            for (cut, pieces) in self.guess_of(candidate, task)? {
                all.entry(cut).or_default().extend(pieces);
            }
        }
        Ok((!self.candidates.is_empty()).then_some(all))
    }

    /// Solves a state at a loop's cut for every policy, and says whether any has learnt from it.
    pub fn add_counterexample_for_all(&mut self, task: &mut Task, cut: usize, model: &mut Model) -> Searched<bool> {
        let Some((sample, neighbours)) = self.samples_at(task, Some(cut), model) else { return Ok(false) };
        self.samples.push(sample);
        self.samples.extend(neighbours);
        let mut has_learnt = false;
        for mut candidate in std::mem::take(&mut self.candidates) {
            let before = candidate.states();
            self.record(&mut candidate);
            has_learnt |= candidate.states() > before;
            self.refit(candidate, task)?;
        }
        Ok(has_learnt)
    }

    fn guess_of(&self, candidate: &Candidate, task: &mut Task) -> Searched<BTreeMap<usize, Pieces>> {
        let mut invariants = BTreeMap::new();
        for ((&cut, (cells, data)), fit) in candidate.data.iter().zip(&candidate.fits) {
            let conditions = task.program.statements[self.plan.game.cuts[cut].statement].action.conditions();
            let condition = task.surely(&task.anywhere.clone(), conditions)?;
            let cells = cells.iter().map(|&number| task.program.cells[number]);
            let mut features: Vec<_> = cells
                .map(|cell| match task.outcome_cells.iter().position(|own| own.slot == cell.slot) {
                    Some(at) => task.goal[at],
                    None => task.anywhere[&cell.slot],
                })
                .collect();
            data.add_ticks(&mut features, &mut task.smt);
            let integers = self.plan.outcome_cells.iter().map(|cell| cell.domain.kind != Kind::Real);
            let outcome: Vec<_> =
                integers.enumerate().map(|(cell, integer)| fit.cell(cell, integer, &features, &mut task.smt)).collect();
            let holds = [
                condition,
                fit.domain(&features, &mut task.smt),
                task.smt.evaluator.typed(&task.outcome_cells, &outcome)?,
            ];
            invariants.insert(cut, vec![(task.smt.all(holds), outcome)]);
        }
        Ok(invariants)
    }
}
