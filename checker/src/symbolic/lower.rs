//! Lower bounds by formulas: the formula of each cut holds only of equilibrium outcomes.
//!
//! At a cut, `(s, o)` is in `wpre(choose, R)` if for the witness `d`: (1) `(s[d], o)` is in `R`; (2) after each
//! deviation `R` allows an outcome that is no better; (3) `R` allows some outcome after every profile. With no
//! movers, the first condition is the rule of consequence. Each condition also rules out faults.

use super::choices::Mover;
use super::evaluator::State;
use super::obligation::Obligation;
use super::rules::{End, Faults, Measure, Rules, Scope};
use super::terms::{Formula, Id, TRUE};
use super::totals::Way;
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::formulas::{Cut, Goal, Lower};
use mpl_cert_format::program::{Program, Role};

/// What the outcome at the start is shown to do, besides being an equilibrium outcome.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    /// It is any outcome that meets the claim's formula.
    EachThatMeets,
    OneThatMeets,
    OneThatBreaks,
    AnyOne,
}

/// The paper's while rule gives an outcome worse than all others to a play in which one agent deviates for ever.
/// The worst value is one, and among finitely many outcomes the deviator's threats reach a lowest. Otherwise there
/// may be none, so no such play may exist.
pub fn deviations_must_end(program: &Program) -> bool {
    !program.values_endless_play()
        && program.cells.iter().any(|cell| cell.role == Role::Outcome && !cell.domain.is_finite())
}

/// Whether the ranks, if they do fall, show that equilibrium play ends.
pub fn shows_ending(rules: &Rules, lower: &Lower) -> bool {
    !lower.steps.is_empty() || !rules.plan.has_loops
}

pub fn obligations<'p>(rules: &mut Rules<'p>, lower: &'p Lower, shown: Shown) -> Checked<Vec<Obligation>> {
    let program = rules.evaluator.program;
    let ranks_deviations = rules.plan.has_loops && deviations_must_end(program);
    require(lower.cuts.iter().all(|cut| cut.ranks.len() == lower.steps.len()), Condition::WrongArity)?;
    require(lower.steps.is_empty() || !program.has_totals, Condition::WrongArity)?;
    require(!ranks_deviations || lower.steps.len() == program.agents, Condition::EndlessDeviation)?;
    require(shows_ending(rules, lower) || !program.endless_worst, Condition::EndlessPlay)?;

    let (mut obligations, mut hypotheses) = (Vec::new(), rules.in_case());
    if shown == Shown::EachThatMeets {
        if let Some(outcome) = &lower.outcome {
            let conclusion = written_outcome(rules, outcome, Shown::OneThatMeets)?.1;
            obligations.push(Obligation { goal: Goal::Inhabited, hypotheses: hypotheses.clone(), conclusion });
        }
        let meets = rules.evaluator.truth(&rules.case.start, &rules.claim.formula)?;
        let holds = holds_at_the_start(rules, lower, rules.case.start.clone())?;
        let holds_if_it_meets = rules.evaluator.terms.implies(meets.value, holds)?;
        let conclusion = rules.evaluator.terms.all([meets.defined, holds_if_it_meets])?;
        obligations.push(Obligation { goal: Goal::Start, hypotheses: hypotheses.clone(), conclusion });
        hypotheses.push(meets.value);
    } else {
        let (start, as_wanted) = written_outcome(rules, lower.outcome.as_ref().ok_or(Condition::WrongArity)?, shown)?;
        let holds = holds_at_the_start(rules, lower, start)?;
        let conclusion = rules.evaluator.terms.all([as_wanted, holds])?;
        obligations.push(Obligation { goal: Goal::Start, hypotheses: hypotheses.clone(), conclusion });
    }
    for number in 0..lower.cuts.len() {
        let own = AtCut::new(rules, lower, number, &hypotheses, ranks_deviations).and_then(|at| at.obligations(rules));
        obligations.extend(own.map_err(|failure| failure.at(&rules.plan.cuts[number].place))?);
    }
    Ok(obligations)
}

/// The start with a written outcome, and the condition that this is within its types and is as `shown` says.
fn written_outcome(rules: &mut Rules, outcome: &[usize], shown: Shown) -> Checked<(State, Formula)> {
    let outcome = rules.numbers(outcome, Scope::case())?;
    let (start, typed) = rules.with_outcome(&rules.case.start.clone(), &outcome)?;
    if shown == Shown::AnyOne {
        return Ok((start, typed));
    }
    let meets = rules.evaluator.truth(&start, &rules.claim.formula)?;
    let as_wanted = meets.value.negated_if(shown == Shown::OneThatBreaks);
    Ok((start, rules.evaluator.terms.all([typed, meets.defined, as_wanted])?))
}

