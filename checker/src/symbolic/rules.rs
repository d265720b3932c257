//! What the rules for lower and for upper bounds share: reading written terms in a state, following a predicate to
//! the next cuts, and saying that a tuple falls.

use super::case::Case;
use super::evaluator::{Evaluator, State};
use super::terms::{FALSE, Formula, Id};
use super::written::{self, Values};
use crate::derivation::Plan;
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::formulas::{Fading, Leaf, Reach, Term};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Claim, Role};

pub struct Rules<'p> {
    pub evaluator: Evaluator<'p>,
    pub claim: &'p Claim,
    pub case: Case,
    pub plan: Plan<'p>,
    pub written: &'p [Term],
    /// These three are empty unless the game has totals. The last says that the leaf `size` is at least each of the sizes.
    pub reach: &'p [Reach],
    pub fading: Option<&'p Fading>,
    pub sized: Vec<Formula>,
}

/// What the leaves of a written term stand for. Any term may read the parameters and the start; any other leaf
/// that its scope lacks is a rejection.
#[derive(Clone, Copy, Default)]
pub struct Scope<'s> {
    /// The state that holds the `var`s.
    vars: Option<&'s State>,
    /// The state that holds the outcome.
    outcome: Option<&'s State>,
    profile: &'s [Id],
    /// The number of probes whose replies may be read.
    replies: usize,
    slack: Option<Id>,
}

impl<'s> Scope<'s> {
    /// For what is the same throughout a play.
    pub fn case() -> Self {
        Scope::default()
    }

    pub fn state(state: &'s State) -> Self {
        Scope { vars: Some(state), ..Scope::case() }
    }

    pub fn e_state(state: &'s State) -> Self {
        Scope { outcome: Some(state), ..Scope::state(state) }
    }

    pub fn with_profile(self, profile: &'s [Id]) -> Self {
        Scope { profile, ..self }
    }

    pub fn with_replies(self, replies: usize) -> Self {
        Scope { replies, ..self }
    }

    pub fn with_slack(self, slack: Option<Id>) -> Self {
        Scope { slack, ..self }
    }

    pub(super) fn leaf(&self, evaluator: &mut Evaluator, case: &Case, leaf: Leaf) -> Checked<Id> {
        let cell = |number: usize| evaluator.program.cells.get(number).copied().ok_or(Condition::Dangling);
        match leaf {
            Leaf::Start(number) => evaluator.read(&case.start, cell(number)?.slot),
            Leaf::Cell(number) => {
                let cell = cell(number)?;
                let state = match cell.role {
                    Role::Var => self.vars,
                    Role::Outcome => self.outcome,
                    Role::Param | Role::Const => Some(&case.start),
                };
                evaluator.read(state.ok_or(Condition::LeafOutOfScope)?, cell.slot)
            }
            Leaf::Move(place, _) => Ok(*self.profile.get(place).ok_or(Condition::LeafOutOfScope)?),
            Leaf::Reply(probe, _) if probe < self.replies => evaluator.leaf(leaf),
            Leaf::Slack => Ok(self.slack.ok_or(Condition::LeafOutOfScope)?),
            Leaf::Reply(..) | Leaf::Size => Err(Condition::LeafOutOfScope.into()),
        }
    }
}

/// Where following a predicate ends.
#[derive(Clone, Copy)]
pub enum End {
    Post,
    Cut(usize),
}

/// Whether following a predicate must be shown to be no fault.
#[derive(Clone, Copy, PartialEq)]
pub enum Faults {
    ToRuleOut,
    RuledOut,
}

/// What is to hold where a predicate ends, of the state there.
pub type AtEnd<'a, 'p> = &'a dyn Fn(&mut Rules<'p>, End, &State) -> Checked<Formula>;

/// A rank or a stage, with the least amount by which each of its places falls.
pub struct Measure {
    pub values: Vec<Id>,
    pub steps: Vec<Id>,
}

impl<'p> Rules<'p> {
    fn read(&mut self, roots: &[usize], scope: Scope) -> Checked<Values> {
        written::read(&mut self.evaluator, self.written, roots, |evaluator, leaf| {
            scope.leaf(evaluator, &self.case, leaf)
        })
    }

    pub fn formula(&mut self, root: usize, scope: Scope) -> Checked<Formula> {
        self.read(&[root], scope)?.formula(root)
    }

