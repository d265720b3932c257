//! The Hoare rules over formulas. Each obligation is built from the source, as a formula that must be unsatisfiable.

use super::expressions::{Evaluator, State};
use super::instances::instantiate;
use super::statements::Mover;
use super::terms::{FALSE, Id, TRUE, Terms, not};
use crate::derivation::{CutPoint, Plan, plan_of};
use crate::failure::{Checked, Condition, Failure, require};
use crate::format1::evidence::{Cut, Literal, SymbolicProof};
use mpl_cert_format::certificate::{Predicate, Rule};
use mpl_cert_format::program::{Cell, Claim, ClaimKind, Expr, Program, Role};

/// Shows that a formula is unsatisfiable, or fails.
pub type Refute<'r> = &'r mut dyn FnMut(&mut Terms, Literal) -> Checked<()>;

/// An arbitrary case of a claim. It is the same throughout a play, so every obligation may assume it.
pub struct Case<'p> {
    /// Its state is the start state, with the outcome to be attained.
    pub evaluator: Evaluator<'p>,
    pub start: State,
    pub outcome_cells: Vec<Cell>,
    /// That the claim covers the case and, for `attains`, its outcome.
    pub covered: Literal,
}

impl<'p> Case<'p> {
    pub fn new(program: &'p Program, claim: &Claim, work: usize) -> Checked<Self> {
        let mut evaluator = Evaluator::new(program, work);
        let (values, typed) = evaluator.fresh(&program.cells)?;
        evaluator.write(&program.cells, &values);
        evaluator.path = typed;
        let assume = |evaluator: &mut Evaluator, formula: &Expr| {
            evaluator.truth(formula).map(|truth| evaluator.path = evaluator.terms.all([evaluator.path, truth]))
        };
        program.conditions(claim).into_iter().try_for_each(|formula| assume(&mut evaluator, formula))?;
        for variable in &program.variables {
            variable
                .start
                .as_ref()
                .map_or(Ok(()), |start| evaluator.assign(&[(TRUE, variable.slot)], start, &variable.ty.domain))?;
        }
        let goal = (claim.kind == ClaimKind::Attains).then_some(&claim.formula);
        claim.given_at_start.iter().chain(goal).try_for_each(|formula| assume(&mut evaluator, formula))?;
        Ok(Case {
            start: evaluator.state.clone(),
            outcome_cells: program.cells_of(Role::Outcome),
            covered: evaluator.path,
            evaluator,
        })
    }

    /// Moves to an arbitrary e-state of this case, and returns its outcome.
    pub fn anywhere(&mut self) -> Checked<Vec<Id>> {
        let evaluator = &mut self.evaluator;
        let cells: Vec<_> = evaluator.program.cells.iter().filter(|cell| cell.role != Role::Param).copied().collect();
        let (values, typed) = evaluator.fresh(&cells)?;
        evaluator.write(&cells, &values);
        evaluator.path = evaluator.terms.all([evaluator.path, typed]);
        Ok(self.outcome())
    }

    pub fn outcome(&self) -> Vec<Id> {
        self.outcome_cells.iter().map(|cell| self.evaluator.state[&cell.slot]).collect()
    }
}

/// The paper's while rule gives an outcome worse than all others to a play in which one agent deviates for ever.
/// The worst value is one, and among finitely many outcomes the deviator's threats reach a lowest. Otherwise there
/// may be none, so no such play may exist.
pub fn deviations_must_end(program: &Program) -> bool {
    !program.endless_worst && program.cells.iter().any(|cell| cell.role == Role::Outcome && cell.domain.high.is_none())
}

/// Hands each obligation of a proof to `refute`, and says whether the proof shows that equilibrium play ends.
pub fn for_each(
    program: &Program,
    claim: &Claim,
    proof: &SymbolicProof,
    work: &mut usize,
    refute: Refute,
) -> Checked<bool> {
    require(matches!(claim.kind, ClaimKind::Attains | ClaimKind::Some), Condition::WrongBounds)?;
    let plan = plan_of(program, &proof.derivation, proof.cuts.len())?;
    let ranks = proof.cuts.first().map_or(0, |cut| cut.ranks.len());
    require(proof.cuts.iter().all(|cut| cut.ranks.len() == ranks), Condition::WrongArity)?;
    let loops = proof.derivation.steps.iter().any(|step| step.rule == Rule::While);
    let (ends, ranks_deviations) = (ranks > 0 || !loops, loops && deviations_must_end(program));
    require(!ranks_deviations || ranks == program.agents, Condition::EndlessDeviation)?;
    require(ends || !program.endless_worst, Condition::EndlessPlay)?;
    let case = Case::new(program, claim, *work)?;
    let pristine = case.evaluator.terms.clone();
    let mut builder = Builder { case, proof, plan: &plan, refute };
    builder.start(claim).map_err(|failure| builder.explain(failure, "the start"))?;
    for (cut, obligation) in proof.cuts.iter().zip(&plan.cuts) {
        // Each cut starts from the same terms, so its lemmas do not depend on those of other cuts.
        let evaluator = &mut builder.case.evaluator;
        let spent = evaluator.terms.work + 4 * pristine.size;
        (evaluator.terms, evaluator.state, evaluator.path) =
            (pristine.clone(), builder.case.start.clone(), builder.case.covered);
        evaluator.terms.work = spent;
        builder
            .cut(cut, obligation, ranks_deviations)
            .map_err(|failure| builder.explain(failure, &obligation.place))?;
    }
    *work = builder.case.evaluator.terms.work;
    Ok(ends)
}

