//! A move by chance on formulas: its values, and the means of the outcomes after them.

use super::pieces::Pieces;
use super::running::{Draw, Mover, Stage, Way};
use super::task::Task;
use super::wpre::{Means, Solved, Wpre};
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

/// What there may be too many of.
pub const MEANS: &str = "expected outcomes of a draw";

/// One outcome after each of the ways so far.
#[derive(Clone)]
struct Pick {
    guard: Formula,
    /// The number of those ways that are present, if that matters.
    count: usize,
    sum: Vec<Id>,
    outcomes: Vec<Id>,
    /// The variables that stand for cells which a piece leaves free.
    free: Vec<Id>,
}

impl Task<'_> {
    pub fn ways_of(&mut self, stage: &Stage) -> Searched<Vec<Way>> {
        let Some(Draw { probability, ways }) = &stage.draw else { return Ok(Vec::new()) };
        if let Some(known) = ways {
            return Ok(known.clone());
        }
        let (one, mut ways) = (self.smt.constant(1), Vec::<Way>::new());
        for value in self.values_of(&stage.movers[0])? {
            let mut drawing = self.smt.substitution(&stage.profile, &value);
            let mut conditions = vec![self.smt.in_formula(&mut drawing, stage.in_menus)];
            let may_repeat = |value: &[Id]| value.iter().any(|&term| self.smt.as_constant(term).is_none());
            let earlier: Vec<_> = ways.iter().filter(|way| may_repeat(&value) || may_repeat(&way.value)).collect();
            conditions.extend(earlier.into_iter().map(|way| !self.smt.same(&way.value, &value)));
            let present = self.smt.all(conditions);
            let (present, weight) =
                (self.smt.decide(present)?, drawing.term(&mut self.smt, probability.unwrap_or(one)));
            ways.extend((present != FALSE).then_some(Way { value, present, weight }));
        }
        Ok(ways)
    }

    /// Values among which is each that a menu may have.
    fn values_of(&mut self, mover: &Mover) -> Searched<Vec<Vec<Id>>> {
        if let Some(menu) = self.menu_of_at_most(mover, tuning::MOST_VALUES_TRIED_IN_A_DRAW) {
            return Ok(menu.into_iter().map(|(_, value)| value).collect());
        }
        let mut values = Vec::new();
        let mut solver = self.smt.solver(mover.in_menu);
        while let Some(mut model) = self.smt.next_model(&mut solver)? {
            let (_, mut value) = self.smt.project(&mover.values, mover.in_menu, &mut model, true)?;
            if value.iter().any(|&term| self.smt.mentions(term, &mover.values)) {
                value = self.smt.constants(&mut model, &mover.values);
            }
            let is_it = self.smt.same(&mover.values, &value);
            solver.assert(&mut self.smt, !is_it);
            values.push(value);
            if values.len() > tuning::MOST_VALUES_FOUND_IN_A_DRAW {
                return Err(Stuck::TooMany("values in the menu of a draw, which must be finite"));
            }
        }
        Ok(values)
    }

    /// That the probabilities of a draw sum to 1.
    pub fn odds_add_up(&mut self, stage: &Stage) -> Searched<Formula> {
        if stage.draw.as_ref().is_none_or(|draw| draw.probability.is_none()) {
            return Ok(TRUE);
        }
        let (zero, one, ways) = (self.smt.constant(0), self.smt.constant(1), self.ways_of(stage)?);
        let shares: Vec<_> =
            ways.iter().map(|way| (self.smt.select(way.present, way.weight, zero), Rational::ONE)).collect();
        let total = self.smt.sum(Rational::ZERO, shares);
        Ok(self.smt.equal(total, one))
    }

    /// The state after a profile of terms.
    pub fn after_profile(&mut self, stage: &Stage, profile: &[Id]) -> State {
        let mut playing = self.smt.substitution(&stage.profile, profile);
        stage.played.iter().map(|(&slot, &term)| (slot, playing.term(&mut self.smt, term))).collect()
    }

    /// Each pick with each piece after one more way, as far as they can hold together.
    fn extended(&mut self, picks: &[Pick], way: &Way, pieces: &[Region], counts: bool) -> Searched<Vec<Pick>> {
        let mut options = Vec::new();
        for piece in pieces {
            let cells = self.free_cells(&piece.1);
            let free = self.smt.like(&cells);
            let mut renaming = self.smt.substitution(&cells, &free);
            let (guard, outcome) = self.smt.in_regions(&mut renaming, std::slice::from_ref(piece)).remove(0);
            let shares = outcome.iter().map(|&term| self.smt.split_product(&[way.weight, term])).collect();
            options.push(Pick {
                guard: self.smt.all([way.present, guard]),
                count: counts.into(),
                sum: shares,
                outcomes: outcome,
                free,
            });
        }
        let nothing = vec![self.smt.constant(0); self.outcome.len()];
        options.push(Pick { guard: !way.present, count: 0, sum: nothing.clone(), outcomes: nothing, free: Vec::new() });
        let mut merged = BTreeMap::<_, Pick>::new();
        for (pick, option) in picks.iter().flat_map(|pick| options.iter().map(move |option| (pick, option))) {
            let guard = self.smt.all([pick.guard, option.guard]);
            let guard = if guard == pick.guard { guard } else { self.smt.decide(guard)? };
            if guard == FALSE {
                continue;
            }
            let add = |(&sum, &share): (&Id, &Id)| {
                self.smt.sum(Rational::ZERO, [(sum, Rational::ONE), (share, Rational::ONE)])
            };
            let (sum, count): (Vec<_>, _) =
                (pick.sum.iter().zip(&option.sum).map(add).collect(), pick.count + option.count);
            let (outcomes, free) =
                ([&pick.outcomes[..], &option.outcomes].concat(), [&pick.free[..], &option.free].concat());
            match merged.get_mut(&(count, sum.clone(), free.clone())) {
                Some(other) if other.guard == TRUE => {}
                Some(other) => {
                    other.outcomes = self
                        .smt
                        .first_terms(&[(other.guard, other.outcomes.clone()), (guard, outcomes)], other.outcomes.len());
                    other.guard = self.smt.any([other.guard, guard]);
                }
                None => {
                    _ = merged.insert((count, sum.clone(), free.clone()), Pick { guard, count, sum, outcomes, free })
                }
            }
            self.smt.spend(1 + pick.outcomes.len() / 16)?;
        }
        if merged.len() > tuning::MOST_PIECES_OF_A_DRAW {
            return Err(Stuck::TooMany(MEANS));
        }
        Ok(merged.into_values().collect())
    }

    /// All combinations of an outcome after each way.
    fn picks(&mut self, start: Pick, ways: &[Way], after: &[Pieces], counts: bool) -> Searched<Vec<Pick>> {
        ways.iter().zip(after).try_fold(vec![start], |picks, (way, pieces)| self.extended(&picks, way, pieces, counts))
    }

    /// For each direction, the combination that goes furthest after each way.
    fn extreme_picks(&mut self, start: Pick, ways: &[Way], after: &[Pieces], counts: bool) -> Searched<Vec<Pick>> {
        let mut picks = Vec::new();
        for direction in self.directions()? {
            let extremes = after.iter().map(|pieces| self.extreme(pieces, direction)).collect::<Searched<Vec<_>>>()?;
            picks.extend(self.picks(start.clone(), ways, &extremes, counts)?);
        }
        Ok(picks)
    }
}