fn holds_at_the_start(rules: &mut Rules, lower: &Lower, start: State) -> Checked<Formula> {
    if !rules.evaluator.program.has_totals {
        require(lower.onward.is_empty(), Condition::WrongArity)?;
        return holds(rules, lower, rules.plan.root, start, &[]);
    }
    let (ways, onward) = (rules.only_way(start.clone())?, rules.numbers(&lower.onward, Scope::case())?);
    keeps(rules, lower, &start, rules.plan.root, ways, vec![onward])
}

/// With totals: that the outcome of `here` is the mean of some outcomes, each of which is in the predicate after its way.
fn keeps(
    rules: &mut Rules,
    lower: &Lower,
    here: &State,
    predicate: usize,
    mut ways: Vec<Way>,
    onward: Vec<Vec<Id>>,
) -> Checked<Formula> {
    require(onward.len() == ways.len(), Condition::WrongArity)?;
    let mut conditions = Vec::new();
    for (way, outcome) in ways.iter_mut().zip(onward) {
        way.state = rules.with_outcome(&way.state, &outcome)?.0;
        let goes_on = [rules.has_bounded_outcome(&way.state)?, holds(rules, lower, predicate, way.state.clone(), &[])?];
        let goes_on = rules.evaluator.terms.all(goes_on)?;
        conditions.push(rules.evaluator.terms.implies(way.present, goes_on)?);
    }
    conditions.push(rules.is_mean(here, predicate, &ways)?);
    rules.evaluator.terms.all(conditions)
}

/// A rank of the present cut, and when the next cut's must be lower.
struct Falling<'m> {
    rank: &'m Measure,
    when: Formula,
}

/// That an e-state is in a predicate, with no fault on the way, and that the ranks fall at the next cut.
fn holds<'p>(
    rules: &mut Rules<'p>,
    lower: &Lower,
    predicate: usize,
    state: State,
    ranks: &[Falling],
) -> Checked<Formula> {
    rules.follow(predicate, state, Faults::ToRuleOut, &|rules, end, state| {
        let cut = match end {
            End::Cut(cut) => &lower.cuts[cut],
            End::Post => {
                let allowed = rules.evaluator.truth(state, &rules.evaluator.program.post)?;
                return rules.evaluator.surely(allowed);
            }
        };
        let mut conditions = vec![rules.formula(cut.formula, Scope::e_state(state))?];
        for (Falling { rank, when }, next) in ranks.iter().zip(&cut.ranks) {
            let next = rules.numbers(next, Scope::e_state(state))?;
            let falls = rules.falls(rank, &next)?;
            conditions.push(rules.evaluator.terms.implies(*when, falls)?);
        }
        rules.evaluator.terms.all(conditions)
    })
}

/// An arbitrary e-state of which a cut's formula holds.
struct AtCut<'p> {
    lower: &'p Lower,
    number: usize,
    cut: &'p Cut,
    /// The predicate after the moves.
    next: usize,
    here: State,
    hypotheses: Vec<Formula>,
    ranks: Vec<Measure>,
    ranks_deviations: bool,
    movers: Vec<Mover<'p>>,
    movers_defined: Formula,
    witness: Vec<Id>,
    arbitrary: Vec<Id>,
}

impl<'p> AtCut<'p> {
    fn new(
        rules: &mut Rules<'p>,
        lower: &'p Lower,
        number: usize,
        in_case: &[Formula],
        ranks_deviations: bool,
    ) -> Checked<Self> {
        let (cut, here) = (&lower.cuts[number], State::new());
        let formula = rules.formula(cut.formula, Scope::e_state(&here))?;
        let mut hypotheses = [in_case, &[rules.case.typed_anywhere, formula]].concat();
        if let Some(reach) = rules.reach.get(number) {
            hypotheses.push(rules.formula(reach.formula, Scope::state(&here))?);
        }
        let ranks =
            cut.ranks.iter().zip(&lower.steps).map(|(rank, steps)| rules.measure(rank, steps, Scope::e_state(&here)));
        let ranks = ranks.collect::<Checked<_>>()?;
        let movers = rules.evaluator.movers(&here, rules.plan.cuts[number].moves)?;
        let (witness, arbitrary) =
            (rules.numbers(&cut.moves, Scope::e_state(&here))?, rules.evaluator.arbitrary_profile(&movers.value)?);
        let (moves, outcomes) = match movers.value.len() {
            count if count == 0 || rules.draw_at(number).is_some() => (0, 0),
            count => (arbitrary.len(), count + 1),
        };
        require(witness.len() == moves && cut.outcomes.len() == outcomes, Condition::WrongArity)?;
        let (next, movers_defined, movers) = (rules.plan.cuts[number].next, movers.defined, movers.value);
        Ok(AtCut {
            lower,
            number,
            cut,
            next,
            here,
            hypotheses,
            ranks,
            ranks_deviations,
            movers,
            movers_defined,
            witness,
            arbitrary,
        })
    }

