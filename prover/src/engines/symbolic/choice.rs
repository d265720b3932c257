//! The choice rule over formulas: small menus are listed, and all others are eliminated.

use super::wpre::{Demand, Manner, Solved, Wanted, Wpre};
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::running::{Mover, Stage};
use crate::engines::symbolic::task::Task;
use crate::smt::regions::Region;
use crate::smt::solver::Solver;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Id, Node, Range, TRUE, not};
use crate::smt::walk::cone;
use crate::tuning;

impl Wpre<'_, '_> {
    pub fn choice(&mut self, stage: &Stage, cut: usize, demand: &Demand) -> Searched<Solved> {
        let (faulty, next) = (self.task.smt.possible(&stage.profile, not(stage.sound))?, self.game.cuts[cut].next);
        let solved = match self.task.listed_menus(stage) {
            _ if stage.draw.is_some() => self.draw(stage, next, not(faulty)),
            Some(menus) => self.by_listing(stage, next, &menus, demand, not(faulty)),
            None => self.by_elimination(stage, next, demand, not(faulty)),
        };
        let solved = solved.map_err(|stuck| Stuck::InChoice(self.game.cuts[cut].statement, Box::new(stuck)))?;
        let outcomes = if stage.movers.is_empty() { Vec::new() } else { solved.outcomes };
        Ok(Solved { profile: stage.profile.clone(), outcomes, demand: demand.clone(), ..solved })
    }

    fn by_listing(
        &mut self,
        stage: &Stage,
        next: usize,
        menus: &[Vec<Region>],
        demand: &Demand,
        sound: Formula,
    ) -> Searched<Solved> {
        let Manner { keeps_conditions, ignores_deviations, .. } = self.manner;
        let decided = |task: &mut Task, formula| if keeps_conditions { Ok(formula) } else { task.smt.decide(formula) };
        let count: usize = menus.iter().map(Vec::len).product();
        let stride = |mover: usize| menus[mover + 1..].iter().map(Vec::len).product::<usize>();
        let position = |profile: usize, mover: usize| profile / stride(mover) % menus[mover].len();
        let (mut profiles, mut needs) = (Vec::new(), vec![sound]);
        // For each mover and last for everyone: the outcomes that answer each profile.
        let mut answers = vec![Vec::new(); menus.len() + 1];
        for profile in 0..count {
            let picked = || (0..menus.len()).map(|mover| &menus[mover][position(profile, mover)]);
            let (available, values) = (
                self.task.smt.all(picked().map(|(available, _)| *available)),
                picked().flat_map(|(_, values)| values.clone()).collect::<Vec<_>>(),
            );
            let state = self.task.after_profile(stage, &values);
            let pieces = self.pieces(next, &state)?;
            for (own, regions) in answers.iter_mut().zip(self.task.answers(&stage.movers, &pieces)?) {
                own.push(regions);
            }
            let has_outcome = self.task.smt.union(&answers[menus.len()][profile]);
            let has_outcome = self.task.smt.any([not(available), has_outcome]);
            needs.push(decided(self.task, has_outcome)?);
            profiles.push((available, values, pieces));
        }
        let (task, mut found) = (&mut *self.task, Vec::new());
        for (profile, (available, values, pieces)) in profiles.iter().enumerate() {
            for (guard, outcome) in pieces {
                let mut at_outcome = task.smt.substitution(&task.outcome.clone(), outcome);
                let playable = task.smt.replace(stage.playable, &stage.profile, values);
                let mut conditions = [&needs[..], &[*available, playable, *guard]].concat();
                for (mover, menu) in menus.iter().enumerate().filter(|_| !ignores_deviations) {
                    let own = position(profile, mover);
                    for (value, (available, _)) in menu.iter().enumerate().filter(|&(value, _)| value != own) {
                        let deterred =
                            task.smt.union(&answers[mover][profile - own * stride(mover) + value * stride(mover)]);
                        let deterred = task.smt.in_formula(&mut at_outcome, deterred);
                        let harmless = task.smt.any([not(*available), deterred]);
                        conditions.push(if conditions.contains(&FALSE) { FALSE } else { decided(task, harmless)? });
                    }
                }
                let stable = task.smt.all(conditions);
                let stable = decided(task, stable)?;
                found.extend((stable != FALSE).then(|| ((stable, outcome.clone()), values.clone())));
            }
        }
        if self.manner.plays_last {
            found.reverse();
        }
        if self.manner.breaks_ties {
            task.break_ties(found.iter_mut().map(|(piece, _)| piece).collect(), &demand.outcome)?;
        }
        let cases: Vec<_> = found.iter().map(|(piece, values)| (task.in_piece(piece), values.clone())).collect();
        let (moves, width) = (task.smt.first_terms(&cases, stage.profile.len()), task.outcome.len());
        let mut outcomes = Vec::new();
        for own in &answers {
            let cases: Vec<_> = own
                .iter()
                .zip(&profiles)
                .map(|(regions, (_, values, _))| {
                    (task.smt.same(&stage.profile, values), task.smt.first_terms(regions, width))
                })
                .collect();
            outcomes.push(task.smt.first_terms(&cases, width));
        }
        let mut pieces = self.task.smt.merged(found.into_iter().map(|(piece, _)| piece).collect());
        for (guard, _) in &mut pieces {
            *guard = decided(self.task, *guard)?;
        }
        let dead_ends = profiles.into_iter().zip(&needs[1..]).filter(|(_, has_outcome)| **has_outcome != TRUE);
        let dead_ends = Some(dead_ends.map(|((_, values, _), _)| values).collect());
        Ok(Solved { dead_ends, pieces, moves, outcomes, options: self.task.smt.merged(cases), ..Solved::default() })
    }

