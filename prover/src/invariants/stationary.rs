//! Invariants for loops that need not end, in which a round leaves the same game, up to a shift or a scale.

use super::verifier::Verifier;
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::wpre::Manner;
use crate::messages::conclusion::Failing;
use crate::schedule::record::Need;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::program::Role;
use mpl_check::symbolic::evaluator::State;

const UNFOLDING: Manner =
    Manner { unfolds: true, plays_last: false, breaks_ties: false, keeps_conditions: false, ignores_deviations: false };

impl Verifier<'_, '_, '_> {
    /// Supposes that each location's movers always make the same unknown moves, and solves for those. The result is an
    /// invariant, from which the other locations are solved.
    pub fn stationary(&mut self) -> Searched<Option<Heads>> {
        let rounds = &mut self.rounds;
        if rounds.heads.len() > tuning::MOST_STATIONARY_HEADS {
            return Ok(None);
        }
        let profiles = rounds.graph.locations.iter().map(|location| &location.stage.profile);
        let moves: Vec<_> = profiles.map(|profile| rounds.wpre.task.smt.like(profile)).collect();
        let (template, unknowns) = (rounds.outcomes_of(Some(&moves), rounds.heads.len())?, moves.concat());
        rounds.suppose(&template);
        let mut conditions = Vec::new();
        if self.need == Need::Lower {
            conditions.push(rounds.wpre.in_manner(UNFOLDING, |wpre| wpre.attainment())?.0);
        }
        for head in rounds.heads.clone() {
            let state = rounds.typical_state(head)?;
            conditions.push(rounds.is_kept_at(&template, head, &state)?);
        }
        for _ in 0..tuning::MOST_REPAIRS {
            let task = &mut *self.rounds.wpre.task;
            let suits = task.smt.all(conditions.clone());
            let regions = task.smt.exists(&unknowns, suits, TRUE)?;
            let covered = task.smt.union(&regions);
            if let Some(mut model) = task.small_model(!covered)? {
                self.record.suspect(task.case_of(&mut model), Failing::Missing);
                return Ok(None);
            }
            let values = task.smt.first_terms(&regions, unknowns.len());
            let mut solution = task.smt.substitution(&unknowns, &values);
            let guess = template.iter().map(|(&head, pieces)| (head, task.smt.in_regions(&mut solution, pieces)));
            let guess = guess.collect();
            let guess = self.rounds.tidied(guess)?;
            let kept = self.rounds.after(&guess)?;
            let Some(mut gap) = self.rounds.gap(&guess, &kept)? else { return Ok(Some(guess)) };
            self.note(&guess, &mut gap, false);
            let mut state = self.rounds.typical_state(gap.head)?;
            let (task, known) = (&mut *self.rounds.wpre.task, &self.rounds.graph.locations[gap.head].state);
            for (slot, term) in state.iter_mut().filter(|(slot, _)| !known.contains_key(slot)) {
                *term = task.smt.constants(&mut gap.model, &[task.anywhere[slot]])[0];
            }
            self.rounds.suppose(&template);
            conditions.push(self.rounds.is_kept_at(&template, gap.head, &state)?);
        }
        Ok(None)
    }
}

impl Rounds<'_, '_> {
    pub fn tidied(&mut self, heads: Heads) -> Searched<Heads> {
        heads
            .into_iter()
            .map(|(head, pieces)| Ok((head, self.wpre.at(head, |wpre| wpre.task.tidy_pieces(pieces))?)))
            .collect()
    }

    /// The outcomes of the plays from each head that end within some rounds: with these moves at each location, or any.
    pub fn outcomes_of(&mut self, moves: Option<&[Vec<Id>]>, rounds: usize) -> Searched<Heads> {
        let mut heads = self.everywhere(Pieces::new());
        for _ in 0..rounds {
            heads = self.outcomes_before(moves, &heads)?;
        }
        Ok(heads)
    }

    /// The same for one round, after which the outcomes are given. It also supposes them of the other locations.
    pub fn outcomes_before(&mut self, moves: Option<&[Vec<Id>]>, given: &Heads) -> Searched<Heads> {
        self.suppose(given);
        let mut heads = Heads::new();
        for number in self.order.clone() {
            let location = &self.graph.locations[number];
            let pieces = self.wpre.pieces_along(&location.edges)?;
            let profile = &location.stage.profile;
            let pieces = self.wpre.at(number, |wpre| match moves {
                Some(moves) => {
                    let mut playing = wpre.task.smt.substitution(profile, &moves[number]);
                    let pieces = wpre.task.smt.in_regions(&mut playing, &pieces);
                    Ok(wpre.task.smt.merged(pieces))
                }
                None => {
                    let follows = wpre.task.in_pieces(&pieces);
                    let possible = wpre.task.smt.possible(profile, follows)?;
                    let pieces = wpre.split_up(possible)?;
                    wpre.task.tidy_pieces(pieces)
                }
            })?;
            if self.is_head(number) {
                heads.insert(number, pieces);
            } else {
                self.wpre.solved.entry(number).or_default().pieces = pieces;
            }
        }
        Ok(heads)
    }

    /// A state at a head with terms of the case alone: the other cells are as at the start, or as some model has them.
    fn typical_state(&mut self, head: usize) -> Searched<State> {
        let (task, location) = (&mut *self.wpre.task, &self.graph.locations[head]);
        let cells = self.wpre.game.cuts[location.cut].live.iter().map(|number| task.program.cells[number]);
        let free: Vec<_> =
            cells.filter(|cell| cell.role == Role::Var && !location.state.contains_key(&cell.slot)).collect();
        let entry = self.graph.entries.iter().find(|entry| entry.to.is_some()).map(|entry| &entry.state);
        let mut state = location.state.clone();
        state.extend(free.iter().filter_map(|cell| Some((cell.slot, *entry?.get(&cell.slot)?))));
        let fits = task.formula_in(&state, location.context);
        if task.smt.decide(fits)? != TRUE {
            let mut model = task.small_model(location.context)?.unwrap_or_default();
            state.extend(
                free.iter()
                    .map(|cell| (cell.slot, task.smt.constants(&mut model, &[task.anywhere[&cell.slot]])[0]))
                    .collect::<Vec<_>>(),
            );
        }
        Ok(state)
    }

    /// That the template gives an outcome at a state, and that this is an equilibrium outcome if the template follows.
    fn is_kept_at(&mut self, template: &Heads, head: usize, state: &State) -> Searched<Formula> {
        let (location, mut each) = (&self.graph.locations[head], Vec::new());
        for (guard, outcome) in self.wpre.task.pieces_in(state, &template[&head]) {
            let kept = self.wpre.in_manner(UNFOLDING, |wpre| wpre.pieces(wpre.next(head), state))?;
            let task = &mut *self.wpre.task;
            let (kept, cells) = (task.in_pieces(&kept), task.outcome.clone());
            let kept = task.smt.replace(kept, &cells, &outcome);
            let both = task.smt.all([guard, kept]);
            each.push(task.smt.possible(&task.free_cells(&outcome), both)?);
        }
        let task = &mut *self.wpre.task;
        each.push(!task.formula_in(state, location.context));
        Ok(task.smt.any(each))
    }
}
