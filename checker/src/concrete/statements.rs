//! Running statements and predicates, and working out who may choose what.

use super::expressions::within_type;
use super::walk::Walk;
use super::{Machine, Query, Tuples};
use crate::failure::{Checked, Condition, Problem, require};
use mpl_cert_format::budget::List;
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Account, Accrual, Action, Cell, Clause, Domain, Expr, Items, Move, Slot};
use mpl_cert_format::strategies::Prescription;

const OUTSIDE_MENU: &str = "a strategy's move outside the menu";

pub struct Mover<'p> {
    /// From 0.
    pub agent: usize,
    pub cells: &'p [Cell],
    pub menu: Tuples,
    /// The place in the menu of the move that an equilibrium must play, if there is one.
    pub prescribed: Option<usize>,
    /// The place in the menu at which to start looking for a deviation that pays.
    pub last_paying: usize,
}

/// What decides a predicate, once its statements have run.
pub enum Reached {
    Post,
    Cut(usize),
}

fn overlap(a: &[Cell], b: &[Cell]) -> bool {
    a[0].slot < b[0].slot + b.len() && b[0].slot < a[0].slot + a.len()
}

impl<'p> Machine<'p> {
    /// Gives each `var` that has a start value that value.
    pub fn start(&mut self) -> Checked<()> {
        for variable in &self.program.variables {
            if let Some(start) = &variable.start {
                self.store(variable.slot, start, &variable.ty.domain)?;
            }
        }
        self.spend(self.program.variables.len())
    }

    #[inline(always)]
    fn store(&mut self, slot: Slot, expr: &Expr, domain: &Domain) -> Checked<()> {
        if expr.width == 1 {
            let word = self.value(expr)?;
            within_type(domain.contains(word, &self.memory.numbers), expr)?;
            return self.set(slot, word);
        }
        let top = self.stack.len();
        self.push_within(expr, domain)?;
        for offset in 0..expr.width {
            self.set(slot + offset, self.stack[top + offset])?;
        }
        self.stack.truncate(top);
        Ok(())
    }