    fn by_elimination(&mut self, stage: &Stage, next: usize, demand: &Demand, sound: Formula) -> Searched<Solved> {
        let after = self.pieces(next, &stage.played)?;
        let task = &mut *self.task;
        let (answers, outcome, width) =
            (task.answers(&stage.movers, &after)?, task.outcome.clone(), stage.profile.len());
        if !self.manner.ignores_deviations
            && let Some(solved) = task.by_symmetry(stage, &after, &answers, demand, sound)?
        {
            return Ok(solved);
        }
        let mut at_outcome = task
            .smt
            .substitution(&outcome, if let Wanted::Exactly(terms) = &demand.outcome { terms } else { &outcome });
        let allowed = task.in_pieces(&after);
        let mut conditions =
            vec![demand.context, sound, stage.in_menus, stage.playable, task.smt.in_formula(&mut at_outcome, allowed)];
        let deviators =
            stage.movers.iter().map(|mover| (&mover.values, mover.in_menu)).chain([(&stage.profile, stage.in_menus)]);
        for ((variables, in_menu), regions) in deviators.zip(&answers).filter(|_| !self.manner.ignores_deviations) {
            let answered = task.smt.union(regions);
            let unanswered = [in_menu, not(task.smt.in_formula(&mut at_outcome, answered))];
            let unanswered = task.smt.all(unanswered);
            // Only profiles that are still candidates need an objection, which spares whole regions.
            let other_moves = task.smt.like(variables);
            let unanswered = task.smt.replace(unanswered, variables, &other_moves);
            let candidates = task.smt.all(conditions.iter().copied());
            let objections = task.smt.exists(&other_moves, unanswered, candidates)?;
            conditions.push(not(task.smt.union(&objections)));
        }
        let stable = task.smt.all(conditions);
        let (mut pieces, mut cases) = (Pieces::new(), Vec::new());
        match &demand.outcome {
            Wanted::All => match task.by_their_moves(stage, &after, stable).or_else(Stuck::none_if_too_hard)? {
                Some(found) => {
                    for (piece, moves) in found {
                        cases.push((task.in_piece(&piece), moves));
                        pieces.push(piece);
                    }
                }
                None => {
                    cases = task.smt.exists(&stage.profile, stable, demand.context)?;
                    for (condition, _) in &cases {
                        pieces.extend(self.split_up(*condition)?);
                    }
                }
            },
            Wanted::Exactly(terms) => {
                cases = task.simple_profile(stage, stable, demand.context)?.map_or_else(
                    || task.smt.exists(&stage.profile, stable, demand.context),
                    |region| Ok(vec![region]),
                )?;
                pieces.push((task.smt.union(&cases), terms.clone()));
            }
            Wanted::OneThatMeets(formula) => {
                let wanted = task.smt.all([stable, *formula]);
                for (condition, mut terms) in
                    task.smt.exists(&[&stage.profile[..], &outcome].concat(), wanted, demand.context)?
                {
                    pieces.push((condition, terms.split_off(width)));
                    cases.push((task.in_piece(&pieces[pieces.len() - 1]), terms));
                }
            }
        }
        if self.manner.plays_last {
            cases.reverse();
        }
        let outcomes = answers.iter().map(|regions| self.task.smt.first_terms(regions, outcome.len())).collect();
        let (moves, mut options) = (self.task.smt.first_terms(&cases, width), self.task.smt.merged(cases));
        for (condition, moves) in &mut options {
            *condition = self.task.stable_at(stage, stable, moves)?;
        }
        Ok(Solved { pieces: self.task.smt.merged(pieces), moves, outcomes, options, ..Solved::default() })
    }
}

