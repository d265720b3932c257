//! What the outcomes at the next cut are worth, after what is earned and discounted on the way.

use super::pieces::Pieces;
use super::task::Task;
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::regions::Region;
use crate::smt::terms::{Formula, Id, Node};
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::evaluator::State;

/// For each outcome cell, what it earns and its factor. It is empty if nothing changes.
#[derive(Clone, Default)]
pub struct Accounts(pub Vec<(Id, Id)>);

impl Task<'_> {
    /// The accounts of a state, which it then no longer holds.
    pub fn take_accounts(&mut self, state: &mut State) -> Accounts {
        let (mut accounts, none) = (Vec::new(), (self.smt.constant(0), self.smt.constant(1)));
        for cell in self.outcome_cells.iter().filter(|_| self.program.has_totals) {
            let account = self.program.account(cell.variable, cell.slot);
            accounts.push((
                state.remove(&account.earned).unwrap_or(none.0),
                state.remove(&account.factor).unwrap_or(none.1),
            ));
        }
        Accounts(if accounts.iter().all(|account| *account == none) { Vec::new() } else { accounts })
    }

    pub fn accounts_of(&mut self, state: &State) -> Accounts {
        if self.program.has_totals { self.take_accounts(&mut state.clone()) } else { Accounts::default() }
    }

    pub(super) fn worth(&mut self, accounts: &Accounts, later: &[Id]) -> Vec<Id> {
        let cell = |(&(earned, factor), &later): (&(Id, Id), &Id)| {
            let discounted = self.smt.split_product(&[factor, later]);
            self.smt.sum(Rational::ZERO, [(earned, Rational::ONE), (discounted, Rational::ONE)])
        };
        accounts.0.iter().zip(later).map(cell).collect()
    }

    /// The outcome at the next cut that is worth so much.
    pub(super) fn later(&mut self, accounts: &Accounts, worth: &[Id]) -> Vec<Id> {
        let cell = |(&(earned, factor), &worth): (&(Id, Id), &Id)| {
            let rest = self.smt.difference(worth, earned);
            match Polynomial::of(&self.smt, rest).divided_by(&Polynomial::of(&self.smt, factor)) {
                Some(quotient) => quotient.term(&mut self.smt),
                None => {
                    let reciprocal = self.smt.split_reciprocal(factor);
                    self.smt.split_product(&[rest, reciprocal])
                }
            }
        };
        accounts.0.iter().zip(worth).map(cell).collect()
    }

    /// A piece in which each cell that it leaves free has the value in `values`.
    pub(super) fn with_free_cells(&mut self, piece: &Region, values: &[Id]) -> Region {
        let cells = piece.1.iter().zip(&self.outcome).zip(values).filter(|((term, cell), _)| term == cell);
        let (free, values): (Vec<_>, Vec<_>) = cells.map(|((&term, _), &value)| (term, value)).unzip();
        let mut substitution = self.smt.substitution(&free, &values);
        self.smt.in_regions(&mut substitution, std::slice::from_ref(piece)).remove(0)
    }

    pub fn worth_of(&mut self, accounts: &Accounts, pieces: Pieces) -> Pieces {
        if accounts.0.is_empty() {
            return pieces;
        }
        let worth = |piece: Region| {
            let outcome = self.outcome.clone();
            if self.free_cells(&piece.1).is_empty() {
                return (piece.0, self.worth(accounts, &piece.1));
            }
            let later = self.later(accounts, &outcome);
            let (guard, terms) = self.with_free_cells(&piece, &later);
            let mut terms = self.worth(accounts, &terms);
            for (at, term) in terms.iter_mut().enumerate() {
                *term = if piece.1[at] == outcome[at] { outcome[at] } else { self.cancelled(*term, accounts) };
            }
            (self.multiplied_out(guard, accounts), terms)
        };
        pieces.into_iter().map(worth).collect()
    }

    /// A polynomial times the power of the factors that leaves none of their reciprocals, and that power.
    fn without_reciprocals(&mut self, mut top: Polynomial, accounts: &Accounts) -> (Polynomial, Polynomial) {
        let mut bottom = Polynomial::constant(1);
        for &(_, factor) in &accounts.0 {
            let (reciprocal, factor) = (self.smt.reciprocal(factor), Polynomial::of(&self.smt, factor));
            if matches!(self.smt.node(reciprocal), Node::Reciprocal(_)) {
                bottom = &bottom * &factor.power(top.degree(reciprocal));
                top = top.at_fraction(reciprocal, &Polynomial::constant(1), &factor);
            }
        }
        (top, bottom)
    }

    fn cancelled(&mut self, term: Id, accounts: &Accounts) -> Id {
        let (top, bottom) = self.without_reciprocals(Polynomial::of(&self.smt, term), accounts);
        top.divided_by(&bottom).map_or(term, |quotient| quotient.term(&mut self.smt))
    }

    /// Factors are positive, so a comparison may be multiplied by them.
    pub(super) fn multiplied_out(&mut self, formula: Formula, accounts: &Accounts) -> Formula {
        let positive = match self.smt.node(formula.node()).clone() {
            _ if !self.smt.is_nonlinear(formula.node()) => return formula,
            Node::All(parts) => {
                let parts: Vec<_> = parts.into_iter().map(|part| self.multiplied_out(part, accounts)).collect();
                self.smt.all(parts)
            }
            Node::Atom(sum) => {
                let (top, _) = self.without_reciprocals(Polynomial::of_sum(&self.smt, &sum), accounts);
                let comparison = top.positive(&mut self.smt, false);
                self.smt.plain(comparison)
            }
            _ => return formula,
        };
        positive.negated_if(formula.is_negated())
    }
}
