//! The equilibrium outcomes at the start as formulas: exactly if the locations form no cycle, and else by guesses.

use super::asking::{Answered, Unanswered};
use crate::formulas::arithmetic::terms::Formula;
use crate::formulas::bounds::reach::Reach;
use crate::formulas::findings::Findings;
use crate::formulas::graph::locations::Graph;
use crate::formulas::graph::measures::of_all_play;
use crate::formulas::lab::{Lab, Pieces, Searched, Stuck};
use crate::formulas::loops::learn::Learner;
use crate::formulas::loops::rounds::{Heads, Rounds};
use crate::formulas::samples::{SAMPLES, Trial};
use crate::formulas::search::{graph_of, with_skeleton};
use crate::formulas::wpre::predicates::{Demand, Wpre};
use mpl_cert_format::program::{Claim, ClaimKind};
use std::collections::BTreeSet;

const MOST_UNROLLED: usize = 24;
const MOST_HORIZONS: usize = 4;

pub struct Estimate<'e, 'w, 'p> {
    /// It has solved every location.
    pub wpre: &'e mut Wpre<'w, 'p>,
    pub graph: &'e Graph<'p>,
    pub outcomes: Pieces,
    /// If not, there may be more outcomes, and these may need a play without end.
    pub is_exact: bool,
}

/// Hears of an estimate, and says whether that is enough.
type Listener<'l> = dyn FnMut(Estimate) -> Searched<bool> + 'l;

#[derive(Clone, Copy)]
enum Method {
    Hints,
    Learning,
    Unrolling,
    ConstantMoves,
    Horizons,
}

/// Offers estimates until the listener has enough, or none is left. With `guesses` false, a loop gets none.
pub fn offer(lab: &mut Lab, guesses: bool, listener: &mut Listener) -> Answered<()> {
    let fault = with_skeleton(lab, &mut BTreeSet::new(), |lab, skeleton| {
        lab.allow(32);
        let graph = graph_of(lab, skeleton)?;
        let faulty = Reach::new(lab, &graph, true)?.at_start;
        let may_fault = lab.model(faulty)?.is_some() || lab.model_alone(lab.start_fault)?.is_some();
        if let Some(order) = graph.backwards(|_| false) {
            if may_fault {
                return Ok(Some(faulty));
            }
            let mut wpre = Wpre::on(lab, skeleton, &graph);
            order.into_iter().try_for_each(|location| wpre.solve_location(location, &Demand::EVERYTHING))?;
            tell(&mut wpre, &graph, true, listener)?;
        } else if guesses {
            let all_play_ends = of_all_play(lab, &graph).is_ok_and(|measure| measure.is_some());
            let rounds = Rounds::new(lab, skeleton, &graph)?;
            let is_enough = Guesser { rounds, fixed_point_is_exact: all_play_ends && !may_fault, listener }.run()?;
            return Ok((may_fault && !is_enough).then_some(faulty));
        }
        Ok(None)
    })?;
    fault.map_or(Ok(()), |faulty| Err(explain_fault(lab, faulty)))
}

/// The prover's own report of a fault that some case may have.
pub fn explain_fault(lab: &mut Lab, faulty: Formula) -> Unanswered {
    if let Ok(Some(mut model)) = lab.small_model(faulty)
        && let Trial::Settled(settled) = lab.try_case(&lab.case_of(&mut model), 1 << 18)
        && let Err(fault) = *settled
    {
        return Unanswered::Fault(fault);
    }
    let about_all_play = Claim { kind: ClaimKind::Every, ..lab.claim.clone() };
    match crate::formulas::settle(lab.program, &about_all_play, lab.effort, lab.context) {
        Err(fault) => Unanswered::Fault(fault),
        Ok(_) => Stuck::MayFault(lab.program.post.span).into(),
    }
}

fn tell<'p>(wpre: &mut Wpre<'_, 'p>, graph: &Graph<'p>, is_exact: bool, listener: &mut Listener) -> Searched<bool> {
    let mut outcomes = Pieces::new();
    for entry in &graph.entries {
        let after = wpre.pieces_after(entry)?;
        outcomes.extend(after.into_iter().map(|(guard, terms)| (wpre.lab.all([entry.when, guard]), terms)));
    }
    let outcomes = wpre.lab.merged(outcomes);
    wpre.lab.terms.spend(0)?;
    wpre.lab.allow(32);
    listener(Estimate { wpre, graph, outcomes, is_exact })
}

