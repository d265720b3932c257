//! Invariants for loops that need not end, in which a round leaves the same game, up to a shift or a scale.

use super::rounds::{Heads, Rounds, Shortfall};
use crate::formulas::arithmetic::terms::{Formula, Id, TRUE};
use crate::formulas::findings::{Failing, Findings};
use crate::formulas::lab::{Pieces, Searched};
use crate::formulas::wpre::predicates::Demand;
use crate::formulas::writer::Writer;
use mpl_cert_format::formulas::Lower;
use mpl_cert_format::program::Role;
use mpl_check::symbolic::evaluator::State;

const MOST_HEADS: usize = 6;
/// So many times, a state at which a guess fails is added to those that the next guess must suit.
const MOST_REPAIRS: usize = 3;
const MOST_HORIZONS: usize = 4;

impl Rounds<'_, '_> {
    pub fn by_constant_moves(&mut self, writer: &mut Writer, findings: &mut Findings) -> Searched<Option<Lower>> {
        self.stationary(true, findings)?.map_or(Ok(None), |_| self.concluded(writer, findings))
    }

    /// Supposes that each location's movers always make the same unknown moves, and solves for those. The result is an
    /// invariant, from which the other locations are solved.
    pub fn stationary(&mut self, must_give_the_claim: bool, findings: &mut Findings) -> Searched<Option<Heads>> {
        if self.heads.len() > MOST_HEADS {
            return Ok(None);
        }
        let moves: Vec<_> =
            self.graph.locations.iter().map(|location| self.wpre.lab.like(&location.stage.profile)).collect();
        let (template, unknowns) = (self.outcomes_of(Some(&moves), self.heads.len())?, moves.concat());
        self.suppose(&template);
        self.wpre.unfolds = true;
        let mut conditions = vec![if must_give_the_claim { self.wpre.attainment()?.0 } else { TRUE }];
        for head in self.heads.clone() {
            let state = self.typical_state(head)?;
            conditions.push(self.is_kept_at(&template, head, &state)?);
        }
        for _ in 0..MOST_REPAIRS {
            let lab = &mut *self.wpre.lab;
            let suits = lab.all(conditions.clone());
            let regions = lab.exists(&unknowns, suits, TRUE)?;
            let covered = lab.covered(&regions);
            if let Some(mut model) = lab.small_model(!covered)? {
                findings.suspect(lab.case_of(&mut model), Failing::Missing);
                return Ok(None);
            }
            let values = lab.first_of(&regions, unknowns.len());
            let mut solution = lab.substitution(&unknowns, &values);
            let mut solved = |(guard, outcome): &(Formula, Vec<Id>)| {
                (lab.in_formula(&mut solution, *guard), lab.in_terms(&mut solution, outcome))
            };
            let guess: Heads =
                template.iter().map(|(&head, pieces)| (head, pieces.iter().map(&mut solved).collect())).collect();
            let guess = self.tidied(guess)?;
            self.wpre.unfolds = false;
            let kept = self.after(&guess)?;
            let Some(mut gap) = self.gap(&guess, &kept)? else { return Ok(Some(guess)) };
            self.note(&guess, &mut gap, findings);
            let mut state = self.typical_state(gap.head)?;
            let (lab, known) = (&mut *self.wpre.lab, &self.graph.locations[gap.head].state);
            for (slot, term) in state.iter_mut().filter(|(slot, _)| !known.contains_key(slot)) {
                *term = lab.constants(&mut gap.model, &[lab.anywhere[slot]])[0];
            }
            self.suppose(&template);
            self.wpre.unfolds = true;
            conditions.push(self.is_kept_at(&template, gap.head, &state)?);
        }
        Ok(None)
    }

    /// Solves the game as if play had to end within one round, then two, and so on, until the equilibria repeat.
    pub fn by_horizons(&mut self, writer: &mut Writer, findings: &mut Findings) -> Searched<Option<Lower>> {
        self.wpre.unfolds = false;
        let mut guess = self.outcomes_of(None, 1)?;
        for _ in 0..MOST_HORIZONS {
            let next = self.after(&guess)?;
            match self.gap(&guess, &next)? {
                Some(mut gap) => self.note(&guess, &mut gap, findings),
                None => {
                    if let Some(lower) = self.concluded(writer, findings)? {
                        return Ok(Some(lower));
                    }
                }
            }
            guess = next;
        }
        Ok(None)
    }

