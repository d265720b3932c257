//! The value of an expression as terms, with when it is defined.

use super::conditions::Branch;
use super::evaluator::{Evaluator, Guarded, State};
use super::terms::{FALSE, Formula, Id, TRUE};
use crate::failure::{Checked, Condition};
use dashu_int::IBig;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Expr, Fold, Index, Items, Node, Slot};

/// One item of a list or of a range.
pub struct Item<'e, T> {
    pub item: &'e T,
    /// That the range reaches it.
    pub present: Formula,
    /// The slot of the binder, and its value for this item.
    binding: Option<(Slot, Id)>,
}

/// A place in an array that some indices may give.
#[derive(Clone, Copy)]
pub struct Offset {
    pub when: Formula,
    pub cells: usize,
}

impl Evaluator<'_> {
    pub fn number(&mut self, state: &State, expr: &Expr) -> Checked<Guarded<Id>> {
        Ok(self.cells(state, expr)?.map(|cells| cells[0]))
    }

    pub fn cells(&mut self, state: &State, expr: &Expr) -> Checked<Guarded<Vec<Id>>> {
        self.terms.meter.spend(expr.width)?;
        self.terms.meter.keep(expr.width / 4)?;
        let number = match &expr.node {
            Node::Load(slot, indices) => {
                return self.pick(state, indices, expr.width, |evaluator, at| evaluator.read(state, slot + at));
            }
            Node::Element(array, indices) => {
                let array = self.cells(state, array)?;
                let part = self.pick(state, indices, expr.width, |_, at| Ok(array.value[at]))?;
                return Ok(Guarded { value: part.value, defined: self.terms.all([array.defined, part.defined])? });
            }
            Node::Array(items) => return self.array(state, items),
            Node::If(arms, otherwise) => return self.conditional(state, arms, otherwise),
            Node::Call(def, arguments) => {
                let passed = self.pass(state, *def, arguments)?;
                let body = self.cells(state, &self.program.defs[*def].body)?;
                return Ok(Guarded { value: body.value, defined: self.terms.all([passed, body.defined])? });
            }
            Node::Number(word) => Guarded::sure(self.word(*word)?),
            Node::Abs(inner) => self.absolute(state, inner)?,
            Node::Root(inner) => self.root(state, inner)?,
            Node::Arithmetic(first, rest) => self.chain(state, first, rest)?,
            Node::Fold(Fold::Sum, items) => self.total(state, items)?,
            Node::Fold(fold @ (Fold::Max | Fold::Min), items) => self.extreme(state, *fold, items)?,
            Node::Not(_) | Node::Compare(..) | Node::Fold(Fold::Forall | Fold::Exists, _) => {
                let truth = self.truth(state, expr)?;
                Guarded { value: self.terms.indicator(truth.value)?, defined: truth.defined }
            }
        };
        Ok(number.map(|number| vec![number]))
    }

    fn absolute(&mut self, state: &State, inner: &Expr) -> Checked<Guarded<Id>> {
        let Guarded { value, defined } = self.number(state, inner)?;
        let non_negative = self.terms.non_negative(self.terms.as_linear(value))?;
        let negated = self.terms.scaled(Rational::NEG_ONE, value)?;
        Ok(Guarded { value: self.terms.select(non_negative, value, negated)?, defined })
    }

    fn root(&mut self, state: &State, inner: &Expr) -> Checked<Guarded<Id>> {
        let Guarded { value, defined } = self.number(state, inner)?;
        let non_negative = self.terms.non_negative(self.terms.as_linear(value))?;
        Ok(Guarded { value: self.terms.root(value)?, defined: self.terms.all([defined, non_negative])? })
    }

    fn chain(&mut self, state: &State, first: &Expr, rest: &[(Operator, Expr)]) -> Checked<Guarded<Id>> {
        let Guarded { mut value, defined } = self.number(state, first)?;
        let mut conditions = vec![defined];
        for (operator, operand) in rest {
            let right = self.number(state, operand)?;
            conditions.push(right.defined);
            if operator.divides() {
                let zero = self.terms.constant(0)?;
                conditions.push(!self.terms.equal(right.value, zero)?);
            }
            value = self.terms.apply(*operator, value, right.value)?;
        }
        Ok(Guarded { value, defined: self.terms.all(conditions)? })
    }

    /// The range of an array is constant, so each item is present.
    fn array(&mut self, state: &State, items: &Items<Expr>) -> Checked<Guarded<Vec<Id>>> {
        let items = self.items(state, items)?;
        let (mut value, mut conditions) = (Vec::new(), vec![items.defined]);
        for item in items.value {
            self.bind(&item);
            let element = self.cells(state, item.item)?;
            value.extend(element.value);
            conditions.push(element.defined);
        }
        Ok(Guarded { value, defined: self.terms.all(conditions)? })
    }

    fn conditional(&mut self, state: &State, arms: &[(Expr, Expr)], otherwise: &Expr) -> Checked<Guarded<Vec<Id>>> {
        let branches = self.branches(state, arms.iter().map(|(condition, _)| condition))?;
        let arm = |branch: &Branch| arms.get(branch.position).map_or(otherwise, |(_, arm)| arm);
        let results = branches.iter().map(|branch| self.cells(state, arm(branch))).collect::<Checked<Vec<_>>>()?;
        let mut value = Vec::new();
        for at in 0..otherwise.width {
            value.push(self.number_taken(&branches, results.iter().map(|result| result.value[at]))?);
        }
        let defined: Vec<_> = results.iter().map(|result| result.defined).collect();
        Ok(Guarded { value, defined: self.surely_taken(&branches, &defined)? })
    }

    /// The numbers of a fold, each with when it is present.
    fn numbers(&mut self, state: &State, items: &Items<Expr>) -> Checked<Guarded<Vec<(Formula, Id)>>> {
        let items = self.items(state, items)?;
        let (mut value, mut conditions) = (Vec::new(), vec![items.defined]);
        for item in items.value {
            self.bind(&item);
            let number = self.number(state, item.item)?;
            value.push((item.present, number.value));
            conditions.push(self.terms.implies(item.present, number.defined)?);
        }
        Ok(Guarded { value, defined: self.terms.all(conditions)? })
    }

    fn total(&mut self, state: &State, items: &Items<Expr>) -> Checked<Guarded<Id>> {
        let (numbers, zero) = (self.numbers(state, items)?, self.terms.constant(0)?);
        let mut summands = Vec::new();
        for (present, number) in numbers.value {
            summands.push((self.terms.select(present, number, zero)?, Rational::ONE));
        }
        Ok(Guarded { value: self.terms.sum(Rational::ZERO, summands)?, defined: numbers.defined })
    }

    fn extreme(&mut self, state: &State, fold: Fold, items: &Items<Expr>) -> Checked<Guarded<Id>> {
        let numbers = self.numbers(state, items)?;
        let (mut best, mut has_best) = (self.terms.constant(0)?, FALSE);
        for (present, number) in numbers.value {
            let better =
                if fold == Fold::Max { self.terms.above(number, best)? } else { self.terms.above(best, number)? };
            let first_or_better = self.terms.implies(has_best, better)?;
            let replaces = self.terms.all([present, first_or_better])?;
            best = self.terms.select(replaces, number, best)?;
            has_best = self.terms.any([has_best, present])?;
        }
        Ok(Guarded { value: best, defined: self.terms.all([numbers.defined, has_best])? })
    }

    /// Gives a `def` its arguments, and returns the condition that they are defined and within their types.
    pub(super) fn pass(&mut self, state: &State, def: usize, arguments: &[Expr]) -> Checked<Formula> {
        // All are worked out before any is stored, because an argument may call the same `def`.
        let arguments = arguments.iter().map(|argument| self.cells(state, argument)).collect::<Checked<Vec<_>>>()?;
        let mut conditions = Vec::new();
        for (argument, (slot, ty)) in arguments.into_iter().zip(&self.program.defs[def].parameters) {
            conditions.extend([argument.defined, self.within(&ty.domain, &argument.value)?]);
            self.locals.extend((*slot..).zip(argument.value));
        }
        self.terms.all(conditions)
    }

    /// The items of a list, or those that the ranges of a binder's two ends leave possible.
    pub(super) fn items<'e, T>(&mut self, state: &State, items: &'e Items<T>) -> Checked<Guarded<Vec<Item<'e, T>>>> {
        let (binder, item) = match items {
            Items::List(list) => {
                self.terms.meter.spend(list.len() / 8)?;
                return Ok(Guarded::sure(
                    list.iter().map(|item| Item { item, present: TRUE, binding: None }).collect(),
                ));
            }
            Items::Each(binder, item) => (binder, &**item),
        };
        let (low, high) = (self.number(state, &binder.low)?, self.number(state, &binder.high)?);
        let (Some(first), Some(last)) = (&self.terms.range(low.value).low, &self.terms.range(high.value).high) else {
            return Err(Condition::OutOfReach.into());
        };
        let (mut next, last, mut value) = (first.ceil(), last.floor(), Vec::new());
        while next <= last {
            let number = self.terms.constant(next.clone())?;
            let between = [self.terms.at_least(number, low.value)?, self.terms.at_least(high.value, number)?];
            value.push(Item { item, present: self.terms.all(between)?, binding: Some((binder.slot, number)) });
            self.terms.meter.keep(3)?;
            next += IBig::ONE;
        }
        Ok(Guarded { value, defined: self.terms.all([low.defined, high.defined])? })
    }

    /// Gives the binder of an item its value.
    pub(super) fn bind<T>(&mut self, item: &Item<T>) {
        self.locals.extend(item.binding);
    }

    /// The places that some indices may give, in ascending order.
    pub(super) fn offsets(&mut self, state: &State, indices: &[Index]) -> Checked<Guarded<Vec<Offset>>> {
        let (mut offsets, mut conditions) = (vec![Offset { when: TRUE, cells: 0 }], Vec::new());
        for Index { value, length, stride } in indices {
            let index = self.number(state, value)?;
            conditions.extend([index.defined, self.is_position(index.value, *length)?]);
            let mut inner = Vec::new();
            for outer in offsets {
                for position in self.possible_positions(index.value, *length) {
                    let constant = self.terms.constant(position)?;
                    let here = self.terms.equal(index.value, constant)?;
                    let when = self.terms.all([outer.when, here])?;
                    inner.push(Offset { when, cells: outer.cells + (position - 1) * stride });
                    self.terms.meter.room_for(2 * inner.len())?;
                }
            }
            offsets = inner;
        }
        Ok(Guarded { value: offsets, defined: self.terms.all(conditions)? })
    }

    /// The numbers among `1..=count` that lie in the range of an integer.
    pub(super) fn possible_positions(&self, term: Id, count: usize) -> std::ops::RangeInclusive<usize> {
        let range = self.terms.range(term);
        let clamped = |end: IBig| usize::try_from(end.clamp(IBig::ZERO, IBig::from(count + 1))).unwrap_or(0);
        let first = range.low.as_ref().map_or(1, |low| clamped(low.ceil()).max(1));
        let last = range.high.as_ref().map_or(count, |high| clamped(high.floor()).min(count));
        first..=last
    }

    /// The `width` cells at some indices of an array whose cells `cell` gives.
    fn pick(
        &mut self,
        state: &State,
        indices: &[Index],
        width: usize,
        cell: impl Fn(&mut Self, usize) -> Checked<Id>,
    ) -> Checked<Guarded<Vec<Id>>> {
        let offsets = self.offsets(state, indices)?;
        let mut value = Vec::new();
        for at in 0..width {
            let case = |offset: &Offset| Ok((offset.when, cell(self, offset.cells + at)?));
            let cases = offsets.value.iter().map(case).collect::<Checked<Vec<_>>>()?;
            self.terms.meter.spend(cases.len())?;
            value.push(self.terms.first_of(&cases)?);
        }
        Ok(Guarded { value, defined: offsets.defined })
    }
}
