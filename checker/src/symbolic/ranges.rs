//! What holds of a term's value by construction, whatever the unknowns may be.
//!
//! Only a leaf takes its range from a type. A term that is stored in a cell, or passed to a `def`, keeps its own range, so a
//! range is true even of a value that is outside the type of its place, or that comes of a fault.

use super::terms::{Id, Linear, Node, Terms};
use crate::failure::Checked;
use mpl_cert_format::number::Rational;

/// For an atom, this says only whether its sum is an integer.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub integer: bool,
    pub low: Option<Rational>,
    pub high: Option<Rational>,
}

impl Range {
    fn exactly(value: &Rational) -> Range {
        Range { integer: value.is_int(), low: Some(value.clone()), high: Some(value.clone()) }
    }

    fn plus(self, multiple: &Rational, other: &Range) -> Range {
        let (low, high) =
            if *multiple > Rational::ZERO { (&other.low, &other.high) } else { (&other.high, &other.low) };
        let add = |own: Option<Rational>, other: &Option<Rational>| Some(own? + multiple * other.as_ref()?);
        let integer = self.integer && other.integer && multiple.is_int();
        Range { integer, low: add(self.low, low), high: add(self.high, high) }
    }

    fn times(&self, other: &Range) -> Range {
        let integer = self.integer && other.integer;
        let (Some(a), Some(b), Some(c), Some(d)) = (&self.low, &self.high, &other.low, &other.high) else {
            return Range { integer, low: None, high: None };
        };
        let corners = [a * c, a * d, b * c, b * d];
        Range { integer, low: corners.iter().min().cloned(), high: corners.iter().max().cloned() }
    }

    fn either(&self, other: &Range) -> Range {
        Range {
            integer: self.integer && other.integer,
            low: self.low.as_ref().zip(other.low.as_ref()).map(|(a, b)| a.min(b).clone()),
            high: self.high.as_ref().zip(other.high.as_ref()).map(|(a, b)| a.max(b).clone()),
        }
    }

    /// Whether a value in this range is at least one in the other, if ends that are small integers decide that.
    pub(super) fn is_at_least(&self, other: &Range) -> Option<bool> {
        let small = |end: &Option<Rational>| i64::try_from(end.as_ref().filter(|end| end.is_int())?.numerator()).ok();
        let always = small(&self.low).zip(small(&other.high)).is_some_and(|(low, high)| low >= high);
        let never = small(&self.high).zip(small(&other.low)).is_some_and(|(high, low)| high < low);
        (always || never).then_some(always)
    }

    fn rounded_down(&self) -> Range {
        let round = |end: &Option<Rational>| end.as_ref().map(|end| Rational::from(end.floor()));
        Range { integer: true, low: round(&self.low), high: round(&self.high) }
    }
}

impl Terms {
    pub(super) fn range_of_node(&mut self, node: &Node) -> Checked<Range> {
        Ok(match node {
            Node::Sum(linear) => self.range_of_sum(linear)?,
            Node::Product(factors) => {
                let mut range = Range::exactly(&Rational::ONE);
                for &factor in factors {
                    range = range.times(self.range(factor));
                    self.count_ends(&range)?;
                }
                range
            }
            Node::Floor(inner) => self.range(*inner).rounded_down(),
            Node::Root(_) => Range { integer: false, low: Some(Rational::ZERO), high: None },
            Node::If(_, then, otherwise) => self.range(*then).either(self.range(*otherwise)),
            Node::Atom(linear) => Range { integer: self.are_integers(&linear.parts), low: None, high: None },
            Node::Unknown(_) | Node::Reciprocal(_) | Node::All(_) => Range::default(),
        })
    }

    pub(super) fn range_of_sum(&mut self, linear: &Linear) -> Checked<Range> {
        let mut range = Range::exactly(&linear.constant);
        for (part, multiple) in &linear.parts {
            range = range.plus(multiple, self.range(*part));
            self.count_ends(&range)?;
        }
        Ok(range)
    }

    pub(super) fn are_integers(&self, parts: &[(Id, Rational)]) -> bool {
        parts.iter().all(|(part, _)| self.range(*part).integer)
    }

    fn count_ends(&mut self, range: &Range) -> Checked<()> {
        range.low.iter().chain(&range.high).try_for_each(|end| self.meter.number(end).map(drop))
    }
}
