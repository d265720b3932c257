//! What a method is, and what it has to work with.

use super::record::{Need, Record};
use crate::engines::symbolic::draws::MEANS;
use crate::engines::symbolic::graph::explore::{Grain, map};
use crate::engines::symbolic::graph::locations::Graph;
use crate::engines::symbolic::graph::measures::{Measure, of_all_play};
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::rounds::Heads;
use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::Wpre;
use crate::evaluate::case::Case;
use crate::evidence::draft::{Draft, Sides};
use crate::evidence::finding::{Finding, Reason};
use crate::game::Game;
use crate::smt::model::Model;
use crate::smt::stuck::{Searched, Stuck};
use crate::tuning;
use mpl_cert_format::program::{Action, Claim, Program};
use std::rc::Rc;

pub trait Method: Sync {
    /// How well it suits what the run needs now. This must be quick.
    fn fit(&self, run: &mut Run) -> Fit;

    /// Whether it may be asked about a game with chance, `earn` or `discount`.
    fn knows_totals(&self) -> bool {
        false
    }

    /// Works until it has a finding, or has spent its shares. An error counts as finding nothing.
    fn run(&self, run: &mut Run) -> Searched<Finding>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    None,
    /// It waits until all that fit well have failed.
    Poor,
    Good,
}

impl Fit {
    pub fn when(applies: bool, is_promising: bool) -> Fit {
        match (applies, is_promising) {
            (false, _) => Fit::None,
            (true, false) => Fit::Poor,
            (true, true) => Fit::Good,
        }
    }
}

/// A game and its locations.
pub struct Map<'p> {
    pub game: Game<'p>,
    pub graph: Graph<'p>,
    /// It falls whatever is played, so all play ends.
    pub measure: Option<Measure>,
    pub is_acyclic: bool,
}

impl<'p> Map<'p> {
    pub fn new(task: &mut Task<'p>, grain: Option<Grain>) -> Searched<Self> {
        let (game, graph) = map(task, grain)?;
        let is_acyclic = graph.backwards(|_| false).is_some();
        if !is_acyclic {
            task.smt.allow(tuning::SHARES_OF_A_MEASURE);
        }
        let measure = of_all_play(task, &graph).unwrap_or(None);
        Ok(Map { game, graph, measure, is_acyclic })
    }
}

/// Equilibrium outcomes at the start, as `solve` and `when` hear of them.
pub struct Estimate<'e, 'w, 'p> {
    /// It has solved every location.
    pub wpre: &'e mut Wpre<'w, 'p>,
    pub outcomes: Pieces,
    /// If not, there may be more outcomes, and these may need a play without end.
    pub is_exact: bool,
}

/// Hears of an estimate, and says whether that is enough.
pub type Listener<'l> = dyn FnMut(Estimate) -> Searched<bool> + 'l;

pub fn tell(listener: &mut Listener, wpre: &mut Wpre, is_exact: bool) -> Searched<Finding> {
    let mut outcomes = wpre.pieces_along(&wpre.graph.entries)?;
    if !wpre.task.smt.abbreviations.is_empty() {
        let mut spelling = wpre.task.smt.spelt_out();
        outcomes = wpre.task.smt.in_regions(&mut spelling, &outcomes);
    }
    wpre.task.smt.spend(0)?;
    wpre.task.smt.allow(tuning::SHARES_OF_AN_ANSWER);
    let is_enough = listener(Estimate { wpre, outcomes, is_exact })?;
    Ok(if is_enough { Finding::Answer } else { Finding::Nothing(Reason::TooWeak) })
}

/// One pass of the search by formulas, for one claim or question.
pub struct Run<'r, 'p> {
    pub task: &'r mut Task<'p>,
    pub need: Need,
    /// The bounds that the verdict needs.
    pub sides: Sides,
    /// Small cases of the claim.
    pub samples: Vec<Model>,
    pub record: &'r mut Record,
    pub draft: Draft,
    /// The guess that gave the lower bounds.
    pub invariant: Option<Heads>,
    /// The claim and the case, if the task's claim is only there to refute that one.
    pub refutes: Option<(&'r Claim, &'r Case)>,
    pub listener: Option<Box<Listener<'r>>>,
    /// Whether a fault is still to be ruled out, so that no estimate is exact.
    pub may_fault: bool,
    map: Option<Searched<Rc<Map<'p>>>>,
}

