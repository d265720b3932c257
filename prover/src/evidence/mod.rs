//! From a solution to a certificate.

pub mod certificate;
pub mod draft;
pub mod finding;
pub mod lemmas;
pub mod lower;
pub mod restating;
pub mod totals;
pub mod upper;
pub mod writer;
