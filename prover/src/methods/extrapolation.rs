//! Solves a loop exactly with 1, 2, 3, ... rounds to go, and continues the results as polynomials in that number.

use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::wpre::Manner;
use crate::evidence::finding::{Finding, Reason};
use crate::invariants::sequences::Sequence;
use crate::invariants::verifier::{Tested, Verifier};
use crate::schedule::method::{Fit, Map, Method, Run};
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Id};
use crate::tuning;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Kind, Role, Slot};
use std::collections::BTreeMap;

pub struct Extrapolation;

/// An integer that falls in each round, at one head.
struct Countdown {
    term: Id,
    /// A variable's cell that sets it, and the multiple of that in it, which is 1 or -1.
    slot: Slot,
    sign: Rational,
}

impl Method for Extrapolation {
    fn fit(&self, run: &mut Run) -> Fit {
        // Where all is whole, learning finds the same for less.
        let has_reals = run.task.has_reals(Role::Param) || run.task.has_reals(Role::Var);
        Fit::when(run.takes_guesses() && run.all_play_ends(), has_reals)
    }

    fn knows_totals(&self) -> bool {
        true
    }

    fn run(&self, run: &mut Run) -> Searched<Finding> {
        let map = run.map()?;
        let mut verifier = Verifier::new(run, &map);
        let Some(countdowns) = countdowns(&verifier.rounds, &map) else {
            return Ok(Finding::Nothing(Reason::Unsuited("no integer counts the rounds down")));
        };
        let whole = Manner { unfolds: true, ..Manner::default() };
        let mut manners = vec![whole];
        // Ties may multiply the outcomes, of which a lower bound needs only one.
        let narrow = [false, true].map(|plays_last| Manner { breaks_ties: true, plays_last, ..whole });
        manners.extend(narrow.into_iter().filter(|_| verifier.need == Need::Lower));
        let (mut tried, mut too_weak) = (Vec::new(), Vec::<Heads>::new());
        for manner in manners {
            let mut levels = Vec::<Heads>::new();
            while levels.len() < tuning::MOST_LEVELS {
                levels.push(next_level(&mut verifier.rounds, &countdowns, &levels, manner)?);
                if levels.iter().flat_map(Heads::values).any(|pieces| pieces.len() > tuning::MOST_PIECES_CONTINUED) {
                    break;
                }
                let Some(guess) = continued(&mut verifier.rounds, &countdowns, &levels) else { continue };
                if tried.contains(&guess) {
                    continue;
                }
                tried.push(guess.clone());
                match verifier.test(&guess)? {
                    Tested::Holds(Finding::Nothing(_)) | Tested::Fails(_) => {}
                    Tested::Holds(finding) => return Ok(finding),
                    Tested::Misses(_) => {
                        too_weak.push(guess);
                        break;
                    }
                }
            }
        }
        if let ([first, .., last], Need::Lower) = (&too_weak[..], verifier.need) {
            let both = first.iter().map(|(head, pieces)| (*head, [&pieces[..], &last[head]].concat()));
            return verifier.test(&both.collect()).map(Tested::into_finding);
        }
        Ok(Finding::Nothing(if too_weak.is_empty() { Reason::NoGuessHolds } else { Reason::TooWeak }))
    }
}

fn countdowns(rounds: &Rounds, map: &Map) -> Option<BTreeMap<usize, Countdown>> {
    let (task, measure) = (&*rounds.wpre.task, map.measure.as_ref()?);
    let countdown = |&term: &Id| {
        let mut units =
            task.smt.as_linear(term).parts.into_iter().filter(|(_, multiple)| (multiple * multiple).is_one());
        units.find_map(|(part, sign)| {
            let cell = task.var_cells.iter().find(|cell| task.anywhere[&cell.slot] == part)?;
            task.smt.range(term).integer.then_some(Countdown { term, slot: cell.slot, sign })
        })
    };
    rounds.heads.iter().map(|&head| Some((head, measure.tuples[head].iter().find_map(countdown)?))).collect()
}

