//! Support for the tests.

pub mod forge;
pub mod oracle;
pub mod programs;
pub mod protocols;
pub mod random;
pub mod recording;
