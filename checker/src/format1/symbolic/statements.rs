//! Statements and choices on a state of terms.

use super::expressions::{Evaluator, State};
use super::terms::{FALSE, Id, TRUE, not};
use crate::failure::{Checked, Condition, require};
use crate::format1::evidence::Literal;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Action, Cell, Domain, Expr, Items, Kind, Move, Place, Slot};

/// A loop that may still go on after this many rounds does not unroll.
const MOST_ROUNDS: usize = 4096;

pub struct Mover<'p> {
    pub agent: Id,
    /// Cells with the type of its place.
    pub cells: &'p [Cell],
    /// The slots at which its place may start, each with when it does.
    slots: Vec<(Literal, Slot)>,
    /// A variable for each cell of its move, and that these are in its menu.
    pub values: Vec<Id>,
    pub in_menu: Literal,
}

impl<'p> Evaluator<'p> {
    fn store(&mut self, slots: &[(Literal, Slot)], values: &[Id]) -> Checked<()> {
        for &(here, first) in slots {
            self.terms.spend(values.len())?;
            for (slot, &value) in (first..).zip(values) {
                let old = self.read(slot);
                self.state.insert(slot, self.terms.select(here, value, old));
            }
        }
        Ok(())
    }

    pub fn assign(&mut self, slots: &[(Literal, Slot)], expr: &Expr, domain: &Domain) -> Checked<()> {
        let values = self.cells(expr)?;
        self.within(domain, &values).map(|typed| self.fault_unless(typed))?;
        self.store(slots, &values)
    }

    fn slots(&mut self, place: &Place) -> Checked<Vec<(Literal, Slot)>> {
        Ok(self.offsets(&place.indices)?.into_iter().map(|(here, offset)| (here, place.slot + offset)).collect())
    }

    /// Runs something from a copy of the present state, and returns the state that it leaves.
    pub fn on_copy<T>(&mut self, run: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<(State, T)> {
        self.terms.spend(1 + self.state.len())?;
        let before = self.state.clone();
        let result = run(self)?;
        Ok((std::mem::replace(&mut self.state, before), result))
    }

    fn merge(&mut self, cases: Vec<(Literal, State)>) {
        for (slot, value) in &mut self.state {
            *value = self.terms.first_of(cases.iter().map(|(taken, state)| (*taken, state[slot])).collect());
        }
    }

    /// Runs a statement that has no `choose`.
    pub fn run(&mut self, statement: usize) -> Checked<()> {
        self.terms.spend(1)?;
        match &self.program.statements[statement].action {
            Action::Skip | Action::Choose(_) | Action::Accrue(..) => {}
            Action::Assign(place, value) => {
                let slots = self.slots(place)?;
                self.assign(&slots, value, &self.program.variables[place.variable].ty.domain)?;
            }
            Action::Block(parts) => parts.iter().try_for_each(|&part| self.run(part))?,
            Action::If { conditions, branches } => {
                let cases = self.split(conditions, |evaluator, branch| {
                    Ok(evaluator.on_copy(|copy| copy.run(branches[branch]))?.0)
                })?;
                self.merge(cases);
            }
            Action::While { condition, body, .. } => {
                let (outer, mut exits) = (self.path, Vec::new());
                while exits.last().is_none_or(|(stops, _)| *stops != TRUE) {
                    require(exits.len() < MOST_ROUNDS, Condition::OutOfReach)?;
                    let goes_on = self.truth(condition)?;
                    exits.push((not(goes_on), self.on_copy(|_| Ok(()))?.0));
                    self.path = self.terms.all([self.path, goes_on]);
                    if goes_on != FALSE {
                        self.run(*body)?;
                    }
                }
                self.path = outer;
                self.merge(exits);
            }
        }
        Ok(())
    }

    /// The movers of a choice. `values` gives each a move, as terms and when they are within its type.
    pub fn movers(
        &mut self,
        moves: &[Items<Move>],
        mut values: impl FnMut(&mut Self, &[Cell]) -> Checked<(Vec<Id>, Literal)>,
    ) -> Checked<Vec<Mover<'p>>> {
        let (program, mut movers) = (self.program, Vec::<Mover>::new());
        let agents =
            Domain { kind: Kind::Int, low: Some(Word::ONE), high: Some(Word::from_count(program.agents)), perm: 0 };
        let mut add = |evaluator: &mut Self, present, Move { place, agent, condition, .. }: &Move| {
            require(present == TRUE, Condition::OutOfReach)?;
            let (slots, agent) = (evaluator.slots(place)?, evaluator.number(agent)?);
            let mut sound = vec![evaluator.within(&agents, &[agent])?];
            for other in &movers {
                sound.push(not(evaluator.terms.equal(agent, other.agent)));
                for &(here, slot) in &slots {
                    evaluator.terms.spend(other.slots.len())?;
                    let overlapping = other
                        .slots
                        .iter()
                        .filter(|(_, first)| slot < first + other.cells.len() && *first < slot + place.width);
                    sound.extend(overlapping.map(|&(there, _)| not(evaluator.terms.all([here, there]))));
                }
            }
            let sound = evaluator.terms.all(sound);
            evaluator.fault_unless(sound);
            let cells = &program.cells[program.cells.partition_point(|cell| cell.slot < place.slot)..][..place.width];
            let (values, typed) = values(evaluator, cells)?;
            let (_, allowed) = evaluator.on_copy(|copy| {
                copy.store(&slots, &values)?;
                copy.under(typed, |copy| condition.as_ref().map_or(Ok(TRUE), |condition| copy.truth(condition)))
            })?;
            movers.push(Mover {
                agent,
                cells,
                slots,
                values,
                in_menu: evaluator.terms.all([typed, allowed.unwrap_or(FALSE)]),
            });
            Ok(())
        };
        moves.iter().try_for_each(|items| self.for_each(items, &mut add))?;
        Ok(movers)
    }

    pub fn play(&mut self, profile: &[&Mover]) -> Checked<()> {
        profile.iter().try_for_each(|mover| self.store(&mover.slots, &mover.values))
    }
}
