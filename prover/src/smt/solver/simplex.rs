//! The simplex method for bounds that come and go, after Dutertre and de Moura, in exact numbers.

use super::sat::Lit;
use crate::tuning;
use dashu_base::Abs;
use mpl_cert_format::number::Rational;

/// A number plus a multiple of an infinitesimal, which makes a strict bound a weak one.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Amount(pub Rational, pub Rational);

impl Amount {
    fn add_multiple(&mut self, factor: &Rational, other: &Amount) {
        for (own, other) in [(&mut self.0, &other.0), (&mut self.1, &other.1)] {
            if !other.is_zero() {
                *own += factor * other;
            }
        }
    }
}

type Sum = Vec<(usize, Rational)>;
/// A bound, with the literal that set it.
type Bound = Option<(Amount, Lit)>;

#[derive(Clone, Default)]
pub struct Column {
    pub value: Amount,
    /// The lower and the upper bound.
    pub bounds: [Bound; 2],
    /// For a basic column, the sum of other columns that it equals, ascending.
    row: Option<Sum>,
    /// The basic columns in whose rows it may stand.
    users: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Simplex {
    pub columns: Vec<Column>,
    replaced: Vec<(usize, bool, Bound)>,
    /// Basic columns that may be outside their bounds.
    suspects: std::collections::BTreeSet<usize>,
    pub work: usize,
}

fn coefficient(row: &Sum, column: usize) -> Option<&Rational> {
    row.binary_search_by_key(&column, |(other, _)| *other).ok().map(|at| &row[at].1)
}

impl Simplex {
    /// A new column, which equals a sum of others if one is given.
    pub fn add_column(&mut self, sum: &[(usize, Rational)]) -> usize {
        let new = self.columns.len();
        self.columns.push(Column { row: (!sum.is_empty()).then(Vec::new), ..Column::default() });
        for (part, multiple) in sum {
            let Column { value, row, .. } = &self.columns[*part];
            let (value, row) = (value.clone(), row.clone().unwrap_or_else(|| vec![(*part, Rational::ONE)]));
            self.columns[new].value.add_multiple(multiple, &value);
            self.add_to_row(new, multiple, &row);
        }
        new
    }

    fn add_to_row(&mut self, basic: usize, factor: &Rational, addend: &Sum) {
        let old = self.columns[basic].row.take().expect("it is basic");
        self.work += 250 * addend.len() + 16 * old.len();
        let (mut sum, mut old) = (Vec::with_capacity(old.len() + addend.len()), old.into_iter().peekable());
        for (column, multiple) in addend {
            sum.extend(std::iter::from_fn(|| old.next_if(|(other, _)| other < column)));
            let mut total = factor * multiple;
            match old.next_if(|(other, _)| other == column) {
                Some((_, own)) => total += own,
                None => self.columns[*column].users.push(basic),
            }
            sum.extend((!total.is_zero()).then_some((*column, total)));
        }
        sum.extend(old);
        self.columns[basic].row = Some(sum);
    }

    /// The rows in which a column stands, with its multiple in each.
    fn uses(&mut self, column: usize) -> Sum {
        let mut users = std::mem::take(&mut self.columns[column].users);
        users.sort_unstable();
        users.dedup();
        let uses: Sum = users
            .into_iter()
            .filter_map(|user| Some((user, coefficient(self.columns[user].row.as_ref()?, column)?.clone())))
            .collect();
        self.columns[column].users = uses.iter().map(|(user, _)| *user).collect();
        self.work += 150 * uses.len();
        uses
    }

    pub fn meets(&self, column: usize, (upper, amount): &(bool, Amount)) -> bool {
        if *upper { self.columns[column].value <= *amount } else { self.columns[column].value >= *amount }
    }

    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn retract(&mut self, mark: usize) {
        for (column, upper, bound) in self.replaced.drain(mark..).rev() {
            self.columns[column].bounds[usize::from(upper)] = bound;
        }
    }

    /// Sets a bound and says whether it is tighter than the last, or returns the literal that it contradicts.
    pub fn bound(&mut self, column: usize, upper: bool, amount: &Amount, literal: Lit) -> Result<bool, Lit> {
        let cuts = |other: &Amount| if upper { amount < other } else { amount > other };
        let own = &mut self.columns[column];
        self.work += 100;
        if let Some((_, other)) = own.bounds[usize::from(!upper)].as_ref().filter(|(opposite, _)| cuts(opposite)) {
            return Err(*other);
        }
        if own.bounds[usize::from(upper)].as_ref().is_some_and(|(old, _)| !cuts(old)) {
            return Ok(false);
        }
        self.replaced.push((column, upper, own.bounds[usize::from(upper)].replace((amount.clone(), literal))));
        match (cuts(&own.value), own.row.is_some()) {
            (true, true) => self.suspects.extend([column]),
            (true, false) => self.shift(column, amount),
            (false, _) => {}
        }
        Ok(true)
    }

    /// Moves a column that is not basic to a value.
    fn shift(&mut self, column: usize, value: &Amount) {
        let mut step = value.clone();
        step.add_multiple(&Rational::NEG_ONE, &std::mem::replace(&mut self.columns[column].value, value.clone()));
        for (user, multiple) in self.uses(column) {
            self.columns[user].value.add_multiple(&multiple, &step);
            self.suspects.insert(user);
        }
    }

