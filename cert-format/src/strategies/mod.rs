//! What a claim about a named strategy means: an ordinary claim about a derived game. `docs/strategies.md` defines each.
//!
//! Read `following` first, then `dominance`. `building` only spells syntax, and `sizes` only limits memory.

mod building;
mod dominance;
mod following;
mod sizes;

pub use dominance::{FOLLOWING, LEFT, total_orders};

use crate::program::{Claim, Expr, Program, Slot, Span};

#[derive(Clone, Debug)]
pub struct Strategy {
    pub name: String,
    pub span: Span,
    /// Ascending by slot. No two share a cell.
    pub rules: Vec<Rule>,
}

/// The move for the cells from `slot` on, as many as the value has.
#[derive(Clone, Debug)]
pub struct Rule {
    pub slot: Slot,
    pub value: Expr,
    /// That of its place.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Equilibrium,
    Dominant,
    ObviouslyDominant,
    Yields,
}

impl Property {
    pub fn is_dominance(self) -> bool {
        matches!(self, Property::Dominant | Property::ObviouslyDominant)
    }
}

/// What a claim says of a strategy.
#[derive(Clone, Debug)]
pub struct About {
    pub strategy: usize,
    pub property: Property,
    /// The claim speaks of these agents or, if they are `excepted`, of all others.
    pub agents: Vec<Expr>,
    pub excepted: bool,
    /// Whether play may be stopped in the derived game of dominance. The certificate says so, and not the source.
    pub may_stop: bool,
    /// At least the number of expressions and statements that the derived game adds.
    pub size: usize,
}

/// What a strategy has a mover do. Both expressions read the state before the choice.
#[derive(Clone, Debug)]
pub struct Prescription {
    pub value: Expr,
    /// Where this holds, the value is the whole menu. Without it the menu stays, but an equilibrium must play the value.
    pub binds: Option<Expr>,
}

impl Program {
    /// Turns this program into the derived game of a claim, if that is about a strategy.
    pub(crate) fn derive_game(&mut self, number: usize) {
        let Some(about) = self.claims[number].about.clone() else { return };
        self.is_derived = true;
        let mut builder = building::Builder::new(self, number, &about);
        match about.property {
            Property::Equilibrium => builder.equilibrium(),
            Property::Yields => builder.guarantee(),
            Property::Dominant | Property::ObviouslyDominant => builder.dominance(),
        }
    }

    /// Whether an endless play may be given `leaves` in this game, so that only play that ends refutes the claim.
    pub fn needs_ending_refutation(&self, claim: &Claim) -> bool {
        !self.values_endless_play() && claim.about.as_ref().is_some_and(|about| about.property.is_dominance())
    }

    /// Says whether the claim with this number is one in whose derived game that can be.
    pub fn let_play_be_stopped(&mut self, number: usize) -> bool {
        let is_possible = self.claims.get(number).is_some_and(|claim| self.needs_ending_refutation(claim));
        let about = self.claims.get_mut(number).and_then(|claim| claim.about.as_mut());
        about.into_iter().for_each(|about| about.may_stop = is_possible);
        is_possible
    }
}
