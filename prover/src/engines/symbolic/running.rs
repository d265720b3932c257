//! Runs the source on terms for the search, with the checker's evaluator.

use crate::engines::symbolic::task::Task;
use crate::game::Game;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::program::{Cell, Expr, Items, Move, Slot, draw_of};
use mpl_check::failure::{Condition, Problem};
use mpl_check::symbolic::evaluator::{Guarded, State};

#[derive(Clone)]
pub struct Mover<'p> {
    pub agent: Id,
    /// Cells with the type of its place.
    pub cells: &'p [Cell],
    /// The slots at which its place may start, each with when it does.
    pub slots: Vec<(Formula, Slot)>,
    /// A variable for each cell of its move, and that these are in its menu.
    pub values: Vec<Id>,
    pub in_menu: Formula,
    /// That an equilibrium may play these values.
    pub playable: Formula,
}

/// The movers of a choice, with a variable for each cell of their moves.
#[derive(Clone, Default)]
pub struct Stage<'p> {
    pub movers: Vec<Mover<'p>>,
    pub profile: Vec<Id>,
    /// The state after that profile.
    pub played: State,
    pub in_menus: Formula,
    pub playable: Formula,
    /// That working out the menus is no fault, for these values.
    pub sound: Formula,
    /// If chance is the one mover.
    pub draw: Option<Draw>,
}

/// The branches of an `if` or a `while`, each with when it is taken.
pub type Taken = Vec<(Formula, usize)>;

#[derive(Clone)]
pub struct Draw {
    /// In the variables of the profile. Without one, all values are equally likely.
    pub probability: Option<Id>,
    /// They are listed once it is known what holds at the location.
    pub ways: Option<Vec<Way>>,
}

#[derive(Clone)]
pub struct Way {
    pub value: Vec<Id>,
    /// That it is in the menu, and is no earlier way's value.
    pub present: Formula,
    /// Its probability, or 1 if all are equally likely.
    pub weight: Id,
}

impl<'p> Task<'p> {
    fn plain_truth(&mut self, Guarded { value, defined }: Guarded<Formula>) -> Guarded<Formula> {
        Guarded { value: self.smt.plain(value), defined: self.smt.plain(defined) }
    }

    pub fn truth(&mut self, state: &State, formulas: impl IntoIterator<Item = &'p Expr>) -> Searched<Guarded<Formula>> {
        let formulas: Vec<_> = formulas.into_iter().collect();
        let truth = self.smt.evaluator.conjunction(state, formulas.iter().copied()).map_err(|failure| match failure
            .problem
        {
            Problem::Broken(Condition::OutOfReach) => Stuck::UnboundedRange(formulas[0].span),
            _ => failure.into(),
        })?;
        Ok(self.plain_truth(truth))
    }

    /// That some formulas hold in a state, without a fault.
    pub fn surely(&mut self, state: &State, formulas: impl IntoIterator<Item = &'p Expr>) -> Searched<Formula> {
        let truth = self.truth(state, formulas)?;
        Ok(self.smt.all([truth.value, truth.defined]))
    }

    pub fn number(&mut self, state: &State, expr: &Expr) -> Searched<Id> {
        let number = self.smt.evaluator.number(state, expr)?.value;
        Ok(self.smt.plain_term(number))
    }

    pub fn with_outcome(&self, state: &State, outcome: &[Id]) -> State {
        let mut state = state.clone();
        state.extend(self.outcome_cells.iter().map(|cell| cell.slot).zip(outcome.iter().copied()));
        state
    }

    pub fn typed_outcome(&mut self, outcome: &[Id]) -> Formula {
        let typed = self.smt.evaluator.typed(&self.outcome_cells, outcome);
        typed.unwrap_or(FALSE)
    }

    /// Runs a statement that has no choice, and returns the condition that this is no fault.
    pub fn run(&mut self, state: &mut State, statement: usize) -> Searched<Formula> {
        let run = self.smt.evaluator.run(state, statement).map_err(|failure| match failure.problem {
            Problem::Broken(Condition::OutOfReach) => Stuck::NeedsInvariant(statement),
            _ => failure.into(),
        })?;
        if run.ends != TRUE {
            return Err(Stuck::NeedsInvariant(statement));
        }
        state.values_mut().for_each(|term| *term = self.smt.plain_term(*term));
        Ok(self.smt.plain(run.defined))
    }

    pub fn branches(&mut self, state: &State, conditions: &[Expr]) -> Searched<Guarded<Taken>> {
        let (mut reached, mut taken, mut sound) = (TRUE, Taken::new(), Vec::new());
        for branch in self.smt.evaluator.branches(state, conditions)? {
            let condition = self.plain_truth(branch.condition);
            sound.push(self.smt.any([!reached, condition.defined]));
            taken.push((self.smt.all([reached, condition.value]), branch.position));
            reached = self.smt.all([reached, !condition.value]);
        }
        Ok(Guarded { value: taken, defined: self.smt.all(sound) })
    }

