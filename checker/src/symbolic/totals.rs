//! What the obligations of a game with totals are built from: accounts, ways and means. `docs/totals.md` defines them.
//!
//! In such a game a certificate names outcomes as they are at the next cut, and the rules work out what those are worth
//! here. So no obligation divides by a factor.

use super::choices::Mover;
use super::evaluator::{Evaluator, State};
use super::rules::{Rules, Scope};
use super::terms::{Formula, Id, TRUE};
use crate::failure::{Checked, Condition, require};
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::formulas::{Leaf, SymbolicProof};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Account, Accrual, Cell, Clause, Items, Move, draw_of};

/// How play may go on: after one profile, or after one value of a draw.
pub struct Way {
    /// That the value is in the menu, and is not an earlier one.
    pub present: Formula,
    /// Its probability, up to a factor that all ways share.
    pub weight: Id,
    pub state: State,
}

impl Evaluator<'_> {
    /// Runs an `earn` or a `discount`, and says when that is no fault.
    pub(super) fn accrue(
        &mut self,
        state: &mut State,
        accrual: Accrual,
        clauses: &[Items<Clause>],
    ) -> Checked<Formula> {
        let (zero, one, mut conditions) = (self.terms.constant(0)?, self.terms.constant(1)?, Vec::new());
        for items in clauses {
            let items = self.items(state, items)?;
            conditions.push(items.defined);
            for item in items.value {
                require(item.present == TRUE, Condition::OutOfReach)?;
                self.bind(&item);
                let Clause { place, value } = item.item;
                let (offsets, amounts) = (self.offsets(state, &place.indices)?, self.cells(state, value)?);
                conditions.extend([offsets.defined, amounts.defined]);
                if accrual == Accrual::Discount {
                    conditions.extend([
                        self.terms.above(amounts.value[0], zero)?,
                        self.terms.at_least(one, amounts.value[0])?,
                    ]);
                } else if self.bounds_earnings {
                    // A bound on their sum would not do: amounts that cancel make a total depend on where it is cut.
                    conditions.push(self.bounded(&amounts.value)?);
                }
                for offset in offsets.value {
                    for (cell, &amount) in (0..place.width).zip(amounts.value.iter().cycle()) {
                        let account = self.program.account(place.variable, place.slot + offset.cells + cell);
                        let (earned, factor) = (self.read(state, account.earned)?, self.read(state, account.factor)?);
                        let scaled = self.terms.product(factor, amount)?;
                        let (slot, old, new) = match accrual {
                            Accrual::Earn => (account.earned, earned, self.total_of([earned, scaled])?),
                            Accrual::Discount => (account.factor, factor, scaled),
                        };
                        state.insert(slot, self.terms.select(offset.when, new, old)?);
                    }
                }
            }
        }
        self.terms.all(conditions)
    }

    pub fn total_of(&mut self, numbers: impl IntoIterator<Item = Id>) -> Checked<Id> {
        self.terms.sum(Rational::ZERO, numbers.into_iter().map(|number| (number, Rational::ONE)))
    }

    /// What an outcome cell has earned in a state, and its factor.
    pub fn account(&mut self, state: &State, cell: &Cell) -> Checked<(Id, Id)> {
        let Account { earned, factor } = self.program.account(cell.variable, cell.slot);
        Ok((self.read(state, earned)?, self.read(state, factor)?))
    }

    fn same(&mut self, left: &[Id], right: &[Id]) -> Checked<Formula> {
        let each = left.iter().zip(right).map(|(&left, &right)| self.terms.equal(left, right));
        let each = each.collect::<Checked<Vec<_>>>()?;
        self.terms.all(each)
    }
}

impl<'p> Rules<'p> {
    /// Checks that a proof has the fields for totals just if its game has them, and reads those that all rules share.
    pub(super) fn take_totals(&mut self, proof: &'p SymbolicProof) -> Checked<()> {
        let has_totals = self.evaluator.program.has_totals;
        let Some(upper) = &proof.upper else { return Ok(()) };
        require(upper.fading.is_some() == (has_totals && self.plan.has_loops), Condition::WrongArity)?;
        (self.reach, self.fading) = (if has_totals { &upper.reach[..] } else { &[] }, upper.fading.as_ref());
        for (reach, cut) in upper.reach.iter().zip(&self.plan.cuts) {
            require(reach.draws.is_empty() == draw_of(cut.moves).is_none(), Condition::WrongArity)?;
            require(reach.rank.is_empty() || self.fading.is_some(), Condition::WrongArity)?;
        }
        for layer in &upper.layers {
            let has_gaps = layer.bounds.iter().any(|bound| !bound.gaps.is_empty());
            require(if layer.shrink.is_some() { self.has_loss() } else { !has_gaps }, Condition::WrongArity)?;
        }
        self.evaluator.bounds_earnings = self.has_loss();
        let sizes = self.fading.map_or(&[][..], |fading| &fading.sizes);
        require(sizes.is_empty() || self.has_loss(), Condition::WrongArity)?;
        for least in self.numbers(sizes, Scope::case())? {
            let size = self.evaluator.leaf(Leaf::Size)?;
            self.sized.push(self.evaluator.terms.at_least(size, least)?);
        }
        Ok(())
    }

    /// Whether play is shown to fade, and not to end.
    pub fn has_loss(&self) -> bool {
        self.fading.is_some_and(|fading| fading.loss.is_some())
    }

