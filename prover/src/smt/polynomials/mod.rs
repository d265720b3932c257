//! Polynomials over the rationals, whose variables are the factors of the checker's terms.

pub mod factors;
pub mod fractions;
pub mod polynomial;
pub mod roots;
