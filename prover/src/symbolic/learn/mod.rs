//! Guesses loop invariants from small concrete games.
//!
//! A policy picks one equilibrium outcome at each state. Its values at a loop's cut are fitted by a piecewise-linear
//! function, and each state at which the guess is no invariant is solved in turn. A wrong guess costs only time.

mod fit;
mod pieces;
mod policy;
mod tree;

use super::lab::{Lab, Searched};
use super::model::Model;
use super::wpre::{Pieces, Wpre};
use crate::derive::Skeleton;
use crate::finite::Case;
use crate::finite::plan::Plan;
use fit::{Data, Feature};
use mpl_cert_format::program::{ClaimKind, Kind, Role};
use policy::{Policy, Sample};
use std::collections::BTreeMap;

/// After this many policies have failed, the rest are unlikely to do better.
const MOST_POLICIES: usize = 6;

pub struct Learner<'l> {
    plan: &'l Plan<'l>,
    loops: Vec<usize>,
    constants: Vec<i64>,
    samples: Vec<Sample<'l>>,
    /// The policies still to try, the last first.
    policies: Vec<Policy>,
    policy: Option<Policy>,
    /// For each loop's cut: the cells that the policy's value may depend on, and the states seen.
    data: BTreeMap<usize, (Vec<usize>, Data)>,
}

impl<'l> Learner<'l> {
    pub fn plan<'p>(lab: &Lab<'p>, skeleton: &Skeleton) -> Plan<'p> {
        Plan::on(lab.program, Some(lab.claim), skeleton.clone(), &Default::default())
    }

    pub fn new(lab: &Lab, plan: &'l Plan<'l>, loops: &[usize], models: &[Model]) -> Self {
        let constants = lab.constants_in_source();
        let mut cases: Vec<_> =
            models.iter().filter(|_| !loops.is_empty()).map(|model| lab.case_of(&mut model.clone())).collect();
        cases.sort_by_key(Case::rank);
        cases.dedup();
        let samples = cases.into_iter().filter_map(|case| Sample::new(plan, case, None, &constants)).collect();
        let mut learner = Learner {
            plan,
            loops: loops.to_vec(),
            constants,
            samples,
            policies: Vec::new(),
            policy: None,
            data: BTreeMap::new(),
        };
        // The policies that give the claim in the samples are tried, those with the simplest values first.
        let mut ranked: Vec<(usize, Policy, Vec<Data>)> = Vec::new();
        for policy in Policy::all(lab.program.agents).into_iter().take(if loops.is_empty() { 1 } else { usize::MAX }) {
            if learner.adopt(policy) {
                let data: Vec<_> = learner.data.values().map(|(_, data)| data.clone()).collect();
                if !ranked.iter().any(|(.., other)| other.iter().zip(&data).all(|(a, b)| a.same_values(b))) {
                    ranked.push((data.iter().map(Data::roughness).sum(), policy, data));
                }
            }
        }
        ranked.sort_by_key(|(roughness, ..)| *roughness);
        learner.policies = ranked.into_iter().take(MOST_POLICIES).map(|(_, policy, _)| policy).rev().collect();
        learner
    }

    /// Takes up the next policy that gives the claim in every sample so far.
    pub fn next_policy(&mut self) -> bool {
        while let Some(policy) = self.policies.pop() {
            if self.adopt(policy) {
                return true;
            }
        }
        false
    }

    fn adopt(&mut self, policy: Policy) -> bool {
        let (plan, program) = (self.plan, self.plan.program);
        let attains = plan.kind == Some(ClaimKind::Attains);
        let matters = |number: &usize| match program.cells[*number].role {
            Role::Param => plan.fixed.contains(number) || policy.favours_claim && !attains,
            role => role == Role::Outcome && policy.favours_claim && attains,
        };
        let of_case: Vec<_> = (0..program.cells.len()).filter(matters).collect();
        let (parameters, goal): (Vec<_>, Vec<_>) =
            of_case.iter().partition(|&&number| program.cells[number].role == Role::Param);
        self.policy = Some(policy);
        self.data = self
            .loops
            .iter()
            .map(|&cut| (cut, ([&parameters[..], &plan.tables[cut].numbers, &goal].concat(), Data::default())))
            .collect();
        (0..self.samples.len()).all(|sample| self.record(sample))
    }

    /// Adds a sample's states to the data. False if the policy misses the claim there.
    fn record(&mut self, sample: usize) -> bool {
        self.samples[sample].record(self.policy.expect("a policy is adopted"), &mut self.data)
    }

    /// Solves the state at which a guess failed: at a loop's cut, or at the start. False if that teaches nothing.
    pub fn add_counterexample(&mut self, lab: &Lab, cut: Option<usize>, model: &mut Model) -> bool {
        let size = |learner: &Self| learner.data.values().map(|(_, data)| data.len()).sum::<usize>();
        let before = size(self);
        let numbered = lab.program.cells.iter().enumerate().filter(|(_, cell)| cell.role == Role::Var);
        let state = cut.map(|cut| {
            (cut, Case(numbered.map(|(number, cell)| (number, lab.value(model, lab.anywhere[&cell.slot]))).collect()))
        });
        let Some(sample) = Sample::new(self.plan, lab.case_of(model), state, &self.constants) else { return false };
        self.samples.push(sample);
        self.record(self.samples.len() - 1) && size(self) > before
    }

    /// For each loop, "the outcome is this function of the state, where the policy has a value".
    pub fn guess(&mut self, wpre: &mut Wpre) -> Searched<Option<BTreeMap<usize, Pieces>>> {
        let mut invariants = BTreeMap::new();
        for (&cut, (cells, data)) in &self.data {
            let condition = wpre.loop_condition(cut)?;
            let lab = &mut *wpre.lab;
            let feature = |&number: &usize| {
                let cell = lab.program.cells[number];
                Feature {
                    term: if cell.role == Role::Var { lab.anywhere[&cell.slot] } else { lab.start[&cell.slot] },
                    integer: cell.domain.kind != Kind::Real,
                }
            };
            let features: Vec<_> = cells.iter().map(feature).collect();
            lab.terms().spend(data.len() * 400)?;
            let Some((domain, mut outcome)) = data.fit(&features, lab.outcome.len(), &self.constants, lab.terms())
            else {
                return Ok(None);
            };
            for (term, _) in
                outcome.iter_mut().zip(lab.outcome_cells.clone()).filter(|(_, cell)| cell.domain.kind != Kind::Real)
            {
                *term = lab.terms().floor(*term);
            }
            let typed = lab.evaluator.typed(&lab.outcome_cells, &outcome)?;
            invariants.insert(cut, vec![(lab.all([condition, domain, typed]), outcome)]);
        }
        Ok(Some(invariants))
    }
}
