//! Upper bounds by formulas: at each state that a play reaches, a cut's bound holds of every equilibrium outcome.
//!
//! An equilibrium at a cut plays some profile, and is an equilibrium in the subgame after every profile. So its
//! outcome is in the next bound; and each probe in the menus has a reply in the next bound, which a lone deviator
//! likes no more. The bound must follow from these facts. This is an induction: a layer assumes all of the earlier
//! layers, but its own bounds only where the stage falls.
//!
//! A layer with gaps assumes that none exceeds the slack anywhere. A positive slack is then not the least such, so it is 0.

use super::choices::Mover;
use super::evaluator::{Guarded, State};
use super::obligation::Obligation;
use super::rules::{End, Faults, Measure, Rules, Scope};
use super::terms::{FALSE, Formula, Id, TRUE};
use super::totals::Way;
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::formulas::{Bound, Goal, Layer, Leaf, Probe, Upper};

/// What is shown to be no equilibrium outcome at the start.
#[derive(Clone, Copy, PartialEq)]
pub enum Excluded {
    /// Each outcome that meets the claim's formula.
    Meeting,
    /// Each outcome that breaks it, and the worst value.
    Breaking,
}

/// The two things that a bound speaks of.
#[derive(Clone, Copy)]
enum Value {
    /// The outcome in the state.
    Proper,
    Worst,
}

/// A game with totals needs `reach` even if nothing is to be excluded.
pub fn obligations<'p>(
    rules: &mut Rules<'p>,
    upper: &'p Upper,
    excluded: Option<Excluded>,
) -> Checked<Vec<Obligation>> {
    require(excluded.is_some() || upper.layers.is_empty(), Condition::WrongArity)?;
    require(upper.layers.iter().all(|layer| layer.bounds.len() == upper.reach.len()), Condition::WrongArity)?;
    let mut obligations = at_the_start(rules, upper, excluded)?;
    for number in 0..upper.reach.len() {
        let own = AtCut::new(rules, upper, number).and_then(|at| at.obligations(rules));
        obligations.extend(own.map_err(|failure| failure.at(&rules.plan.cuts[number].place))?);
    }
    Ok(obligations)
}

fn at_the_start<'p>(rules: &mut Rules<'p>, upper: &Upper, excluded: Option<Excluded>) -> Checked<Vec<Obligation>> {
    let (root, start, in_case) = (rules.plan.root, rules.case.start.clone(), rules.in_case());
    let assuming = |premise| [&in_case[..], &[premise]].concat();
    let reached = is_reached(rules, upper, root, start.clone())?;
    let mut obligations = vec![Obligation { goal: Goal::FirstReach, hypotheses: in_case.clone(), conclusion: reached }];
    let Some(excluded) = excluded else { return Ok(obligations) };

    let ways = rules.only_way(start.clone())?;
    let in_bounds = |rules: &mut Rules, state| next_bounds(rules, root, state, Value::Proper, &upper.layers, None);
    let bounded = follows(rules, &start, root, ways, 0, in_bounds)?;
    let meets = rules.evaluator.truth(&start, &rules.claim.formula)?;
    let conclusion = rules.evaluator.surely(meets.map(|meets| meets.negated_if(excluded == Excluded::Meeting)))?;
    obligations.push(Obligation { goal: Goal::Excluded, hypotheses: assuming(bounded), conclusion });
    if excluded == Excluded::Breaking {
        let bounded = next_bounds(rules, root, start, Value::Worst, &upper.layers, None)?;
        obligations.push(Obligation { goal: Goal::WorstExcluded, hypotheses: assuming(bounded), conclusion: FALSE });
    }
    Ok(obligations)
}

/// That play goes on from a state with no fault, to a cut whose `reach` holds or to a `post` that is defined.
fn is_reached(rules: &mut Rules, upper: &Upper, predicate: usize, state: State) -> Checked<Formula> {
    rules.follow(predicate, state, Faults::ToRuleOut, &|rules, end, state| match end {
        End::Post => Ok(rules.evaluator.truth(state, &rules.evaluator.program.post)?.defined),
        End::Cut(cut) => rules.formula(upper.reach[cut].formula, Scope::state(state)),
    })
}

