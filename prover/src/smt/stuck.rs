//! Why a line of search ends without an answer.

use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Program, Span};
use mpl_check::failure::{Condition, Failure, Problem};

#[derive(Clone, Debug)]
pub enum Stuck {
    /// A limit, or a construct that formulas cannot express.
    Failure(std::sync::Arc<Failure>),
    /// The solver gave up on products of unknowns.
    Nonlinear,
    /// The search needs more of these than its tuning allows.
    TooMany(&'static str),
    /// This expression may be a fault, though perhaps only where the language does not look at it.
    MayFault(Span),
    /// What holds at the locations of a loop does not rule out a fault there.
    MayFaultInALoop,
    /// A game with totals is shown neither to end nor to fade.
    MayNotFade,
    /// Bounds were found, but the solver did not prove one of the checker's obligations.
    NoLemma,
    /// A loop in this statement does not unroll.
    NeedsInvariant(usize),
    /// A range in this part of the source has no constant bounds.
    UnboundedRange(Span),
    /// It came about while the choice of this statement was being solved.
    InChoice(usize, Box<Stuck>),
}

pub type Searched<T> = Result<T, Stuck>;

impl From<Box<Failure>> for Stuck {
    fn from(failure: Box<Failure>) -> Self {
        Stuck::Failure(failure.into())
    }
}

impl Stuck {
    pub fn cause(&self) -> &Stuck {
        if let Stuck::InChoice(_, inner) = self { inner.cause() } else { self }
    }

    /// Whether only this question failed, so that the method may ask another.
    pub fn is_too_hard(&self) -> bool {
        matches!(self.cause(), Stuck::TooMany(_) | Stuck::Nonlinear | Stuck::NoLemma)
    }

    pub fn is_out_of_work(&self) -> bool {
        matches!(self.cause(), Stuck::Failure(failure) if matches!(failure.problem, Problem::Limit(Limit::Work)))
    }

    /// Whether no other method on formulas can do better.
    pub fn is_final(&self) -> bool {
        match self.cause() {
            Stuck::Failure(failure) => !matches!(failure.problem, Problem::Limit(_)),
            cause => matches!(cause, Stuck::UnboundedRange(_)),
        }
    }

    pub fn none_if_too_hard<T>(self) -> Searched<Option<T>> {
        if self.is_too_hard() { Ok(None) } else { Err(self) }
    }

    pub fn in_words(&self, program: &Program) -> String {
        match self {
            Stuck::InChoice(_, inner) => inner.in_words(program),
            _ if self.is_out_of_work() => "the formulas outgrew their share of --max-work".into(),
            Stuck::Failure(failure) if matches!(failure.problem, Problem::Broken(Condition::OutOfReach)) => {
                "a range has no constant bounds, or the number of movers varies".into()
            }
            Stuck::Failure(failure) => failure.describe(program, ""),
            Stuck::Nonlinear => "the solver gave up on a product or quotient of unknowns".into(),
            Stuck::TooMany(what) => format!("there are too many {what}"),
            Stuck::MayFault(_) => "a fault is not ruled out".into(),
            Stuck::MayFaultInALoop => "nothing was found that rules out a fault inside the loop".into(),
            Stuck::MayNotFade => "the game is not shown to fade".into(),
            Stuck::NoLemma => "bounds were found, but no lemma for one of their obligations".into(),
            Stuck::NeedsInvariant(_) => "a loop does not unroll".into(),
            Stuck::UnboundedRange(_) => "a range has no constant bounds".into(),
        }
    }
}