/// The outcomes at each head where its countdown is the number of levels so far. They do not mention its cell.
fn next_level(
    rounds: &mut Rounds,
    countdowns: &BTreeMap<usize, Countdown>,
    levels: &[Heads],
    manner: Manner,
) -> Searched<Heads> {
    let known = countdowns.iter().map(|(&head, countdown)| (head, exact(rounds, head, countdown, levels))).collect();
    rounds.suppose(&known);
    let mut level = Heads::new();
    for (&head, Countdown { term, slot, sign }) in countdowns {
        let (location, task) = (&rounds.graph.locations[head], &mut *rounds.wpre.task);
        let value =
            task.smt.sum(sign * Rational::from(levels.len()), [(task.anywhere[slot], Rational::ONE), (*term, -sign)]);
        let mut state = location.state.clone();
        state.insert(*slot, value);
        let cell = task.var_cells.iter().filter(|cell| cell.slot == *slot).copied().collect::<Vec<_>>();
        let context = [task.formula_in(&state, location.context), task.smt.evaluator.typed(&cell, &[value])?];
        let context = task.smt.all(context);
        if task.smt.decide(context)? == FALSE {
            level.insert(head, Pieces::new());
            continue;
        }
        let outer = task.smt.enter(context);
        let pieces = rounds.wpre.in_manner(manner, |wpre| wpre.pieces(wpre.next(head), &state));
        let pieces = pieces.and_then(|pieces| rounds.wpre.task.tidy_pieces(pieces));
        rounds.wpre.task.smt.leave(outer);
        level.insert(head, pieces?);
    }
    Ok(level)
}

/// The pieces of some levels at a head, each where the countdown has its value.
fn exact(rounds: &mut Rounds, head: usize, countdown: &Countdown, levels: &[Heads]) -> Pieces {
    let (task, mut pieces) = (&mut *rounds.wpre.task, Pieces::new());
    for (count, level) in levels.iter().enumerate() {
        let count = task.smt.constant(count);
        let is_here = task.smt.equal(countdown.term, count);
        pieces.extend(task.guarded(is_here, level[&head].clone()));
    }
    pieces
}

/// A guess that continues the last levels, perhaps with one rule for each remainder. The first levels may be exceptions.
fn continued(rounds: &mut Rounds, countdowns: &BTreeMap<usize, Countdown>, levels: &[Heads]) -> Option<Heads> {
    let of_head = |(&head, countdown): (&usize, &Countdown)| {
        let pieces = (1..=tuning::LONGEST_CYCLE).find_map(|period| {
            let first = levels.len().checked_sub(period * tuning::LEVELS_FITTED)?;
            let mut pieces = exact(rounds, head, countdown, &levels[..first]);
            for start in first..first + period {
                pieces.extend(continued_from(rounds, head, countdown.term, levels, start, period)?);
            }
            Some(pieces)
        })?;
        Some((head, rounds.wpre.task.smt.merged(pieces)))
    };
    countdowns.iter().map(of_head).collect()
}

fn continued_from(
    rounds: &mut Rounds,
    head: usize,
    counter: Id,
    levels: &[Heads],
    start: usize,
    period: usize,
) -> Option<Pieces> {
    let (task, counts) = (&mut *rounds.wpre.task, (start..levels.len()).step_by(period));
    let known = counts.clone().map(|count| levels[count][&head].clone()).collect();
    let counts = counts.map(|count| count as i64).collect();
    let mut pieces = Sequence { terms: &mut task.smt, counter, counts }.pieces(known)?;
    for (term, cell) in pieces.iter_mut().flat_map(|(_, terms)| terms.iter_mut().zip(&task.outcome_cells)) {
        *term = if cell.domain.kind == Kind::Real { *term } else { task.smt.floor(*term) };
    }
    let [least, modulus, remainder] = [start, period, start % period].map(|value| task.smt.constant(value));
    let rest = task.smt.apply(Operator::Mod, counter, modulus);
    let applies = [task.smt.at_least(counter, least), task.smt.equal(rest, remainder)];
    let applies = task.smt.all(applies);
    Some(task.guarded(applies, pieces))
}