/// When a rank must fall, and its present value.
type Rank = (Literal, Vec<Id>);

struct Builder<'b, 'p> {
    case: Case<'p>,
    proof: &'b SymbolicProof,
    plan: &'b Plan<'b>,
    refute: Refute<'b>,
}

impl Builder<'_, '_> {
    /// Requires that, wherever the path and `premise` hold, `build` meets no fault and what it returns is true.
    fn show(&mut self, what: &str, premise: Literal, build: impl FnOnce(&mut Self) -> Checked<Literal>) -> Checked<()> {
        let (outer, state) = (self.case.evaluator.path, self.case.evaluator.state.clone());
        let path = self.case.evaluator.terms.all([outer, premise]);
        self.case.evaluator.path = path;
        let shown = build(self).and_then(|required| {
            let Evaluator { terms, faults, .. } = &mut self.case.evaluator;
            faults.push(terms.all([path, not(required)]));
            let counterexample = terms.any(faults.drain(..));
            (self.refute)(terms, counterexample)
        });
        (self.case.evaluator.path, self.case.evaluator.state) = (outer, state);
        shown.map_err(|failure| failure.at(what))
    }

    /// The case's e-state is in the precondition of the whole mechanism.
    fn start(&mut self, claim: &Claim) -> Checked<()> {
        let is_some = claim.kind == ClaimKind::Some;
        require(is_some || self.proof.outcome.is_empty(), Condition::WrongArity)?;
        self.show("the claim's precondition", TRUE, |builder| {
            let (outcome, typed) = if is_some {
                builder.outcome_terms(&builder.proof.outcome, None)?
            } else {
                (builder.case.outcome(), TRUE)
            };
            builder.case.evaluator.write(&builder.case.outcome_cells, &outcome);
            let required =
                [typed, builder.case.evaluator.truth(&claim.formula)?, builder.holds(builder.plan.root, &[])?];
            Ok(builder.case.evaluator.terms.all(required))
        })
    }

    /// The three conditions of the choice rule. With no movers, the first is the rule of consequence.
    fn cut(&mut self, cut: &Cut, obligation: &CutPoint, ranks_deviations: bool) -> Checked<()> {
        let outcome = self.case.anywhere()?;
        let assumed = self.formula(cut)?;
        let ranks = cut.ranks.iter().map(|rank| Ok((TRUE, self.integers(rank)?))).collect::<Checked<Vec<_>>>()?;
        let moves = self.numbers(&cut.moves, None)?;
        let evaluator = &mut self.case.evaluator;
        evaluator.path = evaluator.terms.all([evaluator.path, assumed]);
        let mut rest = &moves[..];
        let witness = evaluator.movers(obligation.moves, |evaluator, cells| {
            let values = rest.split_off(..cells.len()).ok_or(Condition::WrongArity)?;
            Ok((values.to_vec(), evaluator.typed(cells, values)?))
        })?;
        let arbitrary = evaluator.movers(obligation.moves, Evaluator::fresh)?;
        let deviations = if witness.is_empty() { 0 } else { witness.len() + 1 };
        require(rest.is_empty() && cut.outcomes.len() == deviations, Condition::WrongArity)?;

        self.show("the witness is in the menus and keeps the outcome", TRUE, |builder| {
            builder.case.evaluator.play(&witness.iter().collect::<Vec<_>>())?;
            let holds = builder.holds(obligation.next, &ranks)?;
            Ok(builder.case.evaluator.terms.all(witness.iter().map(|mover| mover.in_menu).chain([holds])))
        })?;
        for (deviator, threat) in cut.outcomes.iter().enumerate() {
            let everyone = deviator == witness.len();
            let pick = |mover| if everyone || mover == deviator { &arbitrary[mover] } else { &witness[mover] };
            let profile: Vec<&Mover> = (0..witness.len()).map(pick).collect();
            let in_menus = self.case.evaluator.terms.all(profile.iter().map(|mover| mover.in_menu));
            let what = if everyone {
                "every profile has an outcome".into()
            } else {
                format!("no deviation of mover {} pays", deviator + 1)
            };
            self.show(&what, in_menus, |builder| {
                let moves: Vec<_> = profile.iter().flat_map(|mover| mover.values.clone()).collect();
                let (after, typed) = builder.outcome_terms(threat, Some(&moves))?;
                let Case { evaluator, outcome_cells, .. } = &mut builder.case;
                let deters = if everyone {
                    TRUE
                } else {
                    evaluator.prefers(witness[deviator].agent, outcome_cells, &outcome, &after)?
                };
                evaluator.write(outcome_cells, &after);
                evaluator.play(&profile)?;
                let own_rank = |(agent, (_, rank)): (usize, &Rank)| {
                    let number = evaluator.terms.constant(agent + 1);
                    (evaluator.terms.equal(witness[deviator].agent, number), rank.clone())
                };
                let ranks: Vec<_> =
                    ranks.iter().enumerate().filter(|_| ranks_deviations && !everyone).map(own_rank).collect();
                let holds = builder.holds(obligation.next, &ranks)?;
                Ok(builder.case.evaluator.terms.all([typed, deters, holds]))
            })?;
        }
        Ok(())
    }

