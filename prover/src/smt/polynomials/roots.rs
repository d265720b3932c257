//! Where a polynomial in one variable may change its sign. Floats only suggest points; each is then tested exactly.

use crate::smt::approximate;
use dashu_base::UnsignedAbs;
use mpl_cert_format::number::{Rational, square_root};

/// The coefficients, from the lowest power.
#[derive(Clone)]
pub struct Univariate(pub Vec<Rational>);

impl Univariate {
    pub fn value(&self, at: &Rational) -> Rational {
        self.0.iter().rev().fold(Rational::ZERO, |total, coefficient| total * at + coefficient)
    }

    /// Close fractions for the points at which it changes its sign between two landmarks.
    pub fn irrational_roots(&self) -> Vec<Rational> {
        let mut points = self.landmarks();
        points.sort();
        let slope =
            Univariate(self.0.iter().zip(0..).skip(1).map(|(own, power)| own * Rational::from(power)).collect());
        let changes = points.windows(2).filter(|pair| self.value(&pair[0]) * self.value(&pair[1]) < Rational::ZERO);
        // Newton's method doubles the 30 places that are right already.
        let improved = |root: Rational, _| {
            let rate = Some(slope.value(&root)).filter(|rate| !rate.is_zero())?;
            Some(approximate::rounded(&root - self.value(&root) / rate))
        };
        changes.filter_map(|pair| (0..4).try_fold(pair[0].clone(), improved)).collect()
    }

    /// Points among which are all rational roots that are found, and a point close by on each side of any other root.
    pub fn landmarks(&self) -> Vec<Rational> {
        let length = self.0.iter().rposition(|coefficient| !coefficient.is_zero()).map_or(0, |last| last + 1);
        match &self.0[..length] {
            [] | [_] => return Vec::new(),
            [constant, slope] => return vec![-constant / slope],
            [c, b, a] => {
                let (discriminant, twice) = (b * b - a * c * Rational::from(4), a * Rational::from(2));
                if discriminant < Rational::ZERO {
                    return Vec::new();
                } else if let Some(root) = square_root(&discriminant) {
                    return vec![(-b - &root) / &twice, (root - b) / twice];
                }
            }
            _ => {}
        }
        let approximate: Vec<_> = self.0[..length].iter().map(|coefficient| coefficient.to_f64().value()).collect();
        let mut points = Vec::new();
        for near in turning_points_and_roots(&approximate) {
            let margin = 1e-9 * (1.0 + near.abs());
            if let (Ok(low), Ok(high)) = (Rational::try_from(near - margin), Rational::try_from(near + margin)) {
                let simple = simplest_between(&low, &high);
                points.extend(if self.value(&simple).is_zero() { vec![simple] } else { vec![low, high] });
            }
        }
        points
    }
}

/// Ascending. A polynomial is monotone between two neighbours, so no root is missed.
fn turning_points_and_roots(coefficients: &[f64]) -> Vec<f64> {
    let Some((leading, lower @ [_, ..])) = coefficients.split_last() else { return Vec::new() };
    let value = |at: f64| coefficients.iter().rev().fold(0.0, |total, coefficient| total * at + coefficient);
    let reach = 1.0 + lower.iter().fold(0.0, |most: f64, coefficient| most.max((coefficient / leading).abs()));
    let derivative: Vec<_> = coefficients.iter().enumerate().skip(1).map(|(power, own)| power as f64 * own).collect();
    let mut points = turning_points_and_roots(&derivative);
    let ends: Vec<_> = [-reach].into_iter().chain(points.clone()).chain([reach]).collect();
    for pair in ends.windows(2).filter(|pair| (value(pair[0]) < 0.0) != (value(pair[1]) < 0.0)) {
        let (mut low, mut high) = (pair[0], pair[1]);
        for _ in 0..100 {
            let middle = (low + high) / 2.0;
            *if (value(middle) < 0.0) == (value(low) < 0.0) { &mut low } else { &mut high } = middle;
        }
        points.push(low);
    }
    points.sort_by(f64::total_cmp);
    points
}

/// The library takes zero for positive, and would give it for a stretch that only ends there.
fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    if high.is_zero() {
        -Rational::simplest_in(Rational::ZERO, -low)
    } else {
        Rational::simplest_in(low.clone(), high.clone())
    }
}

/// Some landmarks, and a simple point in each stretch between and beyond them; the simplest first.
pub fn sample_points(mut landmarks: Vec<Rational>) -> Vec<Rational> {
    landmarks.sort();
    landmarks.dedup();
    let mut points = vec![Rational::ZERO];
    points.extend(landmarks.first().map(|first| Rational::from(first.ceil() - 1)));
    points.extend(landmarks.last().map(|last| Rational::from(last.floor() + 1)));
    points.extend(landmarks.windows(2).map(|pair| simplest_between(&pair[0], &pair[1])));
    points.extend(landmarks);
    points.sort_by_cached_key(|point| {
        (point.denominator().clone(), point.numerator().unsigned_abs(), *point < Rational::ZERO)
    });
    points.dedup();
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stretch_between_landmarks_has_a_point() {
        let points = sample_points([-2, -1, 0, 1].map(Rational::from).into());
        for low in (-3..2).map(Rational::from) {
            assert!(points.iter().any(|point| low <= *point && *point < &low + Rational::ONE));
        }
        assert!(points.contains(&"-1/2".parse().unwrap()) && points.contains(&"1/2".parse().unwrap()));
    }
}
