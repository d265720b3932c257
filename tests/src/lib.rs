//! Support for the tests.

pub mod oracle;
pub mod random;