    pub fn concluded(&mut self, writer: &mut Writer, findings: &mut Findings) -> Searched<Option<Lower>> {
        match self.lower(writer)? {
            Ok(lower) => return Ok(Some(lower)),
            Err(Shortfall::Claim(mut model)) => findings.suspect(self.wpre.lab.case_of(&mut model), Failing::Missing),
            Err(Shortfall::Ending) => findings.lacks_measure = true,
        }
        Ok(None)
    }

    pub fn tidied(&mut self, heads: Heads) -> Searched<Heads> {
        heads
            .into_iter()
            .map(|(head, pieces)| Ok((head, self.within(head, |wpre| wpre.lab.tidy_pieces(pieces))?)))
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
            let (location, mut pieces) = (&self.graph.locations[number], Pieces::new());
            for edge in &location.edges {
                let after = self.wpre.pieces_after(edge)?;
                pieces
                    .extend(after.into_iter().map(|(guard, outcome)| (self.wpre.lab.all([edge.when, guard]), outcome)));
            }
            let profile = &location.stage.profile;
            let pieces = self.within(number, |wpre| match moves {
                Some(moves) => {
                    let mut playing = wpre.lab.substitution(profile, &moves[number]);
                    let played = |(guard, outcome): &(Formula, Vec<Id>)| {
                        (wpre.lab.in_formula(&mut playing, *guard), wpre.lab.in_terms(&mut playing, outcome))
                    };
                    let pieces = pieces.iter().map(played).collect();
                    Ok(wpre.lab.merged(pieces))
                }
                None => {
                    let follows = wpre.lab.in_pieces(&pieces);
                    let possible = wpre.lab.possible(profile, follows)?;
                    let pieces = wpre.split_up(possible)?;
                    wpre.lab.tidy_pieces(pieces)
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
        let (lab, location) = (&mut *self.wpre.lab, &self.graph.locations[head]);
        let cells = self.wpre.live[location.cut].iter().map(|number| lab.program.cells[number]);
        let free: Vec<_> =
            cells.filter(|cell| cell.role == Role::Var && !location.state.contains_key(&cell.slot)).collect();
        let entry = self.graph.entries.iter().find(|entry| entry.to.is_some()).map(|entry| &entry.state);
        let mut state = location.state.clone();
        state.extend(free.iter().filter_map(|cell| Some((cell.slot, *entry?.get(&cell.slot)?))));
        let fits = lab.formula_in(&state, location.context);
        if lab.decide(fits)? != TRUE {
            let mut model = lab.small_model(location.context)?.unwrap_or_default();
            state.extend(
                free.iter()
                    .map(|cell| (cell.slot, lab.constants(&mut model, &[lab.anywhere[&cell.slot]])[0]))
                    .collect::<Vec<_>>(),
            );
        }
        Ok(state)
    }

    /// That the template gives an outcome at a state, and that this is an equilibrium outcome if the template follows.
    fn is_kept_at(&mut self, template: &Heads, head: usize, state: &State) -> Searched<Formula> {
        let (location, mut each) = (&self.graph.locations[head], Vec::new());
        for (guard, outcome) in self.wpre.lab.pieces_in(state, &template[&head]) {
            let kept = self.wpre.pieces(self.wpre.skeleton.cuts[location.cut].next, state, &Demand::EVERYTHING)?;
            let lab = &mut *self.wpre.lab;
            let (kept, cells) = (lab.in_pieces(&kept), lab.outcome.clone());
            let kept = lab.replace(kept, &cells, &outcome);
            let both = lab.all([guard, kept]);
            each.push(lab.possible(&lab.free_cells(&outcome), both)?);
        }
        let lab = &mut *self.wpre.lab;
        each.push(!lab.formula_in(state, location.context));
        Ok(lab.any(each))
    }
}
