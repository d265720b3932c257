//! Continues a sequence of pieces, one for each value of a counter, as pieces that are polynomial in the counter.

use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::regions::Region;
use crate::smt::terms::{Formula, Id, Node, TRUE, Terms};
use mpl_cert_format::number::Rational;

pub struct Sequence<'s, 'p> {
    pub terms: &'s mut Terms<'p>,
    pub counter: Id,
    /// The counter's values. They are evenly spaced.
    pub counts: Vec<i64>,
}

impl Sequence<'_, '_> {
    /// A guard that does not continue is left out, for the test of the guess to judge.
    pub fn pieces(&mut self, levels: Vec<Vec<Region>>) -> Option<Vec<Region>> {
        self.matched(levels, |sequence, pieces, degree| {
            let cell = |at: usize| {
                let values = pieces.iter().map(|piece| Polynomial::of(sequence.terms, piece.1[at])).collect();
                Some(sequence.polynomial(values, degree)?.term(sequence.terms))
            };
            let outcome = (0..pieces[0].1.len()).map(cell).collect::<Option<_>>()?;
            let guards: Vec<_> = pieces.iter().map(|piece| piece.0).collect();
            Some((sequence.formula(&guards, sequence.counts.len() - 2).unwrap_or(TRUE), outcome))
        })
    }

    /// Lines up the items of each level into sequences that `fit` continues, with the lowest degree that it can.
    fn matched<T: Clone, U>(
        &mut self,
        mut levels: Vec<Vec<T>>,
        mut fit: impl FnMut(&mut Self, &[T], usize) -> Option<U>,
    ) -> Option<Vec<U>> {
        levels.iter().all(|level| level.len() == levels[0].len()).then_some(())?;
        let mut found = Vec::new();
        while let width @ 1.. = levels[0].len() {
            let ways = width.checked_pow(levels.len() as u32 - 1)?;
            let mut tries = (0..levels.len() - 1).flat_map(|degree| (0..ways).map(move |way| (degree, way)));
            let (picks, fitted) = tries.find_map(|(degree, way)| {
                self.terms.add_work(20_000);
                let picks: Vec<_> = (0..levels.len()).map(|level| way / width.pow(level as u32) % width).collect();
                let items: Vec<_> = levels.iter().zip(&picks).map(|(level, &pick)| level[pick].clone()).collect();
                if self.terms.is_spent() { Some(None) } else { Some(Some((picks, fit(self, &items, degree)?))) }
            })??;
            levels.iter_mut().zip(picks).for_each(|(level, pick)| _ = level.remove(pick));
            found.push(fitted);
        }
        Some(found)
    }

    /// Newton's interpolation, if the differences vanish after so many steps.
    fn polynomial(&mut self, mut differences: Vec<Polynomial>, degree: usize) -> Option<Polynomial> {
        let (mut total, mut basis) = (Polynomial::default(), Polynomial::constant(1));
        for step in 0..=degree {
            total = &total + &(&basis * &differences[0]);
            let distance = &Polynomial::of(self.terms, self.counter) - &Polynomial::constant(self.counts[step]);
            basis =
                (&basis * &distance).scaled(&(Rational::ONE / Rational::from(self.counts[step + 1] - self.counts[0])));
            differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
        }
        differences.iter().all(Polynomial::is_zero).then_some(total)
    }

    fn formula(&mut self, formulas: &[Formula], degree: usize) -> Option<Formula> {
        if formulas.iter().all(|&formula| formula == formulas[0]) {
            return Some(formulas[0]);
        }
        if !matches!(self.terms.node(formulas[0].node()), Node::All(_)) {
            return self.comparison(formulas, degree);
        }
        let is_negated = formulas[0].is_negated();
        let parts = formulas.iter().map(|formula| self.terms.conjuncts(&formula.negated_if(is_negated)).to_vec());
        let parts = self.matched(parts.collect(), Self::formula)?;
        Some(self.terms.all(parts).negated_if(is_negated))
    }

    /// An inequality's scale is arbitrary, so each monomial is tried as the one whose multiple stays the same.
    fn comparison(&mut self, formulas: &[Formula], degree: usize) -> Option<Formula> {
        let inequalities: Vec<_> = formulas.iter().map(|&one| self.terms.as_inequality(one)).collect::<Option<_>>()?;
        let strict = inequalities[0].strict;
        inequalities.iter().all(|inequality| inequality.strict == strict).then_some(())?;
        let sides: Vec<_> = inequalities.iter().map(|one| Polynomial::of_sum(self.terms, &one.sum)).collect();
        let fitted = sides[0].0.keys().rev().find_map(|unit| {
            let scaled =
                |side: &Polynomial| side.0.get(unit).map(|multiple| side.scaled(&(multiple.signum() / multiple)));
            self.polynomial(sides.iter().map(scaled).collect::<Option<_>>()?, degree)
        })?;
        Some(fitted.positive(self.terms, strict))
    }
}
