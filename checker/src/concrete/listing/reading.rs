//! Reads a formula while some unknown cells are unset.
//!
//! **Invariant.** A reading *rules out* a completion if its status is [`Status::Fails`], or if the completion disagrees
//! with a cell that it binds or with a note that it makes. No completion that is ruled out makes the formula true. Under
//! [`Mode::Strict`], none makes it a fault either. Each function here keeps this for its own part of the formula.
//!
//! A negation is never worked out. It flips `wanted`, the truth value that a part must have: with `wanted` false, "the
//! formula" means its negation.

use super::notes::{self, Candidates, Cover, Note};
use super::operands::Operand;
use super::{Mode, Query, Reading};
use crate::concrete::Machine;
use crate::concrete::expressions::within_type;
use crate::concrete::walk::{Interval, Walk};
use crate::failure::{Checked, Failure};
use mpl_cert_format::number::Word;
use mpl_cert_format::program::{Comparison, Expr, Fold, Items, Kind, Node};

/// What a formula is at the completions that are not ruled out. A conjunction has the least status of its parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// There are none.
    Fails,
    /// It may be a fault that must be noticed, so nothing after it may rule anything out.
    Unsafe,
    /// It may be true or false.
    Open,
    /// It is true at all of them.
    Holds,
}

impl From<bool> for Status {
    fn from(holds: bool) -> Status {
        if holds { Status::Holds } else { Status::Fails }
    }
}

pub struct Reader<'r, 'p> {
    pub(super) machine: &'r mut Machine<'p>,
    pub(super) query: &'r Query<'r>,
    /// See [`Reading::obstacle`].
    pub(super) obstacle: Option<Box<Failure>>,
}

/// The alternatives so far that do not fail, taken together.
enum Alternatives {
    None,
    Covered(Cover),
    Uncovered,
}

impl<'r, 'p> Reader<'r, 'p> {
    #[inline(always)]
    pub(super) fn read_query(machine: &'r mut Machine<'p>, query: &'r Query) -> Checked<Reading> {
        machine.spend(query.unknown.len() + query.formulas.len())?;
        let mut reader = Reader { machine, query, obstacle: None };
        let mut status = Status::Holds;
        for formula in query.formulas {
            status = status.min(reader.read(formula, true)?);
            if status <= Status::Unsafe {
                break;
            }
        }
        Ok(Reading { status, obstacle: reader.obstacle })
    }

    /// Negations and comparisons are the commonest, so they take no call of their own.
    #[inline(always)]
    fn read(&mut self, formula: &Expr, wanted: bool) -> Checked<Status> {
        let (formula, wanted) = self.machine.without_negations(formula, wanted);
        match &formula.node {
            Node::Compare(comparison, left, right) if left.width == 1 => {
                self.read_comparison(comparison.when(wanted), left, right)
            }
            Node::Fold(fold, items) if (*fold == Fold::Forall) == wanted => self.read_all(items, wanted),
            Node::Fold(_, items) => self.read_any(items, wanted),
            _ => self.read_rare(formula, wanted),
        }
    }

    #[inline(never)]
    fn read_rare(&mut self, formula: &Expr, wanted: bool) -> Checked<Status> {
        match &formula.node {
            Node::Compare(comparison, left, right) => self.read_arrays(comparison.equal == wanted, left, right),
            Node::If(arms, otherwise) => self.read_if(arms, otherwise, wanted),
            Node::Call(def, arguments) => self.read_call(*def, arguments, wanted),
            _ => self.read_truth_value(formula, wanted),
        }
    }

    /// The status of a formula about which nothing can be said.
    fn unreadable(&self) -> Status {
        match self.query.mode {
            Mode::Strict => Status::Unsafe,
            Mode::Lenient => Status::Open,
        }
    }

    /// The status of a formula that is not decided, and can be a fault only through these parts.
    #[inline(never)]
    fn undecided(&mut self, parts: &[&Expr]) -> Checked<Status> {
        if self.query.mode == Mode::Strict && !self.are_safe(parts.iter().copied())? {
            return Ok(Status::Unsafe);
        }
        Ok(Status::Open)
    }

    /// What one conjunct rules out, the conjunction rules out.
    fn read_all(&mut self, items: &Items<Expr>, wanted: bool) -> Checked<Status> {
        let Some(mut items) = self.evaluate(|machine| Walk::new(machine, items))? else { return Ok(self.unreadable()) };
        let mut status = Status::Holds;
        while let Some(item) = items.next(self.machine)? {
            status = status.min(self.read(item, wanted)?);
            if status <= Status::Unsafe {
                break;
            }
        }
        Ok(status)
    }

