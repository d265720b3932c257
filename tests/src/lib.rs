//! Support for the tests.

pub mod oracle;
pub mod programs;
pub mod random;
