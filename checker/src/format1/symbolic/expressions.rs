//! The value of an expression as a term, with the conditions under which working it out is a fault.

use super::terms::{FALSE, Id, Range, TRUE, Terms, not};
use crate::failure::{Checked, Condition, require};
use crate::format1::evidence::Literal;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Cell, Domain, Expr, Fold, Index, Items, Kind, Node, Order, Program, Slot};

/// The terms in the cells of variables, by slot.
pub type State = std::collections::BTreeMap<Slot, Id>;

pub struct Evaluator<'p> {
    pub program: &'p Program,
    pub terms: Terms,
    pub state: State,
    locals: State,
    /// When the present expression or statement is reached.
    pub path: Literal,
    /// Each makes some play or formula a fault.
    pub faults: Vec<Literal>,
}

impl<'p> Evaluator<'p> {
    pub fn new(program: &'p Program, work: usize) -> Self {
        let terms = Terms::new(program.memory.numbers.limits, work);
        Evaluator { program, terms, state: State::new(), locals: State::new(), path: TRUE, faults: Vec::new() }
    }

    fn word(&mut self, word: Word) -> Id {
        self.terms.constant(self.program.memory.numbers.value(word))
    }

    /// New variables for arbitrary values of whole variables or places, and what else their types say of them.
    pub fn fresh(&mut self, cells: &[Cell]) -> Checked<(Vec<Id>, Literal)> {
        let end = |end: Option<Word>| end.map(|word| self.program.memory.numbers.value(word));
        let range = |cell: &Cell| Range {
            integer: cell.domain.kind != Kind::Real,
            low: end(cell.domain.low),
            high: end(cell.domain.high),
        };
        let values = cells.iter().map(|cell| self.terms.spend(1).map(|()| self.terms.variable(range(cell))));
        let values = values.collect::<Checked<Vec<_>>>()?;
        let typed = self.typed(cells, &values)?;
        Ok((values, typed))
    }

    /// That terms for the cells of whole variables or places are within their types.
    pub fn typed(&mut self, cells: &[Cell], mut values: &[Id]) -> Checked<Literal> {
        let mut conditions = Vec::new();
        for variable in cells.chunk_by(|a, b| a.variable == b.variable) {
            let own = values.split_off(..variable.len()).ok_or(Condition::WrongArity)?;
            conditions.push(self.within(&variable[0].domain, own)?);
        }
        Ok(self.terms.all(conditions))
    }

    pub(super) fn within(&mut self, domain: &Domain, values: &[Id]) -> Checked<Literal> {
        let (low, high) = (domain.low.map(|word| self.word(word)), domain.high.map(|word| self.word(word)));
        let mut conditions = Vec::new();
        for (position, &value) in values.iter().enumerate() {
            self.terms.spend(1)?;
            require(domain.kind == Kind::Real || self.terms.ranges[value as usize].integer, Condition::NotAnInteger)?;
            conditions.extend(low.map(|low| self.terms.at_least(value, low)));
            conditions.extend(high.map(|high| self.terms.at_least(high, value)));
            let earlier = &values[position - position.checked_rem(domain.perm).unwrap_or(0)..position];
            conditions.extend(earlier.iter().map(|&other| not(self.terms.equal(value, other))));
        }
        Ok(self.terms.all(conditions))
    }

    pub fn write(&mut self, cells: &[Cell], values: &[Id]) {
        self.state.extend(cells.iter().map(|cell| cell.slot).zip(values.iter().copied()));
    }

    pub(super) fn fault_unless(&mut self, condition: Literal) {
        self.faults.push(self.terms.all([self.path, not(condition)]));
    }