    /// Runs a statement that has no `choose`.
    fn run(&mut self, statement: usize) -> Checked<()> {
        self.count(1);
        match &self.program.statements[statement].action {
            Action::Skip => {}
            // A derivation that would run one has been rejected already.
            Action::Choose(_) => return Err(Condition::WrongRule.into()),
            Action::Assign(place, value) => {
                let slot = place.slot + self.offset(&place.indices)?;
                self.store(slot, value, &self.program.variables[place.variable].ty.domain)?;
            }
            Action::Block(parts) => {
                for &part in parts {
                    self.run(part)?;
                }
            }
            Action::If { conditions, branches } => {
                let branch = self.branch(conditions)?;
                self.run(branches[branch])?;
            }
            Action::While { condition, body, .. } => {
                while self.truth(condition)? {
                    self.spend(1)?;
                    self.run(*body)?;
                }
            }
            Action::Accrue(accrual, clauses) => {
                for items in clauses {
                    let mut items = Walk::new(self, items)?;
                    while let Some(clause) = items.next(self)? {
                        self.accrue(*accrual, clause)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn accrue(&mut self, accrual: Accrual, Clause { place, value }: &Clause) -> Checked<()> {
        let (first, top) = (place.slot + self.offset(&place.indices)?, self.stack.len());
        self.push_within(value, &Domain::REAL)?;
        for cell in 0..place.width {
            let Account { earned, factor } = self.program.account(place.variable, first + cell);
            let (amount, numbers) = (self.stack[top + cell % value.width], &self.memory.numbers);
            let is_factor = numbers.compare(Word::ZERO, amount).is_lt() && numbers.compare(amount, Word::ONE).is_le();
            let scaled = self.apply(Operator::Multiply, self.memory.words[factor], amount)?;
            if accrual == Accrual::Discount {
                require(is_factor, Problem::Fault(value.span, "a factor outside (0, 1]"))?;
                self.set(factor, scaled)?;
            } else {
                let total = self.apply(Operator::Add, self.memory.words[earned], scaled)?;
                self.set(earned, total)?;
            }
        }
        self.stack.truncate(top);
        self.spend(4 * place.width)
    }

    /// The place of the first condition that holds, or else the number of conditions.
    #[inline(always)]
    fn branch(&mut self, conditions: &[Expr]) -> Checked<usize> {
        for (branch, condition) in conditions.iter().enumerate() {
            if self.truth(condition)? {
                return Ok(branch);
            }
        }
        Ok(conditions.len())
    }

    /// Follows a predicate from the present state, which this changes.
    pub fn follow(&mut self, predicates: &[Predicate], mut predicate: usize) -> Checked<Reached> {
        loop {
            self.count(1);
            predicate = match &predicates[predicate] {
                Predicate::Post => return Ok(Reached::Post),
                Predicate::Cut(cut) => return Ok(Reached::Cut(*cut)),
                Predicate::After(statement, next) => {
                    self.run(*statement)?;
                    *next
                }
                Predicate::Split(statement, next) => {
                    next[self.branch(self.program.statements[*statement].action.conditions())?]
                }
            };
        }
    }

    /// Appends the movers of a choice to `movers`, and their menus to `menus`.
    pub fn movers(
        &mut self,
        moves: &[Items<Move>],
        movers: &mut List<Mover<'p>>,
        menus: &mut List<Word>,
    ) -> Checked<()> {
        for items in moves {
            let mut items = Walk::new(self, items)?;
            while let Some(one) = items.next(self)? {
                let mover = self.mover(one, movers, menus)?;
                movers.push(mover)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn mover(&mut self, one: &Move, earlier: &[Mover], menus: &mut List<Word>) -> Checked<Mover<'p>> {
        let (program, Move { place, agent, condition, prescription, .. }) = (self.program, one);
        let fault = |what| Problem::Fault(place.span, what);
        let slot = place.slot + self.offset(&place.indices)?;
        let cells = &program.cells[program.cells.partition_point(|cell| cell.slot < slot)..][..place.width];
        let agent = self.value(agent)?.position(program.agents).ok_or(fault("an unknown agent"))?;
        self.spend(earlier.len())?;
        let named_twice = earlier.iter().any(|other| other.agent == agent || overlap(other.cells, cells));
        require(!named_twice, fault("an agent or a place named twice"))?;

        let mut prescribed = None;
        if let Some(Prescription { value, binds }) = prescription.as_deref() {
            match binds {
                Some(binds) if !self.truth(binds)? => {}
                Some(_) => {
                    let menu = self.only_move(value, condition, cells, menus)?;
                    return Ok(Mover { agent, cells, menu, prescribed: None, last_paying: 0 });
                }
                None => prescribed = Some(self.only_move(value, condition, cells, menus)?),
            }
        }
        let mark = self.mark();
        self.unset_all(cells)?;
        let menu = self.menu(&Query::strict(condition.as_ref().as_slice(), cells), menus)?;
        self.undo(mark);
        require(menu.count > 0, fault("an empty menu"))?;
        let position = |only: Tuples| menu.iter(menus).position(|value| value == only.get(0, menus));
        let prescribed = prescribed.map(|only| position(only).ok_or(fault(OUTSIDE_MENU))).transpose()?;
        Ok(Mover { agent, cells, menu, prescribed, last_paying: 0 })
    }

    /// Appends the move that a strategy prescribes to `menus`. It must meet the menu's condition.
    fn only_move(
        &mut self,
        value: &Expr,
        condition: &Option<Expr>,
        cells: &[Cell],
        menus: &mut List<Word>,
    ) -> Checked<Tuples> {
        let (mark, only) = (self.mark(), Tuples::one_at(menus.len(), cells.len()));
        self.store(cells[0].slot, value, &cells[0].domain)?;
        menus.extend(cells.iter().map(|cell| self.memory.words[cell.slot]))?;
        require(self.all_hold(condition)?, Problem::Fault(value.span, OUTSIDE_MENU))?;
        self.undo(mark);
        Ok(only)
    }
}
