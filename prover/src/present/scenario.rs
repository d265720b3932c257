//! What is shown of one case of a claim: the play that matters, and why the claim fails there or holds.

use super::guide::Guide;
use super::play::{self, GameView};
use super::view::Unshown;
use super::{retold, strategy};
use crate::context::Context;
use crate::counterplay::rehearsal::rehearse;
use crate::counterplay::telling;
use crate::engines::symbolic::samples::describe_case;
use crate::engines::tables::graph::Arena;
use crate::engines::tables::plan::Plan;
use crate::engines::tables::refute::examine;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::game::Game;
use crate::messages::conclusion::Failing;
use crate::messages::conclusion::{Conclusion, Focus};
use crate::messages::refutation::{reason, with_narrative};
use crate::messages::story::Ending;
use crate::messages::words;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::{Claim, ClaimKind, Program};

/// A case of a claim with formulas for evidence is solved by tables, to be drawn, if it has at most so many states.
const MOST_STATES: usize = 1 << 16;

pub struct Scenario<'s> {
    pub plan: &'s Plan<'s>,
    pub source: &'s str,
    pub claim: &'s Claim,
    pub evidence: &'s Evidence,
    pub case: &'s Case,
    /// The values that were asked for.
    pub pinned: &'s Case,
    pub context: &'s Context,
}

/// Sentences, and a play.
type Shown = (Vec<String>, Result<GameView, Unshown>);

impl Scenario<'_> {
    pub fn show(&self) -> Shown {
        match self.evidence {
            Evidence::Refutation(_) => {
                self.if_asked_for(self.by_tables(self.claim, usize::MAX).unwrap_or_else(|| self.played()))
            }
            Evidence::Symbolic(proof) if proof.counterexample.is_some() => {
                self.if_asked_for(self.refuted_by_formulas(proof))
            }
            _ if self.claim.kind == ClaimKind::No => self.why_none(),
            _ => self.played(),
        }
    }

    fn is_refuted(&self) -> bool {
        matches!(
            self.evidence,
            Evidence::Refutation(_) | Evidence::Symbolic(SymbolicProof { counterexample: Some(_), .. })
        )
    }

    /// A refutation is about one case. It has no value for what that case never reads.
    fn if_asked_for(&self, (reasons, view): Shown) -> Shown {
        if self.pinned.0.iter().all(|(cell, pin)| self.case.0.get(cell).is_none_or(|value| value == pin)) {
            return (reasons, view);
        }
        let case = describe_case(self.plan.program, self.claim, self.case);
        (reasons, Err(Unshown::RefutedElsewhere(if case.is_empty() { "another outcome".into() } else { case })))
    }

    /// The equilibrium that the evidence itself shows.
    fn played(&self) -> Shown {
        (Vec::new(), self.guided(self.plan, self.evidence, None))
    }

    fn guided(&self, plan: &Plan, evidence: &Evidence, focus: Option<&Focus>) -> Result<GameView, Unshown> {
        let guide = Guide::new(plan, evidence, self.case);
        let view = guide.and_then(|guide| play::view(guide, self.source, self.pinned, focus, self.is_refuted()));
        view.ok_or(if self.pinned.0.is_empty() { Unshown::NoCase } else { Unshown::NotCovered })
    }

    /// `no F` holds in a case for the very reasons for which `some F` fails there.
    fn why_none(&self) -> Shown {
        let failing = Claim { kind: ClaimKind::Some, ..self.claim.clone() };
        let shown = match self.evidence {
            Evidence::Symbolic(_) => {
                self.by_tables(&failing, MOST_STATES).or_else(|| self.by_story(&failing, Failing::Missing))
            }
            _ => self.by_tables(&failing, usize::MAX),
        };
        let Some((reasons, view)) = shown else { return (Vec::new(), Err(Unshown::OnlyBounds)) };
        let example = match self.evidence {
            Evidence::Symbolic(_) => describe_case(self.plan.program, self.claim, self.case),
            _ => words::case(self.plan.program, self.case),
        };
        let example = (!example.is_empty()).then(|| format!("for example, for {example}:"));
        (example.into_iter().chain(reasons).collect(), view)
    }

    fn by_tables(&self, failing: &Claim, most_states: usize) -> Option<Shown> {
        let program = self.plan.program;
        let Conclusion { diagnostics, focus, evidence, .. } =
            examine(program, failing, self.case, most_states, self.context).ok()??;
        let view = match (self.evidence, &evidence) {
            (Evidence::Symbolic(_), Some(own @ Evidence::Refutation(refutation))) => {
                let game = Game::of_derivation(program, &refutation.derivation);
                self.guided(&Plan::on(program, Some(self.claim), game, &Default::default()), own, focus.as_ref())
            }
            _ => self.guided(self.plan, self.evidence, focus.as_ref()),
        };
        Some((diagnostics.iter().flat_map(|reason| reason.sentences(self.source)).collect(), view))
    }

    fn refuted_by_formulas(&self, proof: &SymbolicProof) -> Shown {
        let failing = if proof.lower.is_some() { Failing::Unwanted } else { Failing::Missing };
        self.by_story(self.claim, failing).unwrap_or_else(|| {
            let view = if proof.lower.is_some() { self.played().1 } else { Err(Unshown::OnlyBounds) };
            (reason(self.plan.program, self.claim, self.case, failing, None).sentences(self.source), view)
        })
    }

    fn by_story(&self, claim: &Claim, failing: Failing) -> Option<Shown> {
        let (program, case) = (self.plan.program, self.case);
        let mut in_case = Arena::new(self.plan, Env::new(program));
        case.enter(program, &mut in_case.env).ok()?;
        with_narrative(program, claim, case, failing, self.context, |narrator, narrative| {
            let view = match narrative.story.ending {
                Ending::NoPlay => Err(Unshown::NoPlay),
                _ => Ok(GameView {
                    case: describe_case(program, claim, case),
                    ..retold::view(narrator, &mut in_case, &narrative, self.source, self.is_refuted())?
                }),
            };
            Ok((reason(program, claim, case, failing, Some(&narrative.story)).sentences(self.source), view))
        })
    }
}

/// The same for a claim about a strategy. It is told of the source's game, though the cases are of the derived one.
pub struct StrategyScenario<'s> {
    pub program: &'s Program,
    pub number: usize,
    pub source: &'s str,
    pub evidence: &'s Evidence,
    pub case: Case,
    pub pinned: &'s Case,
    pub context: &'s Context,
}

impl StrategyScenario<'_> {
    pub fn show(&self) -> Shown {
        let &StrategyScenario { program, number, source, evidence, context, .. } = self;
        let derived = program.for_claim(number);
        let case = describe_case(&derived, &derived.claims[number], &self.case);
        if telling::case_of(evidence).is_none() {
            let view = rehearse(program, number, &self.case, |rehearsal| strategy::of_proof(rehearsal, source, case));
            return (Vec::new(), view.ok_or(Unshown::NoPlayByStrategy));
        }
        let reasons = telling::reason(program, number, evidence, context).sentences(source);
        if self.pinned.0.iter().any(|(cell, pin)| self.case.0.get(cell).is_some_and(|value| value != pin)) {
            return (reasons, Err(Unshown::RefutedElsewhere(case)));
        }
        let view = telling::with_plays(program, number, evidence, context, |rehearsal, told| {
            strategy::of_refutation(rehearsal, source, case, &told)
        });
        (reasons, view.ok_or(Unshown::NoCounterplay))
    }
}