    /// A disjunction rules out only what all its alternatives do.
    fn read_any(&mut self, items: &Items<Expr>, wanted: bool) -> Checked<Status> {
        let Some(mut items) = self.evaluate(|machine| Walk::new(machine, items))? else { return Ok(self.unreadable()) };
        let (mut status, mut alternatives) = (Status::Fails, Alternatives::None);
        while let Some(item) = items.next(self.machine)? {
            if status == Status::Fails && items.is_over(self.machine) {
                // It is the only way left, so what it forces is forced.
                return self.read(item, wanted);
            }
            match self.suppose(item, wanted, &mut alternatives)? {
                Status::Fails => {}
                // No later alternative is ever evaluated, but an earlier one may hide a fault.
                Status::Holds if status == self.unreadable() => return Ok(status),
                Status::Holds => return Ok(Status::Holds),
                own if status == Status::Fails => status = own,
                own => status = status.min(own),
            }
        }
        self.note_cover(alternatives)?;
        Ok(status)
    }

    /// Each arm that may be taken is an alternative.
    fn read_if(&mut self, arms: &[(Expr, Expr)], otherwise: &Expr, wanted: bool) -> Checked<Status> {
        let (mut is_decided, mut alternatives, mut last_arm) = (true, Alternatives::None, otherwise);
        for (condition, arm) in arms {
            match self.evaluate(|machine| machine.truth(condition))? {
                Some(false) => {}
                Some(true) => {
                    last_arm = arm;
                    break;
                }
                None if self.query.mode == Mode::Strict => return Ok(Status::Unsafe),
                None => {
                    is_decided = false;
                    self.suppose(arm, wanted, &mut alternatives)?;
                }
            }
        }
        if is_decided {
            return self.read(last_arm, wanted);
        }
        self.suppose(last_arm, wanted, &mut alternatives)?;
        let status = if matches!(alternatives, Alternatives::None) { Status::Fails } else { Status::Open };
        self.note_cover(alternatives)?;
        Ok(status)
    }

    /// Reads one alternative, adds it to the others, and takes back its bindings and notes.
    #[inline(always)]
    fn suppose(&mut self, formula: &Expr, wanted: bool, alternatives: &mut Alternatives) -> Checked<Status> {
        let (mark, first_note) = (self.machine.mark(), self.machine.notes.len());
        let mut status = self.read(formula, wanted)?;
        if self.machine.notes.len() == first_note {
            if status != Status::Fails {
                *alternatives = Alternatives::Uncovered;
            }
            return Ok(status);
        }
        self.machine.undo(mark);
        if status != Status::Fails {
            self.add_cover(first_note, alternatives)?;
            // It rules some completions out, so it does not hold at all of them.
            status = status.min(Status::Open);
        }
        self.machine.notes.truncate(first_note);
        Ok(status)
    }

    /// Adds the alternative whose notes start at `first_note`.
    #[inline(never)]
    fn add_cover(&mut self, first_note: usize, alternatives: &mut Alternatives) -> Checked<()> {
        let own = notes::best_cover(self.machine, self.query, self.query.unknown, first_note)?;
        match (&mut *alternatives, own) {
            (Alternatives::None, Some(own)) => *alternatives = Alternatives::Covered(own),
            (Alternatives::Covered(all), Some(own)) => all.extend(own.iter().copied())?,
            (Alternatives::Uncovered, _) | (_, None) => *alternatives = Alternatives::Uncovered,
        }
        Ok(())
    }

    #[inline(always)]
    fn note_cover(&mut self, alternatives: Alternatives) -> Checked<()> {
        match alternatives {
            Alternatives::Covered(cover) => notes::note_cover(self.machine, cover),
            Alternatives::None | Alternatives::Uncovered => Ok(()),
        }
    }

    /// The body is read with the arguments as far as they are known. One outside its type would be a fault.
    fn read_call(&mut self, def: usize, arguments: &[Expr], wanted: bool) -> Checked<Status> {
        let (definition, top) = (&self.machine.defs[def], self.machine.stack.len());
        let mut all_fit = true;
        for (argument, (_, ty)) in arguments.iter().zip(&definition.parameters) {
            let first = self.machine.stack.len();
            self.push_cells(argument)?;
            let words = &self.machine.stack[first..];
            if !words.iter().all(|word| word.is_set()) {
                all_fit = false;
            } else if let Err(fault) = within_type(ty.domain.admits(words, &self.machine.memory.numbers), argument) {
                all_fit = false;
                self.obstacle.get_or_insert(fault);
            }
        }
        if !all_fit && self.query.mode == Mode::Strict {
            self.machine.stack.truncate(top);
            return Ok(Status::Unsafe);
        }
        self.machine.pop_arguments(def)?;
        let status = self.read(&definition.body, wanted)?;
        Ok(if all_fit { status } else { status.min(Status::Open) })
    }

