//! How a command ends.

use crate::messages::diagnostic::Diagnostic;

/// From best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Proved,
    Open,
    Refuted,
    BadInput,
}

pub type Outcome<T> = Result<T, Box<Diagnostic>>;
