//! Bounds the integers of a search by a linear comparison, as `spent + 2 * x <= budget` bounds `x`.

use super::clues::Clue;
use super::env::{Env, Run};
use super::goals::Sum;
use super::search::Search;
use mpl_cert_format::number::{Operator, Rational};
use mpl_cert_format::program::{Comparison, Kind};
use std::collections::BTreeMap;

/// Reading a sum takes time for each pair of cells, so a search for more cells reads none.
const MOST_UNKNOWN: usize = 64;

#[derive(Default)]
struct Affine {
    constant: Rational,
    /// By the position of the unknown cell.
    multiples: BTreeMap<usize, Rational>,
}

impl Affine {
    fn plus(mut self, factor: &Rational, other: Affine) -> Affine {
        self.constant += factor * other.constant;
        for (position, multiple) in other.multiples {
            *self.multiples.entry(position).or_default() += factor * multiple;
        }
        self.multiples.retain(|_, multiple| !multiple.is_zero());
        self
    }

    fn apply(self, operator: Operator, other: Affine) -> Option<Affine> {
        match operator {
            Operator::Add => Some(self.plus(&Rational::ONE, other)),
            Operator::Subtract => Some(self.plus(&Rational::NEG_ONE, other)),
            _ if self.multiples.is_empty() => Some(Affine::default().plus(&self.constant, other)),
            _ => other.multiples.is_empty().then(|| Affine::default().plus(&other.constant, self)),
        }
    }
}

impl Search<'_> {
    /// Leaves the clues that follow if a difference compares so with zero.
    #[cold]
    pub(super) fn bound_by(&self, env: &mut Env, comparison: Comparison, difference: &Sum) -> Run<()> {
        if self.unknown.len() > MOST_UNKNOWN || self.unknown.iter().all(|cell| cell.domain.high.is_some()) {
            return Ok(());
        }
        let Some(Affine { constant, multiples }) = self.affine(env, difference)? else { return Ok(()) };
        for (&position, multiple) in multiples.iter().filter(|&(&at, _)| self.unknown[at].domain.kind != Kind::Real) {
            for at_most_zero in
                [true, false].into_iter().filter(|&at_most| !if at_most { comparison.greater } else { comparison.less })
            {
                let extreme = |(&other, multiple): (&usize, &Rational)| {
                    let domain = self.unknown[other].domain;
                    let end = if (*multiple > Rational::ZERO) == at_most_zero { domain.low } else { domain.high };
                    end.map(|end| multiple * env.numbers().value(end))
                };
                let mut others = multiples.iter().filter(|&(&other, _)| other != position).map(extreme);
                if let Some(rest) = others.try_fold(constant.clone(), |rest, term| Some(rest + term?)) {
                    let value = env.memory.numbers.intern((-rest / multiple).floor().into())?;
                    env.clues.push(Clue::Bound {
                        position,
                        upper: (*multiple > Rational::ZERO) == at_most_zero,
                        value,
                    });
                }
            }
        }
        env.spend(32 * multiples.len() * self.unknown.len())
    }

    /// `None` if the sum is not linear in the unknown cells.
    fn affine(&self, env: &mut Env, sum: &Sum) -> Run<Option<Affine>> {
        env.spend(16 + self.unknown.len())?;
        let mut total = Some(Affine::default());
        match sum {
            Sum::Leaf(operand) => {
                let word = self.scalar(env, operand)?;
                let Some(slot) = word.unset_slot() else {
                    return Ok(Some(Affine { constant: env.numbers().value(word), ..Affine::default() }));
                };
                self.wait_for(word)?;
                total = self
                    .position(slot)
                    .map(|at| Affine { multiples: [(at, Rational::ONE)].into(), ..Affine::default() });
            }
            Sum::Chain(first, rest) => {
                total = self.affine(env, first)?;
                for (operator, operand) in rest {
                    total =
                        total.zip(self.affine(env, operand)?).and_then(|(left, right)| left.apply(*operator, right));
                    // This holds a long product to the limit on digits.
                    for number in total.iter().flat_map(|total| total.multiples.values().chain([&total.constant])) {
                        env.memory.numbers.intern(number.clone())?;
                    }
                }
            }
            Sum::Total(items) => {
                let visited = items.all(env, |env, item| {
                    total = total.take().zip(self.affine(env, item)?).map(|(sum, item)| sum.plus(&Rational::ONE, item));
                    Ok(true)
                });
                total = self.known(visited)?.and(total);
            }
        }
        Ok(total)
    }
}
