//! Draws claims about strategies until they get a verdict that was picked beforehand.

use quickcheck::Gen;

use super::{Agents, Property, StrategyClaim, rules};
use crate::oracle::strategies::Games;
use crate::oracle::{Expected, Outcome};
use crate::random::ast::*;
use crate::random::claims::{blind_formula, equations};
use crate::random::dice::Dice;
use crate::random::scope::Scope;

const ATTEMPTS: usize = 8;

/// The most outcomes that a formula lists.
const LISTED_OUTCOMES: usize = 12;

#[derive(Clone, Copy)]
enum Kind {
    Equilibrium,
    Dominant,
    ObviouslyDominant,
    Yields,
}

pub struct Drawing<'a> {
    pub program: &'a Program,
    pub games: Games,
}

impl Drawing<'_> {
    /// With `wants_gap`, the two claims of dominance are about one strategy, which is dominant but not obviously so.
    pub fn one_of_each(&self, g: &mut Gen, wants_gap: bool) -> Option<Vec<StrategyClaim>> {
        let mut claims = if wants_gap {
            (0..ATTEMPTS).find_map(|_| self.gap(g))?
        } else {
            vec![self.steered(g, Kind::Dominant)?, self.steered(g, Kind::ObviouslyDominant)?]
        };
        claims.push(self.steered(g, Kind::Equilibrium)?);
        let (_, last) = g.pick(&FINALS);
        if g.percent(30) {
            let program = &self.program.with_finals(|name| name == last);
            claims.push(Drawing { program, games: Games::new(program) }.steered(g, Kind::Yields)?);
        } else {
            claims.push(self.steered(g, Kind::Yields)?);
        }
        Some(claims)
    }

    pub fn one_fault(&self, g: &mut Gen) -> Option<Vec<StrategyClaim>> {
        let kind = g.pick(&[Kind::Equilibrium, Kind::Dominant, Kind::ObviouslyDominant, Kind::Yields]);
        let mut candidates = (0..ATTEMPTS).map(|_| self.candidate(g, kind));
        candidates.find(|claim| self.expected(claim) == Expected::Fault).map(|claim| vec![claim])
    }

    fn expected(&self, claim: &StrategyClaim) -> Expected {
        self.games.judge(claim, false).claim.expected
    }

    fn gap(&self, g: &mut Gen) -> Option<Vec<StrategyClaim>> {
        let dominant = self.candidate(g, Kind::Dominant);
        let obvious = StrategyClaim { name: "obvious", property: Property::ObviouslyDominant, ..dominant.clone() };
        let is_gap =
            matches!(self.expected(&dominant), Expected::Proved { .. }) && self.expected(&obvious) == Expected::Refuted;
        is_gap.then(|| vec![dominant, obvious])
    }

    /// A claim that is no fault, and if possible has the verdict that is wanted.
    fn steered(&self, g: &mut Gen, kind: Kind) -> Option<StrategyClaim> {
        let (should_hold, mut fallback) = (g.percent(60), None);
        for _ in 0..ATTEMPTS {
            let claim = self.candidate(g, kind);
            let judged = self.games.judge(&claim, false);
            let as_wanted = match judged.claim.expected {
                Expected::Fault => continue,
                Expected::Proved { .. } => should_hold && (judged.can_leave || g.percent(10)),
                Expected::Refuted => !should_hold,
                Expected::Undecided => g.percent(30),
            };
            if as_wanted {
                return Some(claim);
            }
            if fallback.is_none() || judged.can_leave {
                fallback = Some(claim);
            }
        }
        fallback
    }

    fn candidate(&self, g: &mut Gen, kind: Kind) -> StrategyClaim {
        let (name, property) = match kind {
            Kind::Equilibrium => ("perfect", Property::Equilibrium),
            Kind::Dominant => ("best", Property::Dominant),
            Kind::ObviouslyDominant => ("obvious", Property::ObviouslyDominant),
            Kind::Yields => ("safe", Property::Yields(Expr::default())),
        };
        let agents = match (kind, g.below(10)) {
            (Kind::Equilibrium, _) | (_, 0..3) => Agents::All,
            (Kind::Yields, 3..6) => Agents::Except(self.some_agents(g)),
            _ => Agents::By(self.some_agents(g)),
        };
        let rules = rules::draw(g, self.program, &self.games);
        let mut claim = StrategyClaim { name, given: self.given(g), rules, property, agents };
        if let Kind::Yields = kind {
            claim.property = Property::Yields(self.guarantee(g, &claim));
        }
        claim
    }

    fn given(&self, g: &mut Gen) -> Option<Expr> {
        match g.below(10) {
            0..5 => None,
            5..7 => Some(Scope::params(self.program).with_state(self.program).condition(g, 1)),
            _ => {
                let cases: Vec<_> = self.games.cases().collect();
                g.choose(&cases).and_then(|case| equations(case.values.iter().filter(|_| g.percent(80))))
            }
        }
    }

    fn some_agents(&self, g: &mut Gen) -> Vec<Expr> {
        let (params, agents) = (Scope::params(self.program), self.program.agents());
        let count = g.pick(&[1, 1, 1, 2]);
        let mut agent =
            |_| if g.percent(40) { params.number_in(g, 1, agents, 0) } else { Expr::Int(g.between(1, agents)) };
        (0..count).map(&mut agent).collect()
    }

    /// Most often it lists what can come of following, exactly or but for one outcome.
    fn guarantee(&self, g: &mut Gen, claim: &StrategyClaim) -> Expr {
        let outcomes = self.games.outcomes_of_following(claim);
        if g.percent(30) || outcomes.len() > LISTED_OUTCOMES {
            return blind_formula(g, self.program, ClaimKind::Every);
        }
        let listed = |outcome: &Outcome| if let Outcome::Values(values) = outcome { equations(values) } else { None };
        let mut options: Vec<_> = outcomes.iter().filter_map(listed).collect();
        if options.len() > 1 && g.percent(35) {
            options.remove(g.below(options.len()));
        }
        options.into_iter().reduce(Expr::or).unwrap_or_default()
    }
}
