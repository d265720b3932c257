//! Finds a few linear functions of which one passes through each point. Floats suffice, as this only guesses.

use crate::smt::dice::Dice;
use crate::smt::terms::{Id, Terms};
use crate::tuning;
use mpl_cert_format::number::Rational;

pub const TOLERANCE: f64 = 1e-6;

#[derive(Clone, PartialEq)]
pub struct Line {
    constant: f64,
    slopes: Vec<f64>,
}

fn as_fraction(value: f64) -> Option<(i64, i64)> {
    let scaled = |denominator: i64| value * denominator as f64;
    (1..=tuning::LARGEST_DENOMINATOR)
        .find(|&denominator| (scaled(denominator) - scaled(denominator).round()).abs() < TOLERANCE)
        .map(|denominator| (scaled(denominator).round() as i64, denominator))
}

impl Line {
    pub fn of(features: usize, slopes: &[(usize, f64)]) -> Line {
        let mut line = Line { constant: 0.0, slopes: vec![0.0; features] };
        slopes.iter().for_each(|&(feature, slope)| line.slopes[feature] = slope);
        line
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant + self.slopes.iter().zip(point).map(|(slope, value)| slope * value).sum::<f64>()
    }

    pub fn minus(&self, other: &Line) -> Line {
        Line {
            constant: self.constant - other.constant,
            slopes: self.slopes.iter().zip(&other.slopes).map(|(a, b)| a - b).collect(),
        }
    }

    pub fn is_integer(&self, integers: &[bool]) -> bool {
        self.constant.fract() == 0.0
            && self
                .slopes
                .iter()
                .zip(integers)
                .all(|(slope, &integer)| *slope == 0.0 || integer && slope.fract() == 0.0)
    }

    pub fn term(&self, features: &[Id], terms: &mut Terms) -> Id {
        const FINE: i64 = 720_720;
        let exact = |value: f64| Rational::from((value * FINE as f64).round() as i128) / Rational::from(FINE);
        terms.sum(
            exact(self.constant),
            features.iter().zip(&self.slopes).map(|(&feature, &slope)| (feature, exact(slope))),
        )
    }

    fn complexity(&self) -> usize {
        let cost = |&slope: &f64| {
            as_fraction(slope).map_or(100, |(numerator, denominator)| {
                if numerator == 0 { 0 } else { 2 + usize::from(numerator.abs() > 1) + 2 * usize::from(denominator > 1) }
            })
        };
        self.slopes.iter().map(cost).sum::<usize>() + usize::from(self.constant != 0.0)
    }
}

type Point<'p> = (&'p [f64], f64);

fn passes(line: &Line, (point, value): &Point) -> bool {
    (line.at(point) - value).abs() < TOLERANCE
}

/// Greedily takes the line through most of the points that are left.
pub fn find_lines(points: &[Point]) -> Option<Vec<Line>> {
    let (mut left, mut lines, mut dice) = (points.to_vec(), Vec::new(), Dice::default());
    let Some(&(first, _)) = points.first() else { return Some(lines) };
    let varying: Vec<_> =
        (0..first.len()).filter(|&feature| points.iter().any(|(point, _)| point[feature] != first[feature])).collect();
    while !left.is_empty() {
        if lines.len() == tuning::MOST_LINES_FITTED {
            return None;
        }
        let spread = |points: &[Point<'_>]| {
            (0..points.len()).step_by(points.len().div_ceil(tuning::JUDGED_POINTS)).collect::<Vec<_>>()
        };
        let (judged, others): (Vec<_>, Vec<_>) = (
            spread(&left).into_iter().map(|at| left[at]).collect(),
            spread(points).into_iter().map(|at| points[at]).collect(),
        );
        let mut candidates = unit_lines(&judged, &varying);
        candidates.extend((0..tuning::RANDOM_FITS).filter_map(|_| random_line(&judged, &varying, &mut dice)));
        // A line through k + 1 points in k features says nothing, so each feature must earn its place.
        let merit = |line: &Line| {
            let new = judged.iter().filter(|point| passes(line, point)).count();
            (2 * new).saturating_sub(line.complexity()) + usize::from(new > 0)
        };
        let merits: Vec<_> = candidates.iter().map(merit).collect();
        let best = merits.iter().copied().max()?;
        let finalists = candidates.into_iter().zip(merits).filter(|(_, merit)| *merit == best).map(|(line, _)| line);
        let line = finalists
            .min_by_key(|line| (others.iter().filter(|point| !passes(line, point)).count(), line.complexity()))?;
        left.retain(|point| !passes(&line, point));
        lines.push(line);
    }
    Some(lines)
}

