//! Solves sparse equations `x[i] = constant + multiples of other x`, exactly.

use mpl_cert_format::number::{Rational, weighted_sum};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Equation {
    pub constant: Rational,
    pub multiples: BTreeMap<usize, Rational>,
}

/// Eliminates the unknowns in their order, so it is cheap if few equations cite later ones. The multiples must be those of
/// play that fades. `spend` hears of each number that is worked out.
pub fn solve<E>(
    mut equations: Vec<Equation>,
    mut spend: impl FnMut(&Rational) -> Result<(), E>,
) -> Result<Vec<Rational>, E> {
    for own in 0..equations.len() {
        let (done, Equation { constant, mut multiples }) = (own, std::mem::take(&mut equations[own]));
        let mut constants = vec![(Rational::ONE, &constant)];
        while let Some(entry) = multiples.first_entry().filter(|entry| *entry.key() < done) {
            let (earlier, multiple) = entry.remove_entry();
            for (&later, other) in &equations[earlier].multiples {
                let sum = multiples.entry(later).or_default();
                *sum += &multiple * other;
                spend(sum)?;
            }
            constants.push((multiple, &equations[earlier].constant));
        }
        let mut constant = weighted_sum(constants.iter().map(|(multiple, constant)| (multiple, *constant)));
        if let Some(returning) = multiples.remove(&own) {
            let leaving = Rational::ONE - returning;
            multiples.values_mut().chain([&mut constant]).for_each(|number| *number /= &leaving);
        }
        spend(&constant)?;
        equations[own] = Equation { constant, multiples };
    }
    let mut values = vec![Rational::ZERO; equations.len()];
    for (own, Equation { constant, multiples }) in equations.into_iter().enumerate().rev() {
        let later = multiples.iter().map(|(&later, multiple)| (multiple, &values[later]));
        values[own] =
            if multiples.is_empty() { constant } else { weighted_sum(later.chain([(&Rational::ONE, &constant)])) };
        spend(&values[own])?;
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gambler_is_ruined_in_proportion() {
        let half = Rational::ONE / Rational::from(2);
        let step = |fortune: usize| Equation {
            constant: if fortune == 3 { half.clone() } else { Rational::ZERO },
            multiples: [fortune.wrapping_sub(1), fortune + 1]
                .into_iter()
                .filter(|&next| next < 4)
                .map(|next| (next, half.clone()))
                .collect(),
        };
        let values = solve::<()>((0..4).map(step).collect(), |_| Ok(())).unwrap();
        assert_eq!(values.iter().map(Rational::to_string).collect::<Vec<_>>(), ["1/5", "2/5", "3/5", "4/5"]);
    }
}