    /// Works something out where `condition` holds; `None` if that is plainly nowhere.
    pub fn under<T>(
        &mut self,
        condition: Literal,
        work_out: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<Option<T>> {
        let outer = self.path;
        self.path = self.terms.all([outer, condition]);
        let result = (condition != FALSE).then(|| work_out(self)).transpose();
        self.path = outer;
        result
    }

    pub fn truth(&mut self, expr: &Expr) -> Checked<Literal> {
        self.terms.spend(1)?;
        match &expr.node {
            Node::Not(inner) => self.truth(inner).map(not),
            Node::Compare(comparison, left, right) => {
                let (left, right) = (self.cells(left)?, self.cells(right)?);
                let mut allowed = Vec::new();
                // `==`, `<=` and `>=` directly; the others as their negations.
                let weak = comparison.when(comparison.equal);
                for (left, right) in left.into_iter().zip(right) {
                    allowed.extend((!weak.less).then(|| self.terms.at_least(left, right)));
                    allowed.extend((!weak.greater).then(|| self.terms.at_least(right, left)));
                }
                Ok(self.terms.all(allowed) ^ Literal::from(!comparison.equal))
            }
            Node::Fold(fold @ (Fold::Forall | Fold::Exists), items) => {
                let (negate, mut goes_on) = (Literal::from(*fold == Fold::Exists), TRUE);
                self.for_each(items, |evaluator, present, item| {
                    let reached = evaluator.terms.all([goes_on, present]);
                    let truth = evaluator.under(reached, |evaluator| evaluator.truth(item))?.unwrap_or(TRUE);
                    let passes = evaluator.terms.any([not(present), truth ^ negate]);
                    goes_on = evaluator.terms.all([goes_on, passes]);
                    Ok(())
                })?;
                Ok(goes_on ^ negate)
            }
            Node::If(arms, otherwise) => {
                let cases = self.arms(arms, otherwise, Self::truth)?;
                let cases: Vec<_> = cases.into_iter().map(|(taken, truth)| self.terms.all([taken, truth])).collect();
                Ok(self.terms.any(cases))
            }
            _ => self.number(expr).map(|term| self.terms.truth(term)),
        }
    }

    pub fn number(&mut self, expr: &Expr) -> Checked<Id> {
        Ok(self.cells(expr)?[0])
    }

    pub fn cells(&mut self, expr: &Expr) -> Checked<Vec<Id>> {
        self.terms.spend(expr.width)?;
        let term = match &expr.node {
            Node::Root(_) => return Err(Condition::OutOfReach.into()),
            Node::Number(word) => self.word(*word),
            Node::Load(slot, indices) => {
                return self.pick(indices, expr.width, |evaluator, at| evaluator.read(slot + at));
            }
            Node::Element(array, indices) => {
                return self.cells(array).and_then(|cells| self.pick(indices, expr.width, |_, at| cells[at]));
            }
            Node::Array(items) => {
                let mut cells = Vec::new();
                return self
                    .for_each(items, |evaluator, _, item| evaluator.cells(item).map(|item| cells.extend(item)))
                    .map(|()| cells);
            }
            Node::If(arms, otherwise) => {
                return self.arms(arms, otherwise, Self::cells).map(|cases| self.first_of(&cases, expr.width));
            }
            Node::Call(def, arguments) => return self.call(*def, arguments),
            Node::Abs(inner) => {
                let (value, zero) = (self.number(inner)?, self.terms.constant(0));
                let (positive, negated) =
                    (self.terms.at_least(value, zero), self.terms.apply(Operator::Subtract, zero, value));
                self.terms.select(positive, value, negated)
            }
            Node::Arithmetic(first, rest) => {
                rest.iter().try_fold(self.number(first)?, |left, (operator, operand)| {
                    let (right, zero) = (self.number(operand)?, self.terms.constant(0));
                    let defined = if operator.divides() { not(self.terms.equal(right, zero)) } else { TRUE };
                    self.fault_unless(defined);
                    Checked::Ok(self.terms.apply(*operator, left, right))
                })?
            }
            Node::Fold(fold @ (Fold::Sum | Fold::Max | Fold::Min), items) => self.fold(*fold, items)?,
            Node::Not(_) | Node::Compare(..) | Node::Fold(..) => {
                self.truth(expr).map(|truth| self.terms.indicator(truth))?
            }
        };
        Ok(vec![term])
    }

    pub(super) fn read(&mut self, slot: Slot) -> Id {
        let stored = self.state.get(&slot).or(self.locals.get(&slot)).copied();
        stored.unwrap_or_else(|| self.word(self.program.memory.words[slot]))
    }

    fn fold(&mut self, fold: Fold, items: &Items<Expr>) -> Checked<Id> {
        let zero = self.terms.constant(0);
        let (mut result, mut any) = (zero, FALSE);
        self.for_each(items, |evaluator, present, item| {
            let value = evaluator.under(present, |evaluator| evaluator.number(item))?.unwrap_or(zero);
            let terms = &mut evaluator.terms;
            result = if fold == Fold::Sum {
                let value = terms.select(present, value, zero);
                terms.apply(Operator::Add, result, value)
            } else {
                let stays =
                    if fold == Fold::Max { terms.at_least(result, value) } else { terms.at_least(value, result) };
                let stays = terms.all([any, stays]);
                let stays = terms.any([stays, not(present)]);
                terms.select(stays, result, value)
            };
            any = terms.any([any, present]);
            Ok(())
        })?;
        self.fault_unless(if fold == Fold::Sum { TRUE } else { any });
        Ok(result)
    }

    fn call(&mut self, def: usize, arguments: &[Expr]) -> Checked<Vec<Id>> {
        let def = &self.program.defs[def];
        let arguments = arguments.iter().map(|argument| self.cells(argument)).collect::<Checked<Vec<_>>>()?;
        for (values, (slot, ty)) in arguments.into_iter().zip(&def.parameters) {
            self.within(&ty.domain, &values).map(|typed| self.fault_unless(typed))?;
            self.locals.extend((*slot..).zip(values));
        }
        self.cells(&def.body)
    }

    fn arms<T>(
        &mut self,
        arms: &[(Expr, Expr)],
        otherwise: &Expr,
        value: fn(&mut Self, &Expr) -> Checked<T>,
    ) -> Checked<Vec<(Literal, T)>> {
        let arm = |position: usize| arms.get(position).map_or(otherwise, |(_, arm)| arm);
        self.split(arms.iter().map(|(condition, _)| condition), |evaluator, position| value(evaluator, arm(position)))
    }

    /// Visits each branch of a chain of conditions that may be taken. Each result comes with when it is taken.
    pub fn split<'e, T>(
        &mut self,
        conditions: impl IntoIterator<Item = &'e Expr>,
        mut visit: impl FnMut(&mut Self, usize) -> Checked<T>,
    ) -> Checked<Vec<(Literal, T)>> {
        let (mut cases, mut reached) = (Vec::new(), TRUE);
        for (position, condition) in conditions.into_iter().map(Some).chain([None]).enumerate() {
            let holds = |evaluator: &mut Self| condition.map_or(Ok(TRUE), |condition| evaluator.truth(condition));
            let Some(holds) = self.under(reached, holds)? else { break };
            let taken = self.terms.all([reached, holds]);
            cases.extend(self.under(taken, |evaluator| visit(evaluator, position))?.map(|result| (taken, result)));
            reached = self.terms.all([reached, not(holds)]);
        }
        Ok(cases)
    }

