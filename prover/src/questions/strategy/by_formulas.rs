//! Suggests rules from the solved locations of a game, by keeping one outcome for each state.

use super::rules::Rules;
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::symbolic::wpre::{Demand, Manner, Wpre};
use crate::messages::notation::printer::Printer;
use crate::questions::asking::{Answered, Question};
use crate::questions::estimates::offer;
use crate::questions::regions::about_any_outcome;
use crate::schedule::method::Estimate;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, TRUE};
use crate::tuning;
use mpl_cert_format::program::Slot;
use std::collections::BTreeMap;

/// Goes on until the listener has enough.
pub fn offer_rules(question: &Question, effort: usize, listener: &mut dyn FnMut(&Rules) -> bool) -> Answered<()> {
    let claim = about_any_outcome();
    let task = &mut Task::new(Problem::new(question.program, &claim, question.context))?;
    task.smt.effort = effort;
    offer(task, true, &mut |Estimate { wpre, .. }| {
        let as_found = wpre.solved.clone();
        let is_acyclic = wpre.graph.backwards(|_| false).is_some();
        // In a loop, the moves of a guess may be all that hold it up, so they are first tried as they are.
        let ways = [(false, false), (false, true), (true, false), (true, true)];
        for (solves_again, plays_last) in ways.into_iter().filter(|&(solves_again, _)| solves_again || !is_acyclic) {
            wpre.task.smt.allow(tuning::SHARES);
            let rules = wpre.in_manner(Manner { plays_last, ..Manner::default() }, |wpre| {
                wpre.keep_one_outcome(solves_again, plays_last)?;
                wpre.rules()
            });
            wpre.solved = as_found.clone();
            if rules.is_ok_and(|rules| listener(&rules)) {
                return Ok(true);
            }
        }
        Ok(false)
    })
}

impl Wpre<'_, '_> {
    /// Then no move depends on an outcome that was promised earlier. The heads of loops keep the first that they have.
    fn keep_one_outcome(&mut self, solves_again: bool, is_last: bool) -> Searched<()> {
        let is_head = |at: usize| self.game.cuts[self.graph.locations[at].cut].is_head();
        let order = self.graph.backwards(is_head).expect("each cycle passes the head of a loop");
        let has_cycle = self.graph.backwards(|_| false).is_none();
        let (heads, others): (Vec<_>, Vec<_>) = order.into_iter().partition(|&at| has_cycle && is_head(at));
        for (at, is_solved) in heads.into_iter().map(|at| (at, true)).chain(others.into_iter().map(|at| (at, false))) {
            if solves_again && !is_solved {
                self.solve_location(at, &Demand::EVERYTHING)?;
            }
            self.at(at, |wpre| {
                let (task, solved) = (&mut *wpre.task, wpre.solved.get_mut(&at).expect("each location is solved"));
                let mut regions = task.outcomes_where(&solved.pieces, |_, _| Ok(TRUE))?;
                if is_last {
                    regions.reverse();
                }
                let outcome = task.smt.first_terms(&regions, task.outcome.len());
                let mut picking = task.smt.substitution(&task.outcome.clone(), &outcome);
                solved.moves = task.smt.in_terms(&mut picking, &solved.moves);
                let mut earlier = Vec::new();
                for (guard, _) in &mut regions {
                    let is_first = task.smt.all(earlier.iter().copied().chain([*guard]));
                    earlier.push(!std::mem::replace(guard, is_first));
                }
                solved.pieces = task.tidy_pieces(regions)?;
                Searched::Ok(())
            })?;
        }
        Ok(())
    }

    fn rules(&mut self) -> Searched<Rules> {
        let (task, mut cases) = (&mut *self.task, BTreeMap::<Slot, Vec<(Formula, Id)>>::new());
        for (at, location) in self.graph.locations.iter().enumerate() {
            let (is_here, mut moves) = (self.graph.is_at(task, at), self.solved[&at].moves.iter());
            for mover in location.stage.movers.iter().filter(|_| location.stage.draw.is_none()) {
                for (offset, &term) in moves.by_ref().take(mover.cells.len()).enumerate() {
                    let term = task.within(location.context, |task| task.smt.simplified_number(term))?;
                    for &(when, slot) in &mover.slots {
                        cases.entry(slot + offset).or_default().push((task.smt.all([is_here, when]), term));
                    }
                }
            }
        }
        let (program, mut rules) = (task.program, Rules::new());
        for (slot, cases) in cases {
            let is_ever_used = task.smt.any(cases.iter().map(|(when, _)| *when));
            let term = task.smt.first_of(&cases);
            let term = task.within(is_ever_used, |task| task.smt.simplified_number(term))?;
            let term = task.smt.spelt_out().term(&mut task.smt, term);
            let variable = &program.variables[program.cell_at(slot).expect("a mover writes a variable").variable];
            let text = Printer::new(&mut task.smt).value(term, &variable.ty).text;
            rules.entry(slot - (slot - variable.slot) % variable.ty.domain.perm.max(1)).or_default().push(text);
        }
        Ok(rules)
    }
}
