//! Runs the methods for a game with loops in turn, each with its share of the work.

use super::invariants::{Aid, Found, Search};
use super::rounds::Rounds;
use crate::derivation::Skeleton;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::bounds::reach::Reach;
use crate::formulas::bounds::upper::Layer;
use crate::formulas::draft::{Attempt, Draft, Sides};
use crate::formulas::findings::Findings;
use crate::formulas::graph::locations::Graph;
use crate::formulas::graph::measures::{Measure, of_all_play};
use crate::formulas::lab::{Lab, Searched};
use crate::formulas::wpre::predicates::Wpre;
use mpl_cert_format::program::{Kind, Role};

/// A game with loops, and what is known of it before anything is guessed.
pub struct Looping<'l, 'p> {
    pub skeleton: &'l Skeleton,
    /// `None` if exploring it was too hard.
    pub graph: Option<&'l Graph<'p>>,
    pub samples: &'l [Model],
}

#[derive(Clone, Copy)]
enum LowerMethod {
    Learning(Aid),
    Unrolling,
    ConstantMoves,
    Horizons,
}

#[derive(Clone, Copy)]
enum UpperMethod<'m> {
    Hints(&'m Measure),
    Learning(&'m Measure),
    Unrolling(&'m Measure),
    Contraction,
    Narrowing,
}

impl<'p> Looping<'_, 'p> {
    pub fn search(&self, lab: &mut Lab<'p>, sides: Sides, findings: &mut Findings) -> Searched<Attempt> {
        let mut draft = Draft::new(lab);
        lab.allow(2);
        let measure = findings.unless_stuck(self.graph.map_or(Ok(None), |graph| of_all_play(lab, graph)))?;
        if sides.lower {
            match self.lower(lab, measure.is_some(), &mut draft, findings)? {
                Some(Found::Lower(lower)) => draft.lower = Some(lower),
                Some(Found::Settled(settled)) => return Ok(Attempt::Settled(settled)),
                None => return Ok(Attempt::Nothing),
            }
        }
        if sides.upper {
            findings.start_on_upper_bounds(measure.is_some());
            let Some(graph) = self.graph else { return Ok(Attempt::Nothing) };
            lab.allow(2);
            let reach = Reach::new(lab, graph, true)?;
            if lab.model(reach.at_start)?.is_some() {
                findings.may_fault = true;
                return Ok(Attempt::Nothing);
            }
            let mut rounds = Rounds::new(lab, self.skeleton, graph)?;
            let Some(layers) = self.upper(&mut rounds, measure.as_ref(), findings)? else {
                return Ok(Attempt::Nothing);
            };
            rounds.wpre.lab.allow(8);
            draft.upper = Some(rounds.wpre.upper(&mut draft.writer, graph, &reach, &layers)?);
        }
        Ok(Attempt::Found(Box::new(draft.into_proof(lab, self.skeleton))))
    }

    fn lower(
        &self,
        lab: &mut Lab<'p>,
        all_play_ends: bool,
        draft: &mut Draft,
        findings: &mut Findings,
    ) -> Searched<Option<Found>> {
        use LowerMethod::{ConstantMoves, Horizons, Learning, Unrolling};
        let has_reals = lab.program.cells.iter().any(|cell| cell.role == Role::Var && cell.domain.kind == Kind::Real);
        let (hints, learning, ticks, unrolling) =
            ((Learning(Aid::Hints), 8), (Learning(Aid::None), 10), (Learning(Aid::Ticks), 8), (Unrolling, 2));
        // Small games stand in badly for real moves, and for plays that go on for ever.
        let methods = match (all_play_ends, has_reals) {
            (true, false) => [hints, learning, unrolling, ticks, (Horizons, 1), (ConstantMoves, 1)],
            (true, true) => [hints, unrolling, learning, ticks, (Horizons, 1), (ConstantMoves, 1)],
            (false, false) => [hints, (ConstantMoves, 1), learning, (Horizons, 1), unrolling, ticks],
            (false, true) => [hints, (ConstantMoves, 4), (Horizons, 1), unrolling, learning, ticks],
        };
        for (method, share) in methods {
            lab.allow(share);
            let found = self.run_lower(method, lab, draft, findings);
            if let Some(found) = findings.unless_stuck(found)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn run_lower(
        &self,
        method: LowerMethod,
        lab: &mut Lab<'p>,
        draft: &mut Draft,
        findings: &mut Findings,
    ) -> Searched<Option<Found>> {
        let (writer, samples) = (&mut draft.writer, self.samples);
        let lower = match (method, self.graph) {
            (LowerMethod::Learning(aid), _) => {
                return Search { wpre: &mut Wpre::new(lab, self.skeleton), writer, samples, findings }
                    .with_invariants(aid);
            }
            (LowerMethod::Unrolling, _) => {
                return Search { wpre: &mut Wpre::new(lab, self.skeleton), writer, samples, findings }.by_unrolling();
            }
            (LowerMethod::ConstantMoves, Some(graph)) => {
                Rounds::new(lab, self.skeleton, graph)?.by_constant_moves(writer, findings)?
            }
            (LowerMethod::Horizons, Some(graph)) => {
                Rounds::new(lab, self.skeleton, graph)?.by_horizons(writer, findings)?
            }
            (_, None) => None,
        };
        Ok(lower.map(Found::Lower))
    }

    fn upper(
        &self,
        rounds: &mut Rounds,
        measure: Option<&Measure>,
        findings: &mut Findings,
    ) -> Searched<Option<Vec<Layer>>> {
        use UpperMethod::{Contraction, Hints, Learning, Narrowing, Unrolling};
        let methods = match measure {
            Some(measure) => {
                vec![(Hints(measure), 8), (Learning(measure), 10), (Unrolling(measure), 2), (Narrowing, 1)]
            }
            None => vec![(Contraction, 10), (Narrowing, 2)],
        };
        for (method, share) in methods {
            rounds.wpre.lab.allow(share);
            let layers = match method {
                UpperMethod::Hints(measure) => rounds.by_hints(measure, findings),
                UpperMethod::Learning(measure) => rounds.by_learning(measure, self.samples, findings),
                UpperMethod::Unrolling(measure) => rounds.by_unrolling(measure, findings),
                UpperMethod::Contraction => rounds.by_contraction(findings),
                UpperMethod::Narrowing => rounds.by_narrowing(findings),
            };
            if let Some(layers) = findings.unless_stuck(layers)? {
                return Ok(Some(layers));
            }
        }
        Ok(None)
    }
}