    fn first_of(&mut self, cases: &[(Literal, Vec<Id>)], width: usize) -> Vec<Id> {
        (0..width)
            .map(|at| self.terms.first_of(cases.iter().map(|(taken, cells)| (*taken, cells[at])).collect()))
            .collect()
    }

    /// The offsets that some indices may give, each with when it does.
    pub(super) fn offsets(&mut self, indices: &[Index]) -> Checked<Vec<(Literal, usize)>> {
        let mut offsets = vec![(TRUE, 0)];
        for Index { value, length, stride } in indices {
            let index = self.number(value)?;
            let values = self.terms.values(index, usize::MAX).unwrap_or(1..=i64::MAX);
            let domain =
                Domain { kind: Kind::Int, low: Some(Word::ONE), high: Some(Word::from_count(*length)), perm: 0 };
            self.within(&domain, &[index]).map(|in_range| self.fault_unless(in_range))?;
            let outer = std::mem::take(&mut offsets);
            for position in *values.start().max(&1)..=*values.end().min(&(*length as i64)) {
                self.terms.spend(outer.len())?;
                let constant = self.terms.constant(position);
                let here = self.terms.equal(index, constant);
                offsets.extend(
                    outer
                        .iter()
                        .map(|&(taken, at)| (self.terms.all([taken, here]), at + (position as usize - 1) * stride)),
                );
            }
        }
        Ok(offsets)
    }