impl Wpre<'_, '_> {
    fn around_the_means(&mut self, ways: &[Way], after: Vec<Pieces>, is_uniform: bool) -> Searched<Solved> {
        let (smt, mut weights) = (&mut self.task.smt, Vec::new());
        let (zero, one) = (smt.constant(0), smt.constant(1));
        weights.extend(ways.iter().map(|way| smt.select(way.present, way.weight, zero)));
        let total =
            if is_uniform { smt.sum(Rational::ZERO, weights.iter().map(|&own| (own, Rational::ONE))) } else { one };
        let formula = self.task.within_extents(&weights.into_iter().zip(after).collect::<Vec<_>>(), total)?;
        Ok(Solved { pieces: self.split_up(formula)?, dead_ends: Some(Vec::new()), ..Solved::default() })
    }

    /// Its `outcomes` are those after each way, as what they are worth here.
    pub fn draw(&mut self, stage: &Stage, next: usize, sound: Formula) -> Searched<Solved> {
        let (ways, cells) = (self.task.ways_of(stage)?, self.task.outcome.clone());
        let is_uniform = stage.draw.as_ref().is_some_and(|draw| draw.probability.is_none());
        let (guard, sum) = ([sound, self.task.odds_add_up(stage)?], vec![self.task.smt.constant(0); cells.len()]);
        let guard = self.task.smt.all(guard);
        let start = Pick { guard: self.task.smt.decide(guard)?, count: 0, sum, outcomes: Vec::new(), free: Vec::new() };
        let mut after = Vec::new();
        for way in &ways {
            let state = self.task.after_profile(stage, &way.value);
            after.push(self.pieces(next, &state)?);
        }
        let picks = match self.means {
            Means::All => self.task.picks(start, &ways, &after, is_uniform)?,
            Means::Extremes => self.task.extreme_picks(start, &ways, &after, is_uniform)?,
            Means::Extents => return self.around_the_means(&ways, after, is_uniform),
        };
        let (mut pieces, mut cases) = (Vec::new(), Vec::new());
        for Pick { guard, count, sum, outcomes, free } in picks.into_iter().filter(|pick| !is_uniform || pick.count > 0)
        {
            let share = Rational::ONE / Rational::from(count.max(1));
            let piece = (guard, sum.into_iter().map(|term| self.task.smt.scaled(share.clone(), term)).collect());
            let is_in = self.task.in_piece(&piece);
            if free.is_empty() {
                pieces.push(piece);
                cases.push((is_in, outcomes));
                continue;
            }
            for (condition, values) in self.task.smt.exists(&free, is_in, TRUE)? {
                pieces.extend(self.split_up(condition)?);
                let mut choice = self.task.smt.substitution(&free, &values);
                cases.push((condition, self.task.smt.in_terms(&mut choice, &outcomes)));
            }
        }
        let outcomes = self.task.smt.first_terms(&cases, ways.len() * cells.len());
        let outcomes = (0..ways.len()).map(|way| outcomes[way * cells.len()..][..cells.len()].to_vec()).collect();
        Ok(Solved { pieces: self.task.smt.merged(pieces), outcomes, dead_ends: Some(Vec::new()), ..Solved::default() })
    }
}