    /// The ways from a predicate and a state to the next cuts, and the condition that none is a fault.
    pub fn paths(&mut self, game: &Game, predicate: usize, state: &State) -> Searched<(Vec<Path>, Formula)> {
        let (mut paths, mut pending) = (Vec::new(), vec![(predicate, TRUE, state.clone())]);
        let mut sound = Vec::new();
        while let Some((predicate, taken, mut state)) = pending.pop() {
            if paths.len() + pending.len() > tuning::MOST_PATHS {
                return Err(Stuck::TooMany("ways between two choices"));
            }
            let defined = match &game.derivation.predicates[predicate] {
                Predicate::Post => {
                    paths.push(Path { taken, state, end: End::Post });
                    continue;
                }
                Predicate::Cut(cut) => {
                    paths.push(Path { taken, state, end: End::Cut(*cut) });
                    continue;
                }
                Predicate::After(statement, next) => {
                    let defined = self.run(&mut state, *statement)?;
                    pending.push((*next, taken, state));
                    defined
                }
                Predicate::Split(statement, next) => {
                    let branches = self.branches(&state, self.program.statements[*statement].action.conditions())?;
                    for (here, branch) in branches.value.into_iter().rev() {
                        let taken = self.smt.all([taken, here]);
                        pending.extend((taken != FALSE).then(|| (next[branch], taken, state.clone())));
                    }
                    branches.defined
                }
            };
            sound.push(self.smt.any([!taken, defined]));
        }
        Ok((paths, self.smt.all(sound)))
    }

    pub fn stage(&mut self, state: &State, moves: &'p [Items<Move>]) -> Searched<Stage<'p>> {
        let written = self.smt.evaluator.movers(state, moves)?;
        let (mut movers, mut sound) = (Vec::new(), vec![self.smt.plain(written.defined)]);
        for mover in &written.value {
            let range = self.smt.evaluator.range_of(&mover.cells[0].domain);
            let values: Vec<_> = mover.cells.iter().map(|_| self.smt.unknown(range.clone())).collect();
            let in_menu = self.smt.evaluator.in_menu(state, mover, &values)?;
            let in_menu = self.plain_truth(in_menu);
            sound.push(in_menu.defined);
            let slots = mover.slots().collect();
            let playable = self.smt.evaluator.may_play(mover, &values)?;
            movers.push(Mover {
                agent: self.smt.plain_term(mover.agent),
                cells: mover.cells,
                slots,
                values,
                in_menu: in_menu.value,
                playable: self.smt.plain(playable),
            });
        }
        let profile: Vec<_> = movers.iter().flat_map(|mover| mover.values.clone()).collect();
        let mut played = self.smt.evaluator.play(state, &written.value, &profile)?;
        played.values_mut().for_each(|term| *term = self.smt.plain_term(*term));
        let in_menus = self.smt.all(movers.iter().map(|mover| mover.in_menu));
        let playable = self.smt.all(movers.iter().map(|mover| mover.playable));
        let mut draw = draw_of(moves).map(|_| Draw { probability: None, ways: None });
        if let Some((draw, probability)) = draw.as_mut().zip(draw_of(moves).and_then(Move::probability)) {
            let (Guarded { value, defined }, zero) =
                (self.smt.evaluator.number(&played, probability)?, self.smt.constant(0));
            let is_odds = [defined, self.smt.at_least(value, zero)];
            let is_odds = [!in_menus, self.smt.all(is_odds)];
            let is_odds = self.smt.any(is_odds);
            sound.push(self.smt.plain(is_odds));
            draw.probability = Some(self.smt.plain_term(value));
        }
        Ok(Stage { movers, profile, played, in_menus, playable, sound: self.smt.all(sound), draw })
    }

    /// That the claim's formula holds of an outcome.
    pub fn meets_formula(&mut self, outcome: &[Id]) -> Searched<Formula> {
        self.surely(&self.with_outcome(&self.start, outcome), [&self.claim.formula])
    }

    /// That an agent likes the arbitrary outcome at least as much as another.
    pub fn is_deterred_by(&mut self, agent: Id, other: &[Id]) -> Searched<Formula> {
        let other = self.with_outcome(&State::new(), other);
        let prefers = self.smt.evaluator.prefers(agent, &State::new(), &other)?;
        let prefers = self.plain_truth(prefers);
        Ok(self.smt.all([prefers.value, prefers.defined]))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Post,
    Cut(usize),
}

pub struct Path {
    pub taken: Formula,
    pub state: State,
    pub end: End,
}