    fn read_truth_value(&mut self, formula: &Expr, wanted: bool) -> Checked<Status> {
        match self.operand(formula)? {
            Operand::Known(word) => Ok(Status::from(word == Word::from_truth(wanted))),
            Operand::Unknown(position) => self.force(position, Word::from_truth(wanted)),
            Operand::Other => self.undecided(&[formula]),
        }
    }

    #[inline(always)]
    fn read_comparison(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Checked<Status> {
        match (self.operand(left)?, self.operand(right)?) {
            (Operand::Known(left), Operand::Known(right)) => {
                Ok(Status::from(comparison.holds(self.machine.memory.numbers.compare(left, right))))
            }
            (Operand::Unknown(position), Operand::Known(value)) => self.compare_cell(position, comparison, value),
            (Operand::Known(value), Operand::Unknown(position)) => {
                let mirrored = Comparison { less: comparison.greater, greater: comparison.less, ..comparison };
                self.compare_cell(position, mirrored, value)
            }
            _ => match self.read_linear(comparison, left, right)? {
                Some(status) => Ok(status),
                None => self.undecided(&[left, right]),
            },
        }
    }

    /// The unknown cell is on the left of the comparison.
    #[inline(always)]
    fn compare_cell(&mut self, position: usize, comparison: Comparison, value: Word) -> Checked<Status> {
        if !comparison.less && !comparison.greater {
            return self.force(position, value);
        }
        if comparison.less != comparison.greater {
            self.note_end(position, comparison.less, value)?;
        }
        Ok(Status::Open)
    }

    /// Notes that an unknown cell is at most `end`, or at least. Only integers are ever tried one by one.
    #[inline(never)]
    pub(super) fn note_end(&mut self, position: usize, at_most: bool, end: Word) -> Checked<()> {
        if self.query.unknown[position].domain.kind == Kind::Real {
            return Ok(());
        }
        let end = self.machine.memory.numbers.floor(end)?;
        let note = if at_most { Note::AtMost { position, end } } else { Note::AtLeast { position, end } };
        Ok(self.machine.notes.push(note)?)
    }

    /// Binds an unknown cell that must have this value.
    #[inline(always)]
    fn force(&mut self, position: usize, value: Word) -> Checked<Status> {
        if !self.machine.bind(&self.query.unknown[position], value)? {
            return Ok(Status::Fails);
        }
        self.machine.notes.push(Note::Bound(Candidates { position, values: Interval { low: value, high: value } }))?;
        Ok(Status::Holds)
    }

    /// Arrays are equal if all pairs of cells are, and differ if any pair does.
    fn read_arrays(&mut self, must_be_equal: bool, left: &Expr, right: &Expr) -> Checked<Status> {
        let top = self.machine.stack.len();
        self.push_cells(left)?;
        self.push_cells(right)?;
        let status = if !self.are_worked_out(top) && self.query.mode == Mode::Strict {
            Status::Unsafe
        } else if must_be_equal {
            self.read_equal_cells(top, left.width)?
        } else {
            self.read_different_cells(top, left.width)
        };
        self.machine.stack.truncate(top);
        Ok(status)
    }

    fn read_equal_cells(&mut self, first: usize, width: usize) -> Checked<Status> {
        let mut status = Status::Holds;
        for at in first..first + width {
            status = status.min(match (self.pushed(at), self.pushed(at + width)) {
                (Operand::Known(left), Operand::Known(right)) => Status::from(left == right),
                (Operand::Unknown(position), Operand::Known(value))
                | (Operand::Known(value), Operand::Unknown(position)) => self.force(position, value)?,
                _ => Status::Open,
            });
        }
        Ok(status)
    }

    fn read_different_cells(&mut self, first: usize, width: usize) -> Status {
        let mut status = Status::Fails;
        for at in first..first + width {
            status = status.max(match (self.pushed(at), self.pushed(at + width)) {
                (Operand::Known(left), Operand::Known(right)) => Status::from(left != right),
                _ => Status::Open,
            });
        }
        status
    }
}