    pub fn numbers(&mut self, roots: &[usize], scope: Scope) -> Checked<Vec<Id>> {
        let values = self.read(roots, scope)?;
        roots.iter().map(|&root| values.number(root)).collect()
    }

    /// What every obligation may assume.
    pub fn in_case(&self) -> Vec<Formula> {
        [&[self.case.typed, self.case.covered.value], &self.sized[..]].concat()
    }

    /// A state with another outcome, and the condition that this outcome is within its types.
    pub fn with_outcome(&mut self, state: &State, outcome: &[Id]) -> Checked<(State, Formula)> {
        let typed = self.evaluator.typed(&self.case.outcome_cells, outcome)?;
        Ok((self.evaluator.with(state, &self.case.outcome_cells, outcome)?, typed))
    }

    /// That `at_end` holds at the cut or at the `post` to which a predicate leads from a state.
    pub fn follow(
        &mut self,
        predicate: usize,
        state: State,
        faults: Faults,
        at_end: AtEnd<'_, 'p>,
    ) -> Checked<Formula> {
        self.follow_within(self.evaluator.terms.meter.limits.nesting, predicate, state, faults, at_end)
    }

    fn follow_within(
        &mut self,
        depth: usize,
        mut predicate: usize,
        mut state: State,
        faults: Faults,
        at_end: AtEnd<'_, 'p>,
    ) -> Checked<Formula> {
        let mut no_fault = Vec::new();
        let holds = loop {
            let (statement, next) = match &self.plan.predicates[predicate] {
                Predicate::Post => break at_end(self, End::Post, &state)?,
                Predicate::Cut(cut) => break at_end(self, End::Cut(*cut), &state)?,
                Predicate::After(statement, next) => {
                    let run = self.evaluator.run(&mut state, *statement)?;
                    no_fault.extend([run.defined, run.ends]);
                    predicate = *next;
                    continue;
                }
                Predicate::Split(statement, next) => (&self.evaluator.program.statements[*statement], next),
            };
            let branches = self.evaluator.branches(&state, statement.action.conditions())?;
            if let [only] = &branches[..] {
                no_fault.push(only.condition.defined);
                predicate = next[only.position];
                continue;
            }
            let (depth, mut each) = (depth.checked_sub(1).ok_or(Limit::Nesting)?, Vec::new());
            for branch in &branches {
                let state = self.evaluator.copy(&state)?;
                each.push(self.follow_within(depth, next[branch.position], state, faults, at_end)?);
            }
            break match faults {
                Faults::ToRuleOut => self.evaluator.surely_taken(&branches, &each)?,
                Faults::RuledOut => self.evaluator.taken(&branches, &each)?,
            };
        };
        match faults {
            Faults::ToRuleOut => self.evaluator.terms.all(no_fault.into_iter().chain([holds])),
            Faults::RuledOut => Ok(holds),
        }
    }

    pub fn measure(&mut self, roots: &[usize], steps: &[usize], scope: Scope) -> Checked<Measure> {
        require(roots.len() == steps.len(), Condition::WrongArity)?;
        Ok(Measure { values: self.numbers(roots, scope)?, steps: self.numbers(steps, Scope::case())? })
    }

    /// That some place falls by its step, which is positive, from a value that is not negative, and that no place
    /// before it rises. A step is the same throughout a play, so this cannot go on for ever.
    pub fn falls(&mut self, before: &Measure, after: &[Id]) -> Checked<Formula> {
        self.falls_or(before, after, FALSE)
    }

    /// That a measure falls, or else that no place rises and `on_a_tie` holds.
    pub fn falls_or(&mut self, before: &Measure, after: &[Id], on_a_tie: Formula) -> Checked<Formula> {
        require(after.len() == before.values.len(), Condition::WrongArity)?;
        let terms = &mut self.evaluator.terms;
        let (zero, mut later) = (terms.constant(0)?, on_a_tie);
        for ((&before, &step), &after) in before.values.iter().zip(&before.steps).zip(after).rev() {
            let drop = terms.difference(before, after)?;
            let falls_here = [terms.above(step, zero)?, terms.at_least(drop, step)?, terms.at_least(before, zero)?];
            let falls_later = [terms.at_least(drop, zero)?, later];
            let either = [terms.all(falls_here)?, terms.all(falls_later)?];
            later = terms.any(either)?;
        }
        Ok(later)
    }
}