    fn obligations(&self, rules: &mut Rules<'p>) -> Checked<Vec<Obligation>> {
        if rules.draw_at(self.number).is_some() {
            let conclusion = self.goes_on(rules)?;
            return Ok(vec![self.obligation(Goal::Played(self.number), TRUE, conclusion)]);
        }
        let mut obligations = vec![self.witness_keeps_the_outcome(rules)?];
        for mover in 0..self.movers.len() {
            obligations.push(self.no_deviation_pays(rules, mover)?);
        }
        if !self.movers.is_empty() {
            obligations.push(self.every_profile_has_an_outcome(rules)?);
        }
        Ok(obligations)
    }

    fn obligation(&self, goal: Goal, premise: Formula, conclusion: Formula) -> Obligation {
        Obligation { goal, hypotheses: [&self.hypotheses[..], &[premise]].concat(), conclusion }
    }

    /// The first condition. It also says that working out the movers and their menus is no fault.
    fn witness_keeps_the_outcome(&self, rules: &mut Rules<'p>) -> Checked<Obligation> {
        let menus_defined = rules.evaluator.in_menus(&self.here, &self.movers, &self.arbitrary)?.defined;
        let in_menus = rules.evaluator.in_menus(&self.here, &self.movers, &self.witness)?.value;
        let prescribed = rules.evaluator.may_be_played(&self.movers, &self.witness)?;
        let holds = self.goes_on(rules)?;
        let conclusion =
            rules.evaluator.terms.all([self.movers_defined, menus_defined, in_menus, prescribed, holds])?;
        Ok(self.obligation(Goal::Played(self.number), TRUE, conclusion))
    }

    /// That the outcome is kept after the witness, or after the draw.
    fn goes_on(&self, rules: &mut Rules<'p>) -> Checked<Formula> {
        let mut ways = rules.ways(self.number, &self.movers, &self.witness)?;
        if !rules.evaluator.program.has_totals {
            require(self.cut.onward.is_empty(), Condition::WrongArity)?;
            let ranks: Vec<_> = self.ranks.iter().map(|rank| Falling { rank, when: TRUE }).collect();
            return holds(rules, self.lower, self.next, ways.remove(0).state, &ranks);
        }
        let onward = self.cut.onward.iter().map(|outcome| rules.numbers(outcome, Scope::e_state(&self.here)));
        let onward = onward.collect::<Checked<_>>()?;
        keeps(rules, self.lower, &self.here, self.next, ways, onward)
    }

    /// The second condition, for one mover.
    fn no_deviation_pays(&self, rules: &mut Rules<'p>, position: usize) -> Checked<Obligation> {
        let (mover, mut profile) = (&self.movers[position], self.witness.clone());
        let deviation = &self.arbitrary[mover.places.clone()];
        profile[mover.places.clone()].copy_from_slice(deviation);
        let in_menu = rules.evaluator.in_menu(&self.here, mover, deviation)?.value;
        let (after, typed) = self.after(rules, &profile, &self.cut.outcomes[position])?;
        let worth = rules.as_worth(self.next, &after)?;
        let deters = rules.evaluator.prefers(mover.agent, &self.here, &worth)?;
        let mut own_rank = Vec::new();
        for (agent, rank) in self.ranks.iter().enumerate().filter(|_| self.ranks_deviations) {
            let agent = rules.evaluator.terms.constant(agent + 1)?;
            own_rank.push(Falling { rank, when: rules.evaluator.terms.equal(mover.agent, agent)? });
        }
        let holds = holds(rules, self.lower, self.next, after, &own_rank)?;
        let conclusion = rules.evaluator.terms.all([typed, deters.defined, deters.value, holds])?;
        Ok(self.obligation(Goal::Deviation(self.number, position), in_menu, conclusion))
    }

    /// The third condition.
    fn every_profile_has_an_outcome(&self, rules: &mut Rules<'p>) -> Checked<Obligation> {
        let in_menus = rules.evaluator.in_menus(&self.here, &self.movers, &self.arbitrary)?.value;
        let (after, typed) = self.after(rules, &self.arbitrary, &self.cut.outcomes[self.movers.len()])?;
        let holds = holds(rules, self.lower, self.next, after, &[])?;
        let conclusion = rules.evaluator.terms.all([typed, holds])?;
        Ok(self.obligation(Goal::Profile(self.number), in_menus, conclusion))
    }

    /// The e-state after a profile, with the outcome that the certificate names for it, and that this is typed and bounded.
    fn after(&self, rules: &mut Rules<'p>, profile: &[Id], outcome: &[usize]) -> Checked<(State, Formula)> {
        let outcome = rules.numbers(outcome, Scope::e_state(&self.here).with_profile(profile))?;
        let played = rules.evaluator.play(&self.here, &self.movers, profile)?;
        let (after, typed) = rules.with_outcome(&played, &outcome)?;
        let is_bounded = rules.has_bounded_outcome(&after)?;
        Ok((after, rules.evaluator.terms.all([typed, is_bounded])?))
    }
}