/// A piece of outcomes, and the moves that lead to it.
type WithMoves = (Region, Vec<Id>);

impl Task<'_> {
    /// Narrows pieces to the outcomes that are wanted, and in each state to the first of those.
    fn break_ties(&mut self, pieces: Vec<&mut Region>, wanted: &Wanted) -> Searched<()> {
        let (cells, mut earlier) = (self.outcome.clone(), FALSE);
        let one_will_do =
            !matches!(wanted, Wanted::Exactly(_)) && pieces.iter().all(|piece| self.free_cells(&piece.1).is_empty());
        for (guard, outcome) in pieces {
            let is_wanted = match wanted {
                Wanted::All => TRUE,
                Wanted::Exactly(terms) => self.smt.same(outcome, terms),
                Wanted::OneThatMeets(formula) => self.smt.replace(*formula, &cells, outcome),
            };
            let kept = self.smt.all([*guard, is_wanted]);
            let is_first = self.smt.all([kept, !earlier]);
            *guard = self.smt.decide(is_first)?;
            earlier = if one_will_do { self.smt.any([earlier, kept]) } else { FALSE };
        }
        Ok(())
    }

    /// All the menus, if there are few profiles.
    pub fn listed_menus(&mut self, stage: &Stage) -> Option<Vec<Vec<Region>>> {
        let menus: Vec<_> = stage.movers.iter().map(|mover| self.listed_menu(mover)).collect::<Option<_>>()?;
        (menus.iter().fold(1, |product: usize, menu| product.saturating_mul(menu.len()))
            <= tuning::MOST_PROFILES_LISTED)
            .then_some(menus)
    }

    /// Each value of a small menu, with when it is on offer.
    pub fn listed_menu(&mut self, mover: &Mover) -> Option<Vec<Region>> {
        self.menu_of_at_most(mover, tuning::MOST_VALUES_LISTED)
    }

    pub fn menu_of_at_most(&mut self, mover: &Mover, most: usize) -> Option<Vec<Region>> {
        let mut tuples = vec![Vec::new()];
        for &variable in &mover.values {
            let values: Vec<_> =
                self.smt.values(variable, most / tuples.len())?.map(|value| self.smt.constant(value)).collect();
            tuples = tuples
                .iter()
                .flat_map(|tuple| values.iter().map(move |&value| [&tuple[..], &[value]].concat()))
                .collect();
        }
        let menu = tuples.into_iter().map(|tuple| (self.smt.replace(mover.in_menu, &mover.values, &tuple), tuple));
        Some(menu.filter(|(available, _)| *available != FALSE).collect())
    }

    /// Outcomes from the pieces: for each mover those that deter it from the arbitrary outcome, and last any.
    pub fn answers(&mut self, movers: &[Mover], pieces: &[Region]) -> Searched<Vec<Vec<Region>>> {
        let agents = movers.iter().map(|mover| Some(mover.agent)).chain([None]);
        agents
            .map(|agent| {
                self.outcomes_where(pieces, |task, other| {
                    agent.map_or(Ok(TRUE), |agent| task.is_deterred_by(agent, other))
                })
            })
            .collect()
    }

    /// The stable outcomes, each with its moves, if a piece that follows has just one for each state. With products it
    /// is far easier to solve for the moves first than to tell them from the outcome.
    fn by_their_moves(&mut self, stage: &Stage, after: &[Region], stable: Formula) -> Searched<Option<Vec<WithMoves>>> {
        let (cells, mut found) = (self.outcome.clone(), Vec::new());
        if !self.smt.is_nonlinear(stable.node())
            || after.iter().any(|(_, outcome)| !self.free_cells(outcome).is_empty())
        {
            return Ok(None);
        }
        for (guard, outcome) in after {
            let is_stable = [*guard, self.smt.replace(stable, &cells, outcome)];
            let (is_stable, mut beside) = (self.smt.all(is_stable), Vec::new());
            for (condition, moves) in self.smt.exists(&stage.profile, is_stable, TRUE)? {
                let mut playing = self.smt.substitution(&stage.profile, &moves);
                let result = self.smt.in_terms(&mut playing, outcome);
                let is_this = [condition, self.smt.same(outcome, &result)];
                beside.push(!self.smt.all(is_this));
                found.push(((condition, result), moves));
            }
            let has_another = self.smt.all(beside.into_iter().chain([is_stable]));
            if self.smt.model(has_another)?.is_some() {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    /// That some terms are moves of the right types that meet `stable`.
    pub fn stable_at(&mut self, stage: &Stage, stable: Formula, moves: &[Id]) -> Searched<Formula> {
        let cells = stage.movers.iter().flat_map(|mover| mover.cells);
        let typed = cells
            .zip(moves)
            .map(|(cell, &value)| self.smt.evaluator.typed(&[*cell], &[value]))
            .collect::<Result<Vec<_>, _>>()?;
        let stable = self.smt.replace(stable, &stage.profile, moves);
        Ok(self.smt.all(typed.into_iter().chain([stable])))
    }

    /// Looks for one profile that is stable throughout the context, in which each cell is a parameter, a cell of the
    /// state, 0 or 1. With many movers, that is far cheaper than elimination.
    fn simple_profile(&mut self, stage: &Stage, stable: Formula, context: Formula) -> Searched<Option<Region>> {
        let read = cone(&self.smt, [stable.node()], |_| true);
        let is_variable = |id: &Id| matches!(self.smt.node(*id), Node::Unknown(_));
        let others: Vec<_> = read.into_iter().filter(|id| is_variable(id) && !stage.profile.contains(id)).collect();
        let mut pool: Vec<_> = self.anywhere.values().copied().filter(|variable| others.contains(variable)).collect();
        pool.extend([0, 1].map(|value| self.smt.constant(value)));
        if stage.movers.len() < 2 || pool.len() > tuning::MOST_TERMS_AS_MOVES {
            return Ok(None);
        }
        let mut selections = Vec::new();
        for &cell in &stage.profile {
            let fitting: Vec<_> = pool
                .iter()
                .copied()
                .filter(|&term| self.smt.range(term).integer || !self.smt.range(cell).integer)
                .collect();
            let flags = fitting.into_iter().map(|term| {
                let flag = self.smt.unknown(Range { integer: true, low: Some(0.into()), high: Some(1.into()) });
                (self.smt.truth(flag), term)
            });
            selections.push(flags.collect::<Vec<_>>());
        }
        let mut selector = Solver::default();
        let generic: Vec<_> = selections.iter().map(|cases| self.smt.first_of(cases)).collect();
        let generic = self.stable_at(stage, stable, &generic)?;
        for _ in 0..tuning::MOST_PROFILES_GUESSED {
            let Some(mut selection) = self.smt.next_model(&mut selector).or_else(Stuck::none_if_too_hard)? else {
                break;
            };
            let selected = |cases: &Vec<(Formula, Id)>| {
                cases
                    .iter()
                    .find(|(flag, _)| self.smt.holds(&mut selection, *flag))
                    .unwrap_or(&cases[cases.len() - 1])
                    .1
            };
            let moves: Vec<_> = selections.iter().map(selected).collect();
            let holds = self.stable_at(stage, stable, &moves)?;
            let fails = self.smt.all([context, not(holds)]);
            let Some(mut counterexample) = self.smt.model(fails)? else { return Ok(Some((holds, moves))) };
            let values = self.smt.constants(&mut counterexample, &others);
            let lesson = self.smt.replace(generic, &others, &values);
            selector.assert(&mut self.smt, lesson);
        }
        Ok(None)
    }
}