    fn pick(&mut self, indices: &[Index], width: usize, cell: impl Fn(&mut Self, usize) -> Id) -> Checked<Vec<Id>> {
        let mut cases = Vec::new();
        for (taken, offset) in self.offsets(indices)? {
            self.terms.spend(width)?;
            cases.push((taken, (offset..offset + width).map(|at| cell(self, at)).collect()));
        }
        Ok(self.first_of(&cases, width))
    }

    /// Visits each item that may be present, with when it is.
    pub(super) fn for_each<T>(
        &mut self,
        items: &Items<T>,
        mut visit: impl FnMut(&mut Self, Literal, &T) -> Checked<()>,
    ) -> Checked<()> {
        let (binder, item) = match items {
            Items::List(list) => return list.iter().try_for_each(|item| visit(self, TRUE, item)),
            Items::Each(binder, item) => (binder, item),
        };
        let (low, high) = (self.number(&binder.low)?, self.number(&binder.high)?);
        self.terms.spend(0)?;
        let (first, last) =
            (self.terms.ranges[low as usize].low.as_ref(), self.terms.ranges[high as usize].high.as_ref());
        let (mut value, last) =
            first.zip(last).map(|(first, last)| (first.ceil(), last.floor())).ok_or(Condition::OutOfReach)?;
        while value <= last {
            self.terms.spend(1)?;
            let constant = self.terms.constant(value.clone());
            let between = [self.terms.at_least(constant, low), self.terms.at_least(high, constant)];
            let present = self.terms.all(between);
            self.locals.insert(binder.slot, constant);
            visit(self, present, item)?;
            value += 1;
        }
        Ok(())
    }

    /// That `agent`, from 1, likes outcome `a` at least as much as outcome `b`. This overwrites the outcome.
    pub fn prefers(&mut self, agent: Id, outcome_cells: &[Cell], a: &[Id], b: &[Id]) -> Checked<Literal> {
        let mut cases = Vec::new();
        for (position, preference) in self.program.preferences.iter().enumerate() {
            let number = self.terms.constant(position + 1);
            let it_is = self.terms.equal(agent, number);
            let holds = self.under(it_is, |evaluator| {
                let mut keys = |outcome| {
                    evaluator.write(outcome_cells, outcome);
                    preference.keys.iter().map(|key| evaluator.number(key)).collect::<Checked<Vec<_>>>()
                };
                let (a, b) = (keys(a)?, keys(b)?);
                Ok(compare(&mut evaluator.terms, &preference.order, &a, &b)[0])
            })?;
            cases.push(self.terms.all([it_is, holds.unwrap_or(FALSE)]));
        }
        Ok(self.terms.any(cases))
    }
}

/// That keys `a` are at least as good as keys `b`, and the converse.
fn compare(terms: &mut Terms, order: &Order, a: &[Id], b: &[Id]) -> [Literal; 2] {
    match order {
        Order::Key(key) => [terms.at_least(a[*key], b[*key]), terms.at_least(b[*key], a[*key])],
        Order::Lex(parts) | Order::All(parts) => parts.iter().rev().fold([TRUE; 2], |rest, part| {
            let ways = compare(terms, part, a, b);
            [0, 1].map(|way| {
                let strictly = if matches!(order, Order::Lex(_)) { not(ways[1 - way]) } else { FALSE };
                let rest = terms.any([strictly, rest[way]]);
                terms.all([ways[way], rest])
            })
        }),
    }
}
