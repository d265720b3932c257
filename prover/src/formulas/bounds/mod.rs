//! From solved locations to the lower and the upper bounds of a certificate.

pub mod exact;
pub mod lower;
pub mod probes;
pub mod reach;
pub mod upper;
