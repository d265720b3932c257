//! A `no` claim holds for want of any equilibrium, so it says little unless one is shown beside it.

use mpl_cert_format::program::{Claim, ClaimKind, Program};
use mpl_cert_format::strategies::Property;

pub const MAY_HAVE_NO_EQUILIBRIUM: &str = "the claim may hold only because there is no equilibrium: \
    not each case is shown to have one, in pure strategies, in which the game ends";

const MAY_HAVE_NO_OUTCOME: &str = "the claim may hold only because `post` allows no outcome at the end of some play: \
    the certificate does not rule that out";

/// The warning for a claim beside which no equilibria are shown.
pub fn for_want_of_equilibria(claim: &Claim) -> &'static str {
    if claim.about.is_some() { MAY_HAVE_NO_OUTCOME } else { MAY_HAVE_NO_EQUILIBRIUM }
}

/// Whether a proof shows that each of its cases has an equilibrium whose play ends.
pub fn shows_equilibria(kind: ClaimKind, ends_or_is_worst: bool, outcome_in_each_case: bool) -> bool {
    match kind {
        ClaimKind::Some | ClaimKind::Every => ends_or_is_worst,
        ClaimKind::Attains => ends_or_is_worst && outcome_in_each_case,
        ClaimKind::No => false,
    }
}

/// The texts of `given` under which such equilibria are shown, and whether only to careless agents. A name means the same in every claim.
pub struct ShownEquilibria<'p> {
    program: &'p Program,
    givens: foldhash::HashSet<(Option<&'p str>, bool)>,
}

impl<'p> ShownEquilibria<'p> {
    pub fn new(program: &'p Program) -> Self {
        ShownEquilibria { program, givens: Default::default() }
    }

    /// Notes that they are shown in the cases of the claim with this number.
    pub fn add(&mut self, number: usize) {
        let (given, about) = (self.program.wording.claims[number].given.as_deref(), &self.program.claims[number].about);
        match about {
            None => self.givens.extend([(given, false), (given, true)]),
            // A guarantee is not about all plays.
            Some(about) if about.property == Property::Yields => {}
            Some(_) => self.givens.extend([(given, true)]),
        }
    }

    /// `no true` says outright that there are none.
    pub fn are_missing_for(&self, number: usize) -> bool {
        let wording = &self.program.wording.claims[number];
        let of_strategy = self.program.claims[number].about.is_some();
        let are_shown =
            [None, wording.given.as_deref()].iter().any(|&given| self.givens.contains(&(given, of_strategy)));
        self.program.claims[number].kind == ClaimKind::No
            && wording.formula.trim_matches(['(', ' ', ')']) != "true"
            && !are_shown
    }
}