struct Guesser<'g, 'l, 'r, 'p> {
    rounds: Rounds<'r, 'p>,
    /// If all play ends, a round has only one fixed point.
    fixed_point_is_exact: bool,
    listener: &'g mut Listener<'l>,
}

impl Guesser<'_, '_, '_, '_> {
    fn run(&mut self) -> Searched<bool> {
        use Method::{ConstantMoves, Hints, Horizons, Learning, Unrolling};
        let methods = if self.fixed_point_is_exact {
            [(Hints, 8), (Unrolling, 2), (Learning, 16)]
        } else {
            [(Hints, 8), (ConstantMoves, 8), (Horizons, 4)]
        };
        for (method, share) in methods {
            self.rounds.wpre.lab.allow(share);
            let enough = self.guess(method).and_then(|guess| guess.map(|guess| self.offer(&guess)).transpose());
            if Findings::default().unless_stuck(enough)? == Some(true) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Passes a guess on, if a round keeps all of it.
    fn offer(&mut self, guess: &Heads) -> Searched<bool> {
        let rounds = &mut self.rounds;
        rounds.wpre.unfolds = false;
        let next = rounds.after(guess)?;
        if rounds.gap(guess, &next)?.is_some() {
            return Ok(false);
        }
        let is_exact = self.fixed_point_is_exact && rounds.gap(&next, guess)?.is_none();
        tell(&mut rounds.wpre, rounds.graph, is_exact, self.listener)
    }

    fn guess(&mut self, method: Method) -> Searched<Option<Heads>> {
        let rounds = &mut self.rounds;
        rounds.wpre.unfolds = false;
        match method {
            Method::Hints => {
                let (_, by_cut) = rounds.wpre.take_hints()?;
                rounds.wpre.hinted.clear();
                (by_cut.len() == rounds.wpre.loops().len()).then(|| rounds.of_cuts(&by_cut)).transpose()
            }
            Method::Learning => self.learnt(),
            Method::Unrolling => self.repeated(self.rounds.everywhere(Pieces::new()), MOST_UNROLLED),
            Method::ConstantMoves => rounds.stationary(false, &mut Findings::default()),
            Method::Horizons => {
                let within_a_round = rounds.outcomes_of(None, 1)?;
                self.repeated(within_a_round, MOST_HORIZONS)
            }
        }
    }

    /// Adds rounds until one changes nothing.
    fn repeated(&mut self, mut guess: Heads, most_rounds: usize) -> Searched<Option<Heads>> {
        for _ in 0..most_rounds {
            let next = self.rounds.after(&guess)?;
            if self.rounds.gap(&next, &guess)?.is_none() && self.rounds.gap(&guess, &next)?.is_none() {
                return Ok(Some(guess));
            }
            guess = next;
        }
        Ok(None)
    }

    /// The outcomes that the ways of breaking ties give in small games, once a round keeps them all.
    fn learnt(&mut self) -> Searched<Option<Heads>> {
        let rounds = &mut self.rounds;
        let (plan, loops) = (Learner::plan_without_a_claim(rounds.wpre.lab, rounds.wpre.skeleton), rounds.wpre.loops());
        let samples = rounds.wpre.lab.draw(SAMPLES, 1)?;
        let mut learner = Learner::new(rounds.wpre.lab, &plan, &loops, &samples, false)?;
        while let Some(by_cut) = learner.guess_of_all(&mut rounds.wpre)? {
            let guess = rounds.of_cuts(&by_cut)?;
            let next = rounds.after(&guess)?;
            let Some(mut gap) = rounds.gap(&guess, &next)? else { return Ok(Some(guess)) };
            let cut = rounds.graph.locations[gap.head].cut;
            if !learner.add_counterexample_for_all(rounds.wpre.lab, cut, &mut gap.model)? {
                break;
            }
        }
        Ok(None)
    }
}
