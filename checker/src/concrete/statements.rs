//! Running statements and predicates, and working out who may choose what.

use super::expressions::within_type;
use super::{Machine, Query};
use crate::failure::{Checked, Problem, require};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Action, Cell, Domain, Expr, Items, Move, Slot};

#[derive(Clone)]
pub struct Mover<'p> {
    /// From 0.
    pub agent: usize,
    pub cells: &'p [Cell],
    /// Where its menu starts in the list of all menus, and the number of values in it.
    pub menu: usize,
    pub size: usize,
    /// The value at which to start looking for a deviation that pays.
    pub last_paying: usize,
}

impl<'p> Machine<'p> {
    /// Gives each `var` that has a start value that value.
    pub fn start(&mut self) -> Checked<()> {
        for variable in &self.program.variables {
            variable.start.as_ref().map_or(Ok(()), |start| self.store(variable.slot, start, &variable.ty.domain))?;
        }
        self.spend(self.program.variables.len())
    }

    #[inline]
    fn store(&mut self, slot: Slot, expr: &Expr, domain: &Domain) -> Checked<()> {
        if expr.width == 1 {
            let word = self.value(expr)?;
            self.set(slot, word);
            return within_type(domain.contains(word, &self.memory.numbers), expr);
        }
        let top = self.stack.len();
        self.push_within(expr, domain)?;
        (0..expr.width).for_each(|at| self.set(slot + at, self.stack[top + at]));
        self.stack.truncate(top);
        Ok(())
    }

    /// Runs a statement that has no `choose`.
    fn run(&mut self, statement: usize) -> Checked<()> {
        self.memory.work += 1;
        match &self.program.statements[statement].action {
            Action::Skip | Action::Choose(_) => Ok(()),
            Action::Assign(place, value) => {
                let slot = place.slot + self.offset(&place.indices)?;
                self.store(slot, value, &self.program.variables[place.variable].ty.domain)
            }
            Action::Block(parts) => parts.iter().try_for_each(|&part| self.run(part)),
            Action::If { conditions, branches } => {
                self.branch(conditions).and_then(|branch| self.run(branches[branch]))
            }
            Action::While { condition, body, .. } => {
                while self.truth(condition)? {
                    self.spend(1).and_then(|()| self.run(*body))?;
                }
                Ok(())
            }
        }
    }

    #[inline]
    fn branch(&mut self, conditions: &[Expr]) -> Checked<usize> {
        for (branch, condition) in conditions.iter().enumerate() {
            if self.truth(condition)? {
                return Ok(branch);
            }
        }
        Ok(conditions.len())
    }

    /// Follows a predicate from the present state to the cut that decides it, or to `post` (`None`).
    pub fn follow(&mut self, predicates: &[Predicate], mut predicate: usize) -> Checked<Option<usize>> {
        loop {
            self.memory.work += 1;
            predicate = match &predicates[predicate] {
                Predicate::Post => return Ok(None),
                Predicate::Cut(cut) => return Ok(Some(*cut)),
                Predicate::After(statement, next) => self.run(*statement).map(|()| *next)?,
                Predicate::Split(statement, next) => {
                    next[self.branch(self.program.statements[*statement].action.conditions())?]
                }
            };
        }
    }

    /// A short range is simply tried value by value.
    fn menu(&mut self, condition: Option<&Expr>, cells: &[Cell], menus: &mut Vec<Word>) -> Checked<usize> {
        let (Cell { slot, domain, .. }, first) = (cells[0], menus.len());
        let ends = domain.low.and_then(Word::small).zip(domain.high.and_then(Word::small));
        let Some((low, high)) = ends.filter(|(low, high)| cells.len() == 1 && high - low < 64) else {
            return self.solutions(&Query::exact(condition.as_slice(), cells), menus);
        };
        for value in (low..high + 1).filter_map(Word::from_integer) {
            self.memory.words[slot] = value;
            if self.all_hold(condition)? {
                menus.push(value);
            }
        }
        self.spend(menus.len() - first).map(|()| menus.len() - first)
    }

    /// Lists the movers of a choice, and appends their menus, each ascending, to `menus`.
    pub fn movers(&mut self, moves: &[Items<Move>], movers: &mut Vec<Mover<'p>>, menus: &mut Vec<Word>) -> Checked<()> {
        let program = self.program;
        let mut add = |machine: &mut Self, Move { place, agent, condition }: &Move| {
            let fault = |what| Problem::Fault(place.span, what);
            let slot = place.slot + machine.offset(&place.indices)?;
            let agent = machine.value(agent)?.position(program.agents).ok_or(fault("an unknown agent"))?;
            let cells = &program.cells[program.cells.partition_point(|cell| cell.slot < slot)..][..place.width];
            let apart = |other: &Mover| {
                other.cells[0].slot + other.cells.len() <= slot || slot + cells.len() <= other.cells[0].slot
            };
            machine.spend(movers.len())?;
            let is_new = movers.iter().all(|other| other.agent != agent && apart(other));
            require(is_new, fault("an agent or a place named twice"))?;
            let (mark, menu) = (machine.mark(), menus.len());
            cells.iter().for_each(|cell| machine.set(cell.slot, Word::unset(cell.slot)));
            let size = machine.menu(condition.as_ref(), cells, menus)?;
            machine.undo(mark);
            movers.push(Mover { agent, cells, menu, size, last_paying: 0 });
            require(size > 0, fault("an empty menu")).map(|()| true)
        };
        moves.iter().try_for_each(|items| self.for_each(items, &mut add).map(drop))
    }
}