/// That the outcome of `here` is `in_bounds` after the only way. With totals it is the mean of outcomes that are, for
/// which the `reply` leaves from `first_reply` on stand.
fn follows(
    rules: &mut Rules,
    here: &State,
    predicate: usize,
    mut ways: Vec<Way>,
    first_reply: usize,
    in_bounds: impl Fn(&mut Rules, State) -> Checked<Formula>,
) -> Checked<Formula> {
    if !rules.evaluator.program.has_totals {
        return in_bounds(rules, ways.remove(0).state);
    }
    let mut conditions = Vec::new();
    for (way, reply) in ways.iter_mut().zip(first_reply..) {
        let reply = reply_leaves(rules, reply)?;
        way.state = rules.with_outcome(&way.state, &reply)?.0;
        let bounded = in_bounds(rules, way.state.clone())?;
        conditions.push(rules.evaluator.terms.implies(way.present, bounded)?);
    }
    conditions.push(rules.is_mean(here, predicate, &ways)?);
    rules.evaluator.terms.all(conditions)
}

/// `slack` is there just if the bound's layer has a `shrink`.
fn in_bound(rules: &mut Rules, bound: &Bound, value: Value, state: &State, slack: Option<Id>) -> Checked<Formula> {
    match value {
        Value::Proper => rules.formula(bound.formula, Scope::e_state(state).with_slack(slack)),
        Value::Worst => rules.formula(bound.worst, Scope::state(state)),
    }
}

/// That no gap of a bound exceeds a number. With no number, the bound has no gaps.
fn gaps_within(rules: &mut Rules, bound: &Bound, state: &State, most: Option<Id>) -> Checked<Vec<Formula>> {
    let Some(most) = most else { return Ok(Vec::new()) };
    let gaps = rules.numbers(&bound.gaps, Scope::e_state(state))?;
    gaps.into_iter().map(|gap| rules.evaluator.terms.at_least(most, gap)).collect()
}

/// What a layer that has been shown says at a cut.
fn says(rules: &mut Rules, layer: &Layer, cut: usize, value: Value, state: &State) -> Checked<Formula> {
    let slack = layer.shrink.map(|_| rules.evaluator.terms.constant(0)).transpose()?;
    let mut conditions = gaps_within(rules, &layer.bounds[cut], state, slack)?;
    conditions.push(in_bound(rules, &layer.bounds[cut], value, state, slack)?);
    rules.evaluator.terms.all(conditions)
}

/// The layer that is being shown, as far as induction lets it be assumed.
#[derive(Clone, Copy)]
struct Induction<'i> {
    layer: &'i Layer,
    /// The stage at the present cut.
    stage: &'i Measure,
    /// Whether it is enough that the stage does not rise.
    on_a_tie: Formula,
    slack: Option<Id>,
}

/// What some layers that are `shown` already, and the induction, say of an equilibrium where a predicate leads.
/// `post` is exact, so it is its own bound.
fn next_bounds(
    rules: &mut Rules,
    predicate: usize,
    state: State,
    value: Value,
    shown: &[Layer],
    induction: Option<Induction>,
) -> Checked<Formula> {
    if matches!(value, Value::Worst) && !rules.evaluator.program.endless_worst {
        return Ok(FALSE);
    }
    rules.follow(predicate, state, Faults::RuledOut, &|rules, end, state| {
        let cut = match (end, value) {
            (End::Cut(cut), _) => cut,
            (End::Post, Value::Proper) => {
                return Ok(rules.evaluator.truth(state, &rules.evaluator.program.post)?.value);
            }
            (End::Post, Value::Worst) => return Ok(FALSE),
        };
        let mut conditions = Vec::new();
        for layer in shown {
            conditions.push(says(rules, layer, cut, value, state)?);
        }
        if let Some(Induction { layer, stage, on_a_tie, slack }) = induction {
            let next_stage = rules.numbers(&layer.bounds[cut].stage, Scope::state(state))?;
            let falls = rules.falls_or(stage, &next_stage, on_a_tie)?;
            let bound = in_bound(rules, &layer.bounds[cut], value, state, slack)?;
            conditions.extend(gaps_within(rules, &layer.bounds[cut], state, slack)?);
            conditions.push(rules.evaluator.terms.implies(falls, bound)?);
        }
        rules.evaluator.terms.all(conditions)
    })
}

/// An arbitrary e-state in which play reaches a cut, and an arbitrary profile that is played there.
struct AtCut<'p> {
    upper: &'p Upper,
    number: usize,
    /// The predicate after the moves.
    next: usize,
    here: State,
    hypotheses: Vec<Formula>,
    movers: Guarded<Vec<Mover<'p>>>,
    profile: Vec<Id>,
    in_menus: Guarded<Formula>,
    played: State,
}

