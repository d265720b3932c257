//! What a claim about a named strategy means: an ordinary claim about a derived game. `docs/strategies.md` defines each.
//!
//! Read `following` first, then `dominance`. `building` only spells syntax.

mod building;
mod dominance;
mod following;

pub use dominance::{FOLLOWING, LEFT, total_orders};

use crate::program::{Action, Claim, Expr, Items, Program, Slot, Span};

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
        for statement in &mut self.statements {
            if let Action::While { invariants, .. } = &mut statement.action {
                invariants.clear();
            }
        }
        let mut builder = building::Builder::new(self, number, &about);
        match about.property {
            Property::Equilibrium => builder.equilibrium(),
            Property::Yields => builder.guarantee(),
            Property::Dominant | Property::ObviouslyDominant => builder.dominance(),
        }
    }

    /// Whether an endless play may be given `leaves` in this game, so that only play that ends refutes the claim.
    pub fn needs_ending_refutation(&self, claim: &Claim) -> bool {
        !self.endless_worst && claim.about.as_ref().is_some_and(|about| about.property.is_dominance())
    }

    /// Says whether the claim with this number is one in whose derived game that can be.
    pub fn let_play_be_stopped(&mut self, number: usize) -> bool {
        let is_possible = self.claims.get(number).is_some_and(|claim| self.needs_ending_refutation(claim));
        let about = self.claims.get_mut(number).and_then(|claim| claim.about.as_mut());
        about.into_iter().for_each(|about| about.may_stop = is_possible);
        is_possible
    }

    /// At least the number of expressions and statements that the derived game of a claim adds.
    pub fn size_of_derived_game(&self, about: &About) -> usize {
        /// What is built around a statement, a move, a rule, a key or a cell.
        const AROUND: usize = 64;
        fn size<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> usize {
            exprs.into_iter().map(|expr| 1 + size(expr.parts())).sum()
        }
        let of_statement = |action: &Action| match action {
            Action::Assign(place, value) => size(place.indices.iter().map(|index| &index.value).chain([value])),
            Action::Choose(clauses) => {
                let ranges = clauses.iter().filter_map(|clause| match clause {
                    Items::List(_) => None,
                    Items::Each(binder, _) => Some([&binder.low, &binder.high]),
                });
                let moves = clauses.iter().flat_map(Items::as_written).map(|one| {
                    let indices = one.place.indices.iter().map(|index| &index.value);
                    3 * AROUND + one.place.width + 8 * size(indices.chain(&one.condition).chain([&one.agent]))
                });
                (clauses.len() + 2).saturating_mul(8 * size(ranges.flatten()) + moves.sum::<usize>())
            }
            Action::While { condition, measures, .. } => size(measures.iter().chain([condition])),
            _ => size(action.conditions()),
        };
        let mechanism: usize =
            self.statements.iter().map(|statement| AROUND / 4 + of_statement(&statement.action)).sum();
        let rules = self.strategies[about.strategy].rules.iter().map(|rule| AROUND + size([&rule.value]));
        let once = rules.sum::<usize>() + size(&about.agents) + AROUND * (about.agents.len() + self.cells.len());
        if !about.property.is_dominance() {
            return once.saturating_add(mechanism);
        }
        let judges = self.preferences.iter().map(|own| own.keys.len().saturating_mul(mechanism + size(&own.keys)));
        judges.fold(once, usize::saturating_add)
    }
}
