//! Decides a conjunction of polynomial inequalities, with a rational model or with the axioms that refute it.
//!
//! Variables get values one by one. Where none fits, dividing one inequality by another gives a new one of lower degree
//! that the earlier values break. A sign that such a step needs is a case to split on. Each step is a few products of
//! inequalities, so the kernel can follow it. Where only an irrational value fits, a close fraction stands in.

mod conflicts;
mod equations;
pub mod facts;
mod guessing;
pub mod search;
mod values;