impl<'r, 'p> Run<'r, 'p> {
    pub fn new(task: &'r mut Task<'p>, sides: Sides, record: &'r mut Record) -> Searched<Self> {
        task.smt.allow(tuning::SHARES);
        let samples =
            task.draw(if has_loops(task.program) { tuning::SAMPLES } else { tuning::SAMPLES_WITHOUT_LOOPS }, 1)?;
        let draft = Draft::new(task);
        Ok(Run {
            task,
            need: Need::Verdict,
            sides,
            samples,
            record,
            draft,
            invariant: None,
            refutes: None,
            listener: None,
            may_fault: false,
            map: None,
        })
    }

    /// The locations, as finely as can be done. They are found once, with work of their own.
    pub fn map(&mut self) -> Searched<Rc<Map<'p>>> {
        if let Some(known) = &self.map {
            return known.clone();
        }
        let (before, task) = (self.task.smt.meter.work, &mut *self.task);
        task.smt.allow(if has_loops(task.program) {
            tuning::SHARES_OF_A_MAP_OF_LOOPS
        } else {
            tuning::SHARES_OF_A_MAP
        });
        let found = Map::new(task, None).or_else(|stuck| {
            task.smt.allow(tuning::SHARES_OF_A_MAP_OF_LOOPS);
            if stuck.is_final() { Err(stuck) } else { Map::new(task, Some(Grain::ONE_FOR_EACH_CUT)) }
        });
        let size = |map: &Map| format!("found {}", map.graph.locations.len());
        let ending = found.as_ref().map_or_else(|stuck| format!("stopped: {}", stuck.in_words(task.program)), size);
        tracing::info!("locations, work {}: {ending}", task.smt.meter.work - before);
        self.map.insert(found.map(Rc::new)).clone()
    }

    /// Whether the locations are known, and pass a test.
    pub fn map_is(&mut self, test: impl FnOnce(&Map) -> bool) -> bool {
        self.map().is_ok_and(|map| test(&map))
    }

    /// Whether the source's agents are careless, so that whatever they may do is an equilibrium.
    pub fn is_about_all_plays(&self) -> bool {
        self.task.program.careless > 0
    }

    pub fn all_play_ends(&mut self) -> bool {
        self.map_is(|map| map.measure.is_some())
    }

    /// Whether the game has totals, and play that need not end.
    pub fn must_fade(&mut self) -> bool {
        self.task.program.has_totals && self.map_is(|map| map.measure.is_none())
    }

    /// Whether a game without cycles was too much to solve exactly, for the expected outcomes of a draw.
    pub fn has_too_many_means(&mut self) -> bool {
        let mut reasons = self.record.attempts.iter().flat_map(|attempt| &attempt.reason);
        reasons.any(|reason| matches!(reason, Reason::Stuck(stuck) if matches!(stuck.cause(), Stuck::TooMany(MEANS))))
            && self.map_is(|map| map.is_acyclic)
    }

    /// A hint that gave the lower bounds has been used, and need not be an upper bound too.
    pub fn is_first_use_of_hints(&self) -> bool {
        self.need == Need::Lower || self.need == Need::Upper && !self.sides.lower
    }

    /// The fit of a guess at lower bounds that does not count the rounds.
    pub fn fit_for_endless_play(&mut self) -> Fit {
        let applies = self.need != Need::Upper && self.takes_guesses();
        Fit::when(applies, applies && !self.all_play_ends())
    }

    /// Whether a guess at the heads of the loops would be tested. As an upper bound it needs all play to end.
    pub fn takes_guesses(&mut self) -> bool {
        match self.need {
            Need::Verdict => false,
            // With totals, a guess that justifies itself may be unbounded.
            _ if self.task.program.has_totals => self.map_is(|map| map.measure.is_some() && !map.is_acyclic),
            Need::Lower => true,
            Need::Upper => self.all_play_ends(),
            Need::Outcomes => self.map_is(|map| !map.is_acyclic),
        }
    }
}

fn has_loops(program: &Program) -> bool {
    program.statements.iter().any(|statement| matches!(statement.action, Action::While { .. }))
}