impl<'p> AtCut<'p> {
    fn new(rules: &mut Rules<'p>, upper: &'p Upper, number: usize) -> Checked<Self> {
        let here = State::new();
        let reached = rules.formula(upper.reach[number].formula, Scope::state(&here))?;
        let hypotheses = [rules.in_case(), vec![rules.case.typed_anywhere, reached]].concat();
        let movers = rules.evaluator.movers(&here, rules.plan.cuts[number].moves)?;
        let profile = rules.evaluator.arbitrary_profile(&movers.value)?;
        let in_menus = rules.evaluator.in_menus(&here, &movers.value, &profile)?;
        let played = rules.evaluator.play(&here, &movers.value, &profile)?;
        let next = rules.plan.cuts[number].next;
        Ok(AtCut { upper, number, next, here, hypotheses, movers, profile, in_menus, played })
    }

    fn obligations(&self, rules: &mut Rules<'p>) -> Checked<Vec<Obligation>> {
        let ways = rules.ways(self.number, &self.movers.value, &self.profile)?;
        let mut obligations = vec![self.play_goes_on(rules, &ways)?];
        if let Some(fading) = rules.fading {
            let played = (self.in_menus.value, &self.played);
            let conclusion = rules.fades((fading, &self.upper.layers), self.number, &ways, played)?;
            obligations.push(Obligation {
                goal: Goal::Fade(self.number),
                hypotheses: self.hypotheses.clone(),
                conclusion,
            });
        }
        for layer in 0..self.upper.layers.len() {
            obligations.push(self.bound_holds(rules, layer, Value::Proper)?);
            if rules.evaluator.program.endless_worst {
                obligations.push(self.bound_holds(rules, layer, Value::Worst)?);
            }
        }
        Ok(obligations)
    }

    /// The choice is no fault, no menu is empty, and every profile leads on to a state that `reach` holds of.
    fn play_goes_on(&self, rules: &mut Rules<'p>, ways: &[Way]) -> Checked<Obligation> {
        let sample = rules.numbers(&self.upper.reach[self.number].moves, Scope::state(&self.here))?;
        let has_profile = rules.evaluator.in_menus(&self.here, &self.movers.value, &sample)?.value;
        let prescribed = rules.evaluator.may_be_played(&self.movers.value, &sample)?;
        let reached = is_reached(rules, self.upper, self.next, self.played.clone())?;
        let goes_on = rules.evaluator.terms.implies(self.in_menus.value, reached)?;
        let is_sound_draw = rules.is_sound_draw(self.number, ways, &self.profile, self.in_menus.value)?;
        let conclusion = rules.evaluator.terms.all([
            is_sound_draw,
            self.movers.defined,
            self.in_menus.defined,
            has_profile,
            prescribed,
            goes_on,
        ])?;
        Ok(Obligation { goal: Goal::Reach(self.number), hypotheses: self.hypotheses.clone(), conclusion })
    }

