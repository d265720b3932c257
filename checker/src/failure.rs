//! Why a check fails, and where.

use mpl_cert_format::limits::Limit;
use mpl_cert_format::packing::Unreadable;
use mpl_cert_format::program::{Program, Slot, Span};
use mpl_cert_format::text::line_of;

macro_rules! conditions {
    ($($name:ident: $message:literal,)*) => {
        /// Every condition on a certificate that the checker enforces, named for the way it is broken.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Condition { $($name,)* }

        impl Condition {
            pub const ALL: &[Condition] = &[$(Condition::$name,)*];

            pub fn message(self) -> &'static str {
                match self { $(Condition::$name => $message,)* }
            }
        }
    };
}

conditions! {
    Unordered: "a list is out of order, or names something twice",
    Dangling: "it names a claim, statement, cell, cut or term that is not there, or not of the right kind",
    Malformed: "its packed bytes or numbers are malformed, or outside their types",
    NotEarlier: "it cites itself or a later entry",
    WrongRule: "the rule does not apply to this statement",
    WrongPremises: "the premises are not about the parts of this statement",
    WrongPredicates: "the pre- and postconditions do not fit the rule",
    WrongConclusion: "the last step is not about the whole mechanism and its `post`",
    CutUnjustified: "a table or formula is not justified by exactly one step",
    StateLeftOut: "a state that a case or a play reaches is in no table",
    UnusedPart: "a part belongs to no case",
    WorstNotAllowed: "the worst value appears without `endless worst`",
    WitnessOutsideMenu: "the witness is outside the menus",
    WitnessNotPrescribed: "the witness is not the strategy's move",
    WitnessMissesOutcome: "the postcondition does not allow this outcome after the witness",
    DeviationPays: "after a deviation, the postcondition allows no outcome that is at most as good for the deviator",
    ProfileWithoutOutcome: "the postcondition allows no outcome after some profile",
    RankDoesNotFall: "the rank does not fall along equilibrium play",
    EndlessPlay: "equilibrium play is not shown to end, as `endless worst` requires",
    EndlessDeviation: "no rank for each agent shows that its deviations end, as infinitely many outcomes require",
    CircularBound: "the upper bound rests on no earlier one",
    BoundTooSmall: "the upper bound leaves out an outcome that no deviation blocks",
    DoesNotFade: "play is not shown to end, nor to fade",
    NotOpposed: "the rows are not shown to be the only outcomes by interests that are opposed",
    OutcomeNotAttained: "an outcome that meets the formula has no row",
    NoOutcomeMeetsFormula: "no row has an outcome that meets the formula",
    NoEquilibriumShown: "no row shows that there is an equilibrium",
    BoundBreaksFormula: "the upper bound is missing, or allows an outcome that breaks the formula",
    BoundMeetsFormula: "the upper bound is missing, or allows an outcome that meets the formula",
    CaseNotCovered: "the case is incomplete, or the claim does not cover it",
    NotRefuted: "the tables do not refute the claim",
    EndlessRefutation: "play is not shown to end, as this refutation of dominance requires",
    WrongBounds: "it lacks the lower or the upper bounds that this verdict needs, or has others",
    WrongArity: "there are too many or too few terms, cuts or lemmas",
    LeafOutOfScope: "a term reads a leaf that it may not read in this place",
    WrongSort: "a number, a formula or an inequality stands where another of them must",
    NotAnInteger: "a term for an integer may be a fraction",
    OutOfReach: "formulas cannot express a range that is unbounded or a loop that does not unroll",
    LemmaMissing: "an obligation has no lemma",
    LemmaUnused: "a lemma belongs to no obligation",
    NotGiven: "the formula is neither a hypothesis nor the negated conclusion",
    WrongAxiom: "the axiom does not apply to these terms",
    MultiplierNotPositive: "a multiplier is not positive",
    NoContradiction: "the inequalities do not add up to a contradiction",
    NotForced: "a cited clause forces no literal, or the last one does not fail",
    LemmaUnfinished: "the refutation does not end in the empty clause",
}

#[derive(Debug)]
pub enum Problem {
    Broken(Condition),
    /// A cell without a value was read.
    Unset(Slot),
    /// A cell has infinitely many candidate values.
    Unbounded(Slot),
    Fault(Span, &'static str),
    Limit(Limit),
}

#[derive(Debug)]
pub struct Failure {
    pub problem: Problem,
    /// Innermost first.
    pub places: Vec<String>,
}

pub type Checked<T> = Result<T, Box<Failure>>;

impl From<Problem> for Box<Failure> {
    #[cold]
    fn from(problem: Problem) -> Self {
        Box::new(Failure { problem, places: Vec::new() })
    }
}

impl From<Condition> for Box<Failure> {
    fn from(condition: Condition) -> Self {
        Problem::Broken(condition).into()
    }
}

impl From<Limit> for Box<Failure> {
    fn from(limit: Limit) -> Self {
        Problem::Limit(limit).into()
    }
}

impl From<Unreadable> for Box<Failure> {
    fn from(unreadable: Unreadable) -> Self {
        if let Unreadable::Limit(limit) = unreadable { limit.into() } else { Condition::Malformed.into() }
    }
}

#[inline]
pub fn require(holds: bool, otherwise: impl Into<Box<Failure>>) -> Checked<()> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

pub fn ascending<T: PartialOrd>(items: impl IntoIterator<Item = T>) -> Checked<()> {
    require(items.into_iter().is_sorted_by(|a, b| a < b), Condition::Unordered)
}

impl Failure {
    /// Whether an evaluation met a fault or read an unset cell.
    pub fn is_stuck(&self) -> bool {
        matches!(self.problem, Problem::Fault(..) | Problem::Unset(_))
    }

    pub fn at(mut self: Box<Self>, place: impl Into<String>) -> Box<Self> {
        self.places.push(place.into());
        self
    }

    pub fn describe(&self, program: &Program, source: &str) -> String {
        let name = |slot| program.cell_at(slot).map_or(String::new(), |cell| program.cell_name(cell));
        let problem = match self.problem {
            Problem::Broken(condition) => condition.message().to_owned(),
            Problem::Unset(slot) => format!("`{}` is read, but the table or the case leaves it out", name(slot)),
            Problem::Unbounded(slot) => format!("`{}` has infinitely many values here", name(slot)),
            Problem::Fault(span, what) => format!("a fault on line {}: {what}", line_of(source, span.range().start)),
            Problem::Limit(limit) => limit.describe(&program.memory.numbers.limits),
        };
        self.places.iter().rev().map(|place| format!("{place}: ")).collect::<String>() + &problem
    }
}
