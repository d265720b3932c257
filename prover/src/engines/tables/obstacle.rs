//! Why the table engine may fail to settle a claim.

use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Program, Slot};

/// Why the finite engine cannot settle a claim.
#[derive(Debug)]
pub enum Obstacle {
    Fault(Box<Diagnostic>),
    Unbounded(Slot),
    Limit(Limit),
    /// A cycle under `endless any`, where endless plays may have any of infinitely many outcomes.
    InfiniteOutcomes,
    /// Play of a game with totals can go round a cycle, and the equilibrium that was found, if any, does not settle the claim.
    OtherEquilibria,
    /// There are so many cases and states that formulas should be tried first.
    Large,
}

impl Obstacle {
    /// Why a solution of a game with cycles may lack outcomes.
    pub fn of_cycles(program: &Program) -> Obstacle {
        if program.has_totals { Obstacle::OtherEquilibria } else { Obstacle::InfiniteOutcomes }
    }
}

/// What ends one attempt.
pub enum Setback {
    ReadsStart(Slot),
    LongRun(usize),
    Obstacle(Obstacle),
}

impl From<Obstacle> for Setback {
    fn from(obstacle: Obstacle) -> Self {
        Setback::Obstacle(obstacle)
    }
}
