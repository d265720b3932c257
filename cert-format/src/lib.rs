//! What an MPL certificate says.

/// An exact rational number.
pub type Rational = dashu_ratio::RBig;
