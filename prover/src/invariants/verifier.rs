//! Tests a guess at the heads of the loops, and makes of one that holds whatever the run needs.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::graph::measures::Measure;
use crate::engines::symbolic::rounds::{Gap, Heads, Rounds};
use crate::engines::symbolic::wpre::{Manner, Wpre};
use crate::evidence::finding::{Finding, Reason};
use crate::evidence::upper::Layer;
use crate::evidence::writer::Writer;
use crate::messages::conclusion::Failing;
use crate::schedule::method::{Listener, Map, Run, tell};
use crate::schedule::record::{FailedGuess, Need, Record};
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::Id;
use crate::tuning;
use mpl_check::symbolic::lower::deviations_must_end;

pub struct Verifier<'v, 'r, 'p> {
    pub rounds: Rounds<'v, 'p>,
    pub need: Need,
    pub record: &'v mut Record,
    /// It falls whatever is played.
    measure: Option<&'v Measure>,
    writer: &'v mut Writer,
    listener: Option<&'v mut Listener<'r>>,
    may_fault: bool,
}

pub enum Tested {
    Holds(Finding),
    Fails(Gap),
    /// It holds, but does not give the claim in this case.
    Misses(Model),
}

impl Tested {
    pub fn into_finding(self) -> Finding {
        match self {
            Tested::Holds(finding) => finding,
            Tested::Fails(_) => Finding::Nothing(Reason::NoGuessHolds),
            Tested::Misses(_) => Finding::Nothing(Reason::TooWeak),
        }
    }
}

impl<'v, 'r, 'p> Verifier<'v, 'r, 'p> {
    pub fn new(run: &'v mut Run<'r, 'p>, map: &'v Map<'p>) -> Self {
        Verifier {
            rounds: Rounds::new(Wpre::new(run.task, &map.game, &map.graph)),
            need: run.need,
            record: run.record,
            measure: map.measure.as_ref(),
            writer: &mut run.draft.writer,
            listener: run.listener.as_deref_mut(),
            may_fault: run.may_fault,
        }
    }

    pub fn test(&mut self, guess: &Heads) -> Searched<Tested> {
        let mut gap = match self.need {
            Need::Upper => match self.rounds.kept_by_a_round(guess)? {
                Ok(bounds) => return self.as_upper(bounds),
                Err(gap) => gap,
            },
            Need::Lower => match self.rounds.lost_in_a_round(guess, Manner::default())? {
                None => return self.as_lower(guess),
                Some(gap) => gap,
            },
            Need::Outcomes | Need::Verdict => {
                let next = self.rounds.after(guess)?;
                match self.rounds.gap(guess, &next)? {
                    None => return self.as_outcomes(guess, &next),
                    Some(gap) => gap,
                }
            }
        };
        self.note(guess, &mut gap, self.need == Need::Upper);
        Ok(Tested::Fails(gap))
    }

    /// As [`Verifier::test`], for a guess that [`Rounds::after`] has just kept.
    pub fn accept(&mut self, guess: &Heads) -> Searched<Tested> {
        if self.need == Need::Lower { self.as_lower(guess) } else { self.test(guess) }
    }

    /// Takes what a round makes of each guess for the next guess.
    pub fn iterate(&mut self, mut guess: Heads, most_rounds: usize) -> Searched<Finding> {
        let mut reason = Reason::NoGuessHolds;
        for _ in 0..most_rounds {
            let next = self.rounds.after(&guess)?;
            let mut lost = if self.need == Need::Upper { None } else { self.rounds.gap(&guess, &next)? };
            let tested = match (&mut lost, self.need) {
                (Some(gap), _) => {
                    self.note(&guess, gap, false);
                    None
                }
                (None, Need::Lower) => Some(self.as_lower(&guess)?),
                (None, _) if self.rounds.gap(&next, &guess)?.is_some() => None,
                (None, Need::Upper) => {
                    let bounds = self.rounds.bounds(&guess)?;
                    return self.as_upper(bounds).map(Tested::into_finding);
                }
                (None, _) => return self.as_outcomes(&guess, &next).map(Tested::into_finding),
            };
            match tested.map(Tested::into_finding) {
                Some(Finding::Nothing(why)) => reason = why,
                Some(finding) => return Ok(finding),
                None => {}
            }
            guess = next;
        }
        Ok(Finding::Nothing(reason))
    }

    /// A case in which the bounds that have just been solved allow what the claim excludes. It becomes a suspect.
    pub fn unwanted_case(&mut self) -> Searched<Option<Model>> {
        let Err(mut model) = self.rounds.wpre.first_bounds(&[])? else { return Ok(None) };
        self.record.suspect(self.rounds.wpre.task.case_of(&mut model), Failing::Unwanted);
        Ok(Some(model))
    }