    /// That the present e-state is in a predicate and that the next cut has lower ranks than these.
    fn holds(&mut self, predicate: usize, ranks: &[Rank]) -> Checked<Literal> {
        let (outer, mut required) = (self.case.evaluator.path, Vec::new());
        let mut pending = vec![(predicate, TRUE, self.case.evaluator.state.clone())];
        while let Some((predicate, taken, state)) = pending.pop() {
            let evaluator = &mut self.case.evaluator;
            (evaluator.state, evaluator.path) = (state, evaluator.terms.all([outer, taken]));
            let holds = match &self.plan.predicates[predicate] {
                Predicate::After(statement, next) => {
                    evaluator.run(*statement)?;
                    pending.push((*next, taken, std::mem::take(&mut evaluator.state)));
                    TRUE
                }
                Predicate::Split(statement, next) => {
                    let conditions = evaluator.program.statements[*statement].action.conditions();
                    for (here, (state, branch)) in
                        evaluator.split(conditions, |evaluator, branch| evaluator.on_copy(|_| Ok(branch)))?
                    {
                        pending.push((next[branch], evaluator.terms.all([taken, here]), state));
                    }
                    TRUE
                }
                Predicate::Post => evaluator.truth(&evaluator.program.post)?,
                Predicate::Cut(cut) => self.cut_holds(&self.proof.cuts[*cut], ranks)?,
            };
            required.push(self.case.evaluator.terms.any([not(taken), holds]));
        }
        self.case.evaluator.path = outer;
        Ok(self.case.evaluator.terms.all(required))
    }

    fn cut_holds(&mut self, cut: &Cut, ranks: &[Rank]) -> Checked<Literal> {
        let mut required = vec![self.formula(cut)?];
        for ((must_fall, before), after) in ranks.iter().zip(&cut.ranks) {
            let (after, terms) = (self.integers(after)?, &mut self.case.evaluator.terms);
            // Some integer falls from a value that is not negative, and none before it rises.
            let (zero, mut falls) = (terms.constant(0), FALSE);
            for (&before, &after) in before.iter().zip(&after).rev() {
                let here = [not(terms.at_least(after, before)), terms.at_least(before, zero)];
                let later = [terms.at_least(before, after), falls];
                let either = [terms.all(here), terms.all(later)];
                falls = terms.any(either);
            }
            required.push(terms.any([not(*must_fall), falls]));
        }
        Ok(self.case.evaluator.terms.all(required))
    }

    fn outcome_terms(&mut self, roots: &[usize], moves: Option<&[Id]>) -> Checked<(Vec<Id>, Literal)> {
        require(roots.len() == self.case.outcome_cells.len(), Condition::WrongArity)?;
        let outcome = self.numbers(roots, moves)?;
        self.case.evaluator.typed(&self.case.outcome_cells, &outcome).map(|typed| (outcome, typed))
    }

    fn integers(&mut self, roots: &[usize]) -> Checked<Vec<Id>> {
        let values = self.numbers(roots, None)?;
        let is_integer = |&value: &Id| self.case.evaluator.terms.ranges[value as usize].integer;
        require(values.iter().all(is_integer), Condition::NotAnInteger).map(|()| values)
    }

    fn numbers(&mut self, roots: &[usize], moves: Option<&[Id]>) -> Checked<Vec<Id>> {
        let values = instantiate(&mut self.case, &self.proof.terms, roots, moves)?;
        Ok(values.into_iter().map(|value| value.number(&mut self.case.evaluator.terms)).collect())
    }

    fn formula(&mut self, cut: &Cut) -> Checked<Literal> {
        Ok(instantiate(&mut self.case, &self.proof.terms, &[cut.formula], None)?[0]
            .truth(&mut self.case.evaluator.terms))
    }

    /// Past a limit terms are wrong, so the limit is the reason for whatever fails.
    fn explain(&mut self, failure: Box<Failure>, place: &str) -> Box<Failure> {
        self.case.evaluator.terms.spend(0).err().unwrap_or(failure).at(place)
    }
}
