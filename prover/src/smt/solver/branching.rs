//! Picks the integer sum to branch on when the simplex has found only a fractional solution.

use super::columns::Sum;
use super::simplex::{Amount, Column, Simplex};
use crate::smt::terms::{Id, Linear};
use crate::tuning;
use mpl_cert_format::number::Rational;
use std::collections::BTreeMap;

fn is_whole(amount: &Amount) -> bool {
    amount.0.is_int() && amount.1.is_zero()
}

/// A solution of the simplex, with what its columns stand for.
pub struct Relaxation<'r> {
    pub sums: &'r [Sum],
    pub simplex: &'r Simplex,
}

impl Relaxation<'_> {
    /// An atom that the present solution lies strictly between the two sides of. `None` if all integers are whole.
    pub(super) fn branch(&self, round: usize) -> Option<Linear> {
        let integers: Vec<_> = (0..self.sums.len())
            .filter(|&column| self.sums[column].integer && self.sums[column].parts.len() == 1)
            .collect();
        let value = |column: usize| &self.simplex.columns[column].value;
        let fractional: Vec<_> = integers.iter().copied().filter(|&column| !is_whole(value(column))).collect();
        let single = *fractional.get(round % fractional.len().max(1))?;
        let sum = (round % 8 != 7).then(|| self.fractional_sum(&integers)).flatten().unwrap_or(vec![(single, 1)]);
        let at = self.evaluate(&sum);
        let ceiling = if at.0.is_int() && at.1 > Rational::ZERO { at.0.floor() + 1 } else { at.0.ceil() };
        let mut parts: Vec<(Id, Rational)> =
            sum.into_iter().map(|(column, multiple)| (self.sums[column].parts[0].0, multiple.into())).collect();
        parts.sort();
        Some(Linear { constant: (-ceiling).into(), parts })
    }

    fn evaluate(&self, sum: &[(usize, i64)]) -> Amount {
        sum.iter().fold(Amount::default(), |total, &(column, multiple)| {
            let (value, multiple) = (&self.simplex.columns[column].value, Rational::from(multiple));
            Amount(total.0 + &value.0 * &multiple, total.1 + &value.1 * multiple)
        })
    }

    /// The multiples of the integers in some sums. A sum with a real serves to cancel that real in the later ones.
    fn integer_rows(&self, columns: impl Iterator<Item = usize>, integers: &[usize]) -> Option<Vec<Vec<i64>>> {
        let position = |part: &Id| integers.iter().position(|&own| self.sums[own].parts[0].0 == *part);
        let (mut rows, mut cancelling) = (Vec::new(), Vec::<(Id, BTreeMap<Id, Rational>)>::new());
        for column in columns {
            let mut sum: BTreeMap<_, _> = self.sums[column].parts.iter().cloned().collect();
            for (real, other) in &cancelling {
                let Some(factor) = sum.get(real).map(|multiple| multiple / &other[real]) else { continue };
                other.iter().for_each(|(part, multiple)| *sum.entry(*part).or_default() -= multiple * &factor);
                sum.retain(|_, multiple| !multiple.is_zero());
            }
            if let Some(&real) = sum.keys().find(|part| position(part).is_none()) {
                cancelling.push((real, sum));
                continue;
            }
            let clear = |scale: Rational, multiple: &Rational| {
                Rational::from((multiple * &scale).denominator().clone()) * scale
            };
            let (scale, mut row) = (sum.values().fold(Rational::ONE, clear), vec![0; integers.len()]);
            for (part, multiple) in &sum {
                row[position(part)?] = i64::try_from((multiple * &scale).numerator()).ok()?;
            }
            rows.push(row);
        }
        Some(rows)
    }

    /// Branching on one variable never ends on `2x = 2y + 1`. So some bounded sums are brought to Hermite form, which
    /// names integer sums that are bounded too. Those with two bounds come first, since branching on them must end
    /// (Bromberger); then those at a bound (Dillig, Dillig and Aiken).
    fn fractional_sum(&self, integers: &[usize]) -> Option<Vec<(usize, i64)>> {
        let urgency = |column: usize| {
            let Column { value, bounds, .. } = &self.simplex.columns[column];
            match bounds {
                [Some((low, _)), Some((high, _))] => Some((false, &high.0 - &low.0, column)),
                _ => bounds
                    .iter()
                    .flatten()
                    .any(|(bound, _)| bound == value)
                    .then(|| (true, -Rational::from(self.sums[column].parts.len()), column)),
            }
        };
        let mut bounded: Vec<_> = (0..self.sums.len()).filter_map(urgency).collect();
        bounded.sort();
        let mut rows = self.integer_rows(bounded.into_iter().map(|(_, _, column)| column), integers)?;
        // The rows are sums of new variables, each of which is the integer sum of old ones that `basis` gives.
        let mut basis: Vec<Vec<i64>> =
            (0..integers.len()).map(|own| (0..integers.len()).map(|other| i64::from(own == other)).collect()).collect();
        let mut free: Vec<usize> = (0..integers.len()).collect();
        for current in 0..rows.len() {
            while let Some(pivot) = free
                .iter()
                .copied()
                .filter(|&at| rows[current][at] != 0)
                .min_by_key(|&at| rows[current][at].unsigned_abs())
            {
                let Some(other) = free.iter().copied().find(|&at| at != pivot && rows[current][at] != 0) else {
                    let sum: Vec<_> = integers
                        .iter()
                        .copied()
                        .zip(basis[pivot].iter().copied())
                        .filter(|&(_, multiple)| multiple != 0)
                        .collect();
                    if !is_whole(&self.evaluate(&sum)) {
                        return sum
                            .iter()
                            .all(|(_, multiple)| multiple.unsigned_abs() <= tuning::LARGEST_MULTIPLE_IN_A_BRANCH)
                            .then_some(sum);
                    }
                    free.retain(|&at| at != pivot);
                    break;
                };
                let times = rows[current][other].checked_div(rows[current][pivot])?;
                for row in &mut rows[current..] {
                    row[other] = row[other].checked_sub(times.checked_mul(row[pivot])?)?;
                }
                let combined = basis[pivot]
                    .iter()
                    .zip(&basis[other])
                    .map(|(own, other)| own.checked_add(times.checked_mul(*other)?));
                basis[pivot] = combined.collect::<Option<_>>()?;
            }
        }
        None
    }
}