    pub fn draw_at(&self, cut: usize) -> Option<&'p Move> {
        draw_of(self.plan.cuts[cut].moves)
    }

    pub fn only_way(&mut self, state: State) -> Checked<Vec<Way>> {
        Ok(vec![Way { present: TRUE, weight: self.evaluator.terms.constant(1)?, state }])
    }

    fn values_drawn(&mut self, cut: usize) -> Checked<Vec<Vec<Id>>> {
        self.reach[cut].draws.iter().map(|value| self.numbers(value, Scope::state(&State::new()))).collect()
    }

    /// The ways from the arbitrary state at a cut: those of its draw, or else that of a profile.
    pub fn ways(&mut self, cut: usize, movers: &[Mover], profile: &[Id]) -> Checked<Vec<Way>> {
        let here = State::new();
        let Some(draw) = self.draw_at(cut) else {
            let played = self.evaluator.play(&here, movers, profile)?;
            return self.only_way(played);
        };
        let (values, mut ways) = (self.values_drawn(cut)?, Vec::new());
        for (position, value) in values.iter().enumerate() {
            let mut conditions = vec![self.evaluator.in_menus(&here, movers, value)?.value];
            for earlier in &values[..position] {
                conditions.push(!self.evaluator.same(earlier, value)?);
            }
            let state = self.evaluator.play(&here, movers, value)?;
            let weight = match draw.probability() {
                Some(probability) => self.evaluator.number(&state, probability)?.value,
                None => self.evaluator.terms.constant(1)?,
            };
            ways.push(Way { present: self.evaluator.terms.all(conditions)?, weight, state });
        }
        Ok(ways)
    }

    /// That a value in the menu is among those of the ways, and that their probabilities are no fault. At a choice, true.
    pub fn is_sound_draw(&mut self, cut: usize, ways: &[Way], drawn: &[Id], in_menu: Formula) -> Checked<Formula> {
        let Some(draw) = self.draw_at(cut) else { return Ok(TRUE) };
        let is_each = self.values_drawn(cut)?.into_iter().map(|value| self.evaluator.same(drawn, &value));
        let is_each = is_each.collect::<Checked<Vec<_>>>()?;
        let is_listed = self.evaluator.terms.any(is_each)?;
        let mut conditions = vec![self.evaluator.terms.implies(in_menu, is_listed)?];
        if let Some(probability) = draw.probability() {
            let (zero, one, mut shares) =
                (self.evaluator.terms.constant(0)?, self.evaluator.terms.constant(1)?, Vec::new());
            for Way { present, weight, state } in ways {
                let defined = self.evaluator.number(state, probability)?.defined;
                let terms = &mut self.evaluator.terms;
                let is_odds = [defined, terms.at_least(*weight, zero)?];
                let is_odds = terms.all(is_odds)?;
                conditions.push(terms.implies(*present, is_odds)?);
                shares.push(terms.select(*present, *weight, zero)?);
            }
            let total = self.evaluator.total_of(shares)?;
            conditions.push(self.evaluator.terms.equal(total, one)?);
        }
        self.evaluator.terms.all(conditions)
    }

    /// That the outcome of `here` is the mean of what the outcomes of the ways' states are worth, where a predicate leads.
    pub fn is_mean(&mut self, here: &State, predicate: usize, ways: &[Way]) -> Checked<Formula> {
        let (zero, outcome) =
            (self.evaluator.terms.constant(0)?, self.evaluator.read_all(here, &self.case.outcome_cells)?);
        let mut excesses = vec![Vec::new(); outcome.len()];
        for Way { present, weight, state } in ways {
            let worth = self.worth(self.evaluator.terms.meter.limits.nesting, predicate, state)?;
            let terms = &mut self.evaluator.terms;
            for ((excess, worth), &own) in excesses.iter_mut().zip(worth).zip(&outcome) {
                let difference = terms.difference(worth, own)?;
                let weighted = terms.product(*weight, difference)?;
                excess.push(terms.select(*present, weighted, zero)?);
            }
        }
        let totals = excesses.into_iter().map(|excess| self.evaluator.total_of(excess)).collect::<Checked<Vec<_>>>()?;
        self.evaluator.same(&totals, &vec![zero; totals.len()])
    }

    /// A state whose outcome is what that of `after` is worth, where a predicate leads. Without totals, that is `after`.
    pub fn as_worth(&mut self, predicate: usize, after: &State) -> Checked<State> {
        if !self.evaluator.program.has_totals {
            return Ok(after.clone());
        }
        let worth = self.worth(self.evaluator.terms.meter.limits.nesting, predicate, after)?;
        self.evaluator.with(&State::new(), &self.case.outcome_cells, &worth)
    }

    fn worth(&mut self, depth: usize, mut predicate: usize, state: &State) -> Checked<Vec<Id>> {
        let mut state = self.evaluator.copy(state)?;
        while let Predicate::After(statement, next) = self.plan.predicates[predicate] {
            self.evaluator.run(&mut state, statement)?;
            predicate = next;
        }
        let mut worth = Vec::new();
        if let Predicate::Split(statement, next) = &self.plan.predicates[predicate] {
            let conditions = self.evaluator.program.statements[*statement].action.conditions();
            let (branches, depth) =
                (self.evaluator.branches(&state, conditions)?, depth.checked_sub(1).ok_or(Limit::Nesting)?);
            let each = branches.iter().map(|branch| self.worth(depth, next[branch.position], &state));
            let each = each.collect::<Checked<Vec<_>>>()?;
            for cell in 0..self.case.outcome_cells.len() {
                worth.push(self.evaluator.number_taken(&branches, each.iter().map(|own| own[cell]))?);
            }
            return Ok(worth);
        }
        for cell in &self.case.outcome_cells {
            let ((earned, factor), later) =
                (self.evaluator.account(&state, cell)?, self.evaluator.read(&state, cell.slot)?);
            let discounted = self.evaluator.terms.product(factor, later)?;
            worth.push(self.evaluator.total_of([earned, discounted])?);
        }
        Ok(worth)
    }
}