    /// If the value is an equilibrium outcome here, with the arbitrary profile, then a layer's bound holds of it.
    fn bound_holds(&self, rules: &mut Rules<'p>, layer_number: usize, value: Value) -> Checked<Obligation> {
        let (shown, layer) = (&self.upper.layers[..layer_number], &self.upper.layers[layer_number]);
        let bound = &layer.bounds[self.number];
        let stage = rules.measure(&bound.stage, &layer.steps, Scope::state(&self.here))?;
        let slack = layer.shrink.map(|_| rules.evaluator.leaf(Leaf::Slack)).transpose()?;
        let induction = Induction { layer, stage: &stage, on_a_tie: FALSE, slack };
        require(bound.probes.is_empty() || rules.draw_at(self.number).is_none(), Condition::WrongArity)?;

        let prescribed = rules.evaluator.may_be_played(&self.movers.value, &self.profile)?;
        let is_played = rules.evaluator.terms.all([self.in_menus.value, prescribed])?;
        let mut hypotheses = [&self.hypotheses[..], &[is_played]].concat();
        for earlier in shown {
            hypotheses.push(says(rules, earlier, self.number, value, &self.here)?);
        }
        // Under `endless worst`, a play with a proper outcome ends. So for the profile that is played, an inner
        // induction on the length of that play lets a stage rest on itself.
        let play_ends = matches!(value, Value::Proper) && rules.evaluator.program.endless_worst;
        let along_play = Induction { on_a_tie: Formula::constant(play_ends), ..induction };
        let ways = rules.ways(self.number, &self.movers.value, &self.profile)?;
        let in_bounds = |rules: &mut Rules, state| next_bounds(rules, self.next, state, value, shown, Some(along_play));
        hypotheses.push(follows(rules, &self.here, self.next, ways, bound.probes.len(), in_bounds)?);
        for (position, probe) in bound.probes.iter().enumerate() {
            let replied = self.has_a_reply(rules, position, probe, value, shown, induction);
            hypotheses.push(replied.map_err(|failure| failure.at(format!("probe {position}")))?);
        }
        rules.evaluator.terms.meter.keep(8 + hypotheses.len())?;
        let goal = match value {
            Value::Proper => Goal::Bound(layer_number, self.number),
            Value::Worst => Goal::Worst(layer_number, self.number),
        };
        let mut conclusions = vec![in_bound(rules, bound, value, &self.here, slack)?];
        if let Some(slack) = slack {
            let shrink = rules.numbers(layer.shrink.as_slice(), Scope::case().with_slack(Some(slack)))?[0];
            let (zero, less) = (rules.evaluator.terms.constant(0)?, rules.evaluator.terms.difference(slack, shrink)?);
            let gaps_shrink = gaps_within(rules, bound, &self.here, Some(less))?;
            let terms = &mut rules.evaluator.terms;
            let (has_slack, is_positive) = (terms.above(slack, zero)?, terms.above(shrink, zero)?);
            hypotheses.push(terms.at_least(slack, zero)?);
            for gap_shrinks in gaps_shrink {
                let shrinks = terms.all([is_positive, gap_shrinks])?;
                conclusions.push(terms.implies(has_slack, shrinks)?);
            }
        }
        Ok(Obligation { goal, hypotheses, conclusion: rules.evaluator.terms.all(conclusions)? })
    }

    /// If a probe is in the menus, its subgame has an equilibrium, whose outcome a lone deviator likes no more than
    /// the value. That is the worst value, or else the outcome for which the probe's own leaves stand.
    fn has_a_reply(
        &self,
        rules: &mut Rules<'p>,
        position: usize,
        probe: &Probe,
        value: Value,
        shown: &[Layer],
        induction: Induction,
    ) -> Checked<Formula> {
        let scope = Scope::e_state(&self.here).with_profile(&self.profile).with_replies(position);
        let moves = rules.numbers(&probe.moves, scope.with_slack(induction.slack))?;
        let deviator = probe.mover.map(|mover| self.movers.value.get(mover).ok_or(Condition::Dangling)).transpose()?;
        let (in_menus, profile) = match deviator {
            Some(mover) => {
                let (before, after) = (&self.profile[..mover.places.start], &self.profile[mover.places.end..]);
                (rules.evaluator.in_menu(&self.here, mover, &moves)?.value, [before, &moves, after].concat())
            }
            None => (rules.evaluator.in_menus(&self.here, &self.movers.value, &moves)?.value, moves),
        };
        let played = rules.evaluator.play(&self.here, &self.movers.value, &profile)?;
        let reply = reply_leaves(rules, position)?;
        let (after, typed) = rules.with_outcome(&played, &reply)?;
        let no_better = match (deviator, value) {
            (None, _) => TRUE,
            (Some(mover), Value::Worst) => rules.evaluator.is_careless(mover.agent)?,
            (Some(mover), Value::Proper) => {
                let worth = rules.as_worth(self.next, &after)?;
                let prefers = rules.evaluator.prefers(mover.agent, &self.here, &worth)?;
                rules.evaluator.terms.implies(prefers.defined, prefers.value)?
            }
        };
        let worst = next_bounds(rules, self.next, played, Value::Worst, shown, Some(induction))?;
        let bounded = next_bounds(rules, self.next, after, Value::Proper, shown, Some(induction))?;
        let proper = rules.evaluator.terms.all([typed, bounded, no_better])?;
        rules.evaluator.terms.any([!in_menus, worst, proper])
    }
}

fn reply_leaves(rules: &mut Rules, probe: usize) -> Checked<Vec<Id>> {
    let mut leaves = Vec::new();
    for cell in &rules.case.outcome_cells {
        let number = rules.evaluator.cell_number(cell.slot).ok_or(Condition::Dangling)?;
        leaves.push(rules.evaluator.leaf(Leaf::Reply(probe, number))?);
    }
    Ok(leaves)
}