    pub fn as_upper(&mut self, bounds: Vec<Bound>) -> Searched<Tested> {
        let Some(measure) = self.measure.cloned() else {
            return Ok(Tested::Holds(Finding::Nothing(Reason::NoMeasure)));
        };
        let layers = vec![Layer { bounds, measure, excludes_worst: true, squeeze: None }];
        Ok(self.unwanted_case()?.map_or(Tested::Holds(Finding::Upper(layers, None)), Tested::Misses))
    }

    fn as_outcomes(&mut self, guess: &Heads, next: &Heads) -> Searched<Tested> {
        // If all play ends, a round has only one fixed point.
        let is_exact = self.measure.is_some() && !self.may_fault && self.rounds.gap(next, guess)?.is_none();
        let listener = self.listener.as_mut().expect("a question has a listener");
        tell(listener, &mut self.rounds.wpre, is_exact).map(Tested::Holds)
    }

    /// Picks the witnesses of a true invariant: with ties broken if that is enough, and such that play ends.
    fn as_lower(&mut self, guess: &Heads) -> Searched<Tested> {
        let outcome = match self.rounds.wpre.attained()? {
            Ok(outcome) => outcome,
            Err(model) => return Ok(Tested::Misses(model)),
        };
        let (as_found, program) = (self.rounds.wpre.solved.clone(), self.rounds.wpre.task.program);
        // The rest is worth finishing even in a first pass.
        let smt = &mut self.rounds.wpre.task.smt;
        smt.effort = smt.effort.max(tuning::EFFORT_WITH_AN_INVARIANT);
        let mut ending = None;
        for manner in self.rounds.wpre.tie_breaks() {
            ending = ending.or_else(|| self.ending_in(guess, manner).ok()?);
        }
        if ending.is_none() {
            self.rounds.wpre.solved = as_found.clone();
            ending = self.measures().map(|measures| (outcome.clone(), measures));
        }
        if ending.is_none() {
            // Where stalling keeps the outcome too, the first equilibrium move may be the one that stalls.
            ending = self.ending_in(guess, Manner { plays_last: true, ..Manner::default() }).unwrap_or(None);
        }
        let wpre = &mut self.rounds.wpre;
        wpre.task.smt.allow(tuning::SHARES_OF_WRITING);
        if ending.is_none() {
            wpre.solved = as_found;
        }
        wpre.faults_of_measures().unwrap_or_default().into_iter().for_each(|warning| self.record.warn(warning));
        if ending.is_none() && (program.endless_worst || deviations_must_end(program)) {
            return Ok(Tested::Holds(Finding::Nothing(Reason::NoMeasure)));
        }
        let (outcome, measures) = ending.unwrap_or((outcome, Vec::new()));
        wpre.task.smt.allow(tuning::SHARES_OF_WRITING);
        Ok(Tested::Holds(Finding::Lower(wpre.lower(self.writer, &outcome, &measures)?, guess.clone())))
    }

    /// The outcome and the measures, if the guess still gives the claim when choices are solved in another manner.
    fn ending_in(&mut self, guess: &Heads, manner: Manner) -> Searched<Option<(Vec<Id>, Vec<Measure>)>> {
        let None = self.rounds.lost_in_a_round(guess, manner)? else { return Ok(None) };
        let Ok(outcome) = self.rounds.wpre.attained()? else { return Ok(None) };
        Ok(self.measures().map(|measures| (outcome, measures)))
    }

    /// Simplifies the witnesses, unless the simpler ones stall, and shows that they end play.
    fn measures(&mut self) -> Option<Vec<Measure>> {
        let (as_found, wpre) = (self.rounds.wpre.solved.clone(), &mut self.rounds.wpre);
        wpre.task.smt.allow(tuning::SHARES_OF_WRITING);
        let tidy = wpre.tidy().and_then(|()| wpre.measures(self.measure)).unwrap_or(None);
        tidy.or_else(|| {
            wpre.solved = as_found;
            wpre.task.smt.allow(tuning::SHARES_OF_WRITING);
            wpre.measures(self.measure).unwrap_or(None)
        })
    }

    /// Records a guess that is short enough to read, with the e-state at which a round does not keep it.
    pub fn note(&mut self, guess: &Heads, gap: &mut Gap, is_upper: bool) {
        let (wpre, pieces) = (&mut self.rounds.wpre, &guess[&gap.head]);
        let roots = pieces.iter().flat_map(|(guard, outcome)| outcome.iter().copied().chain([guard.node()]));
        if pieces.is_empty() || wpre.task.smt.nodes_in(&roots.collect::<Vec<_>>()) > tuning::LONGEST_GUESS_SHOWN {
            return;
        }
        let cut = wpre.graph.locations[gap.head].cut;
        self.record.failed(FailedGuess {
            the_loop: wpre.task.program.statements[wpre.game.cuts[cut].statement].span,
            guess: pieces.iter().map(|piece| wpre.task.describe_piece(piece)).collect::<Vec<_>>().join(" || "),
            failure: wpre.describe_gap(cut, &mut gap.model, is_upper),
        });
    }
}
