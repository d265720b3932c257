//! Prints strategies, and the claims about them.

use std::fmt::{Display, Formatter, Result};

use super::{Agents, Property, Rule, StrategyClaim, StrategyProgram};
use crate::random::print::{commas, optional};

impl Display for StrategyProgram {
    fn fmt(&self, f: &mut Formatter) -> Result {
        write!(f, "{}", self.game)?;
        self.claims.iter().try_for_each(|claim| writeln!(f, "{claim}"))
    }
}

impl Display for StrategyClaim {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let Self { name, given, rules, property, agents } = self;
        writeln!(f, "strategy {name} {{")?;
        for Rule { place, value, binder } in rules {
            writeln!(f, "  {} = {value}{};", place.read(), optional(" ", binder))?;
        }
        write!(f, "}}\nclaim {name}:{} {} {name}", optional(" given ", given), property.keywords())?;
        match agents {
            Agents::All => {}
            Agents::By(named) => write!(f, " by {}", commas(named))?,
            Agents::Except(named) => write!(f, " except {}", commas(named))?,
        }
        if let Property::Yields(formula) = property {
            write!(f, " yields {formula}")?;
        }
        write!(f, ";")
    }
}

impl Property {
    pub fn keywords(&self) -> &'static str {
        match self {
            Self::Equilibrium => "equilibrium",
            Self::Dominant => "dominant",
            Self::ObviouslyDominant => "obviously dominant",
            Self::Yields(_) => "playing",
        }
    }
}