/// The sums and differences of up to three features, each with its commonest constant.
fn unit_lines(points: &[Point], varying: &[usize]) -> Vec<Line> {
    let mut forms: Vec<Vec<(usize, f64)>> = vec![Vec::new()];
    let longest = if varying.len() <= 9 { 3 } else { 2 };
    let mut next = 0;
    while let Some(form) = forms.get(next).filter(|form| form.len() < longest).cloned() {
        let later = varying.iter().filter(|&&feature| form.last().is_none_or(|&(last, _)| feature > last));
        forms.extend(later.flat_map(|&feature| [1.0, -1.0].map(|slope| [&form[..], &[(feature, slope)]].concat())));
        next += 1;
    }
    let line = |form: &Vec<(usize, f64)>| {
        let mut gaps: Vec<_> = points
            .iter()
            .map(|(point, value)| value - form.iter().map(|&(feature, slope)| slope * point[feature]).sum::<f64>())
            .collect();
        gaps.sort_unstable_by(f64::total_cmp);
        let commonest = gaps
            .chunk_by(|a, b| b - a < TOLERANCE)
            .max_by(|a, b| a.len().cmp(&b.len()).then(b[0].abs().total_cmp(&a[0].abs())));
        Line { constant: commonest.map_or(0.0, |run| run[0]), ..Line::of(points[0].0.len(), form) }
    };
    forms.iter().map(line).collect()
}

/// The line in some features through some points that are near each other, if its slopes are simple fractions.
fn random_line(points: &[Point], varying: &[usize], dice: &mut Dice) -> Option<Line> {
    let mut features = varying.to_vec();
    let count = 1 + dice.below(features.len().clamp(1, 5));
    while features.len() > count {
        features.remove(dice.below(features.len()));
    }
    let (origin, height) = points[dice.below(points.len())];
    let distance = |(point, _): &Point| point.iter().zip(origin).map(|(a, b)| (a - b).abs()).sum::<f64>();
    let pool = 1 + dice.below(6);
    let mut rows = Vec::new();
    for _ in 0..features.len() {
        let drawn = (0..pool).map(|_| points[dice.below(points.len())]).filter(|point| distance(point) > 0.0);
        let (point, value) = drawn.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        rows.push(
            features
                .iter()
                .map(|&feature| point[feature] - origin[feature])
                .chain([value - height])
                .collect::<Vec<_>>(),
        );
    }
    for column in 0..features.len() {
        let pivot = (column..rows.len()).find(|&row| rows[row][column].abs() > TOLERANCE)?;
        rows.swap(column, pivot);
        let unit: Vec<_> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= factor * unit);
        }
        rows[column] = unit;
    }
    let slope = |(&feature, row): (&usize, &Vec<f64>)| {
        as_fraction(row[features.len()])
            .map(|(numerator, denominator)| (feature, numerator as f64 / denominator as f64))
    };
    let mut line = Line::of(origin.len(), &features.iter().zip(&rows).map(slope).collect::<Option<Vec<_>>>()?);
    line.constant = height - line.at(origin);
    Some(line)
}

pub fn approximate(value: &Rational) -> f64 {
    value.to_f64().value()
}