    /// Brings every column within its bounds, or returns multiples of bounds that add up to a contradiction.
    pub fn check(&mut self) -> Result<(), Vec<(Rational, Lit)>> {
        let mut pivots = 0;
        while let Some(basic) = self.suspects.pop_first() {
            let Column { value, bounds, row: Some(row), .. } = &self.columns[basic] else { continue };
            let (too_high, (target, broken)) = match bounds {
                [Some(lower), _] if *value < lower.0 => (false, lower),
                [_, Some(upper)] if *value > upper.0 => (true, upper),
                _ => continue,
            };
            let blocker = |(column, multiple): &(usize, Rational)| {
                let Column { value, bounds, .. } = &self.columns[*column];
                let must_rise = (*multiple < Rational::ZERO) == too_high;
                bounds[usize::from(must_rise)]
                    .as_ref()
                    .filter(|(bound, _)| bound == value)
                    .map(|(_, literal)| (multiple.clone().abs(), *literal))
            };
            // Sparse columns first; then Bland's rule, which cannot cycle.
            let cost = |&&(column, _): &&(usize, Rational)| {
                if pivots < tuning::FREE_PIVOTS { self.columns[column].users.len() } else { 0 }
            };
            let Some(&(entering, _)) = row.iter().filter(|entry| blocker(entry).is_none()).min_by_key(cost) else {
                self.suspects.insert(basic);
                return Err(row.iter().filter_map(blocker).chain([(Rational::ONE, *broken)]).collect());
            };
            let target = target.clone();
            self.pivot(basic, entering);
            self.shift(basic, &target);
            pivots += 1;
        }
        Ok(())
    }

    fn pivot(&mut self, leaving: usize, entering: usize) {
        let mut row = self.columns[leaving].row.take().expect("it is basic");
        // Add "0 = row - leaving", scaled so that `entering` cancels, to every row that has `entering`.
        let scale = Rational::NEG_ONE / coefficient(&row, entering).expect("it stands in the row");
        row.insert(row.partition_point(|(column, _)| *column < leaving), (leaving, Rational::NEG_ONE));
        for (user, multiple) in self.uses(entering) {
            self.add_to_row(user, &(multiple * &scale), &row);
        }
        self.columns[entering].row = Some(vec![(entering, Rational::ONE)]);
        self.add_to_row(entering, &scale, &row);
    }

    /// The value of each column, with the infinitesimal small enough for every bound.
    pub fn values(&self) -> Vec<Rational> {
        let mut epsilon = Rational::ONE;
        for Column { value, bounds: [lower, upper], .. } in &self.columns {
            for (low, high) in
                [lower.as_ref().map(|(low, _)| (low, value)), upper.as_ref().map(|(high, _)| (value, high))]
                    .into_iter()
                    .flatten()
            {
                if low.0 < high.0 && low.1 > high.1 {
                    epsilon = epsilon.min((&high.0 - &low.0) / (&low.1 - &high.1));
                }
            }
        }
        self.columns.iter().map(|column| &column.value.0 + &column.value.1 * &epsilon).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smt::dice::Dice;

    /// Each row says `sum <= limit`, or `<` if it is strict.
    #[test]
    fn bounds_get_a_solution_or_multipliers_that_refute_them() {
        let (mut dice, mut answers) = (Dice::default(), [0, 0]);
        let mut small = || Rational::from(dice.below(7) as i64 - 3);
        for _ in 0..500 {
            let (mut simplex, mut rows) = (Simplex::default(), Vec::new());
            (0..3).for_each(|_| _ = simplex.add_column(&[]));
            for literal in 0..6 {
                let sum: Sum = (0..3).map(|column| (column, small() + Rational::from(1) / Rational::from(2))).collect();
                let (limit, is_strict) = (small(), literal % 2 == 0);
                let column = simplex.add_column(&sum);
                simplex.bound(column, true, &Amount(limit.clone(), -Rational::from(is_strict as u8)), literal).unwrap();
                rows.push((sum, limit, is_strict));
            }
            let total = |parts: &mut dyn Iterator<Item = Rational>| parts.fold(Rational::ZERO, |sum, part| sum + part);
            let checked = simplex.check();
            answers[usize::from(checked.is_ok())] += 1;
            let Err(multipliers) = checked else {
                let values = simplex.values();
                for (sum, limit, is_strict) in rows {
                    let value = total(&mut sum.iter().map(|(column, multiple)| multiple * &values[*column]));
                    assert!(value < limit || value == limit && !is_strict);
                }
                continue;
            };
            let used = || multipliers.iter().map(|(multiple, literal)| (multiple, &rows[*literal as usize]));
            assert!(used().all(|(multiple, _)| *multiple > Rational::ZERO));
            assert!((0..3).all(|at| total(&mut used().map(|(multiple, row)| multiple * &row.0[at].1)).is_zero()));
            let limit = total(&mut used().map(|(multiple, row)| multiple * &row.1));
            assert!(limit < Rational::ZERO || limit.is_zero() && used().any(|(_, row)| row.2));
            simplex.retract(0);
            assert!(simplex.check().is_ok());
        }
        assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
    }
}
