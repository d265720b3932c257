//! Stands a close fraction in for an irrational number. Models only steer the search, so an error costs no soundness.

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::UBig;
use mpl_cert_format::number::Rational;

/// An approximation has so many binary places, and what is zero in half of them counts as zero.
const PLACES: usize = 192;

pub fn root(value: &Rational) -> Rational {
    let scaled = (value.numerator().unsigned_abs() << (2 * PLACES)) / value.denominator();
    Rational::from_parts(scaled.sqrt().into(), UBig::ONE << PLACES)
}

pub fn rounded(value: Rational) -> Rational {
    Rational::from_parts((value * Rational::from(UBig::ONE << PLACES)).floor(), UBig::ONE << PLACES)
}

/// Zero for a number that is within the error of an approximation, and else the number.
pub fn snapped(value: Rational) -> Rational {
    let is_tiny = value.denominator().bit_len() > value.numerator().unsigned_abs().bit_len() + PLACES / 2;
    if is_tiny { Rational::ZERO } else { value }
}
