//! Equilibria of a game that fades, from outcomes that justify themselves.
//!
//! Each head promises an unknown outcome, a round is solved given those promises and what is known, and the promises must
//! then be among its outcomes. With nothing known that gives the stationary equilibria, and with those known as threats,
//! the trigger strategies. Two promises that rest on each other give a stick and a carrot, or turns.

use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::wpre::Manner;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, TRUE};
use crate::tuning;

pub struct Promises {
    /// For each promise and each head in turn, a variable for each cell.
    pub variables: Vec<Id>,
    /// That a round keeps all of them.
    pub are_kept: Formula,
}

pub fn joined(mut heads: Heads, more: Heads) -> Heads {
    more.into_iter().for_each(|(head, pieces)| heads.entry(head).or_default().extend(pieces));
    heads
}

impl Rounds<'_, '_> {
    /// Solves a round, with what is known and so many promises at each head.
    pub fn promises(&mut self, known: &Heads, count: usize, manner: Manner) -> Searched<Promises> {
        let cells = self.wpre.task.outcome.repeat(count * self.heads.len());
        if count * self.heads.len() > tuning::MOST_UNKNOWN_OUTCOMES {
            return Err(Stuck::TooMany("states at the top of a loop"));
        }
        let variables = self.wpre.task.smt.like(&cells);
        let promised = self.promised(&[(TRUE, variables.clone())])?;
        let outer = std::mem::replace(&mut self.wpre.manner, manner);
        let kept = self.after(&joined(known.clone(), promised.clone()));
        self.wpre.manner = outer;
        let (kept, task, mut conditions) = (kept?, &mut *self.wpre.task, Vec::new());
        let state: Vec<_> = task.var_cells.iter().map(|cell| task.anywhere[&cell.slot]).collect();
        for (head, (_, outcome)) in promised.iter().flat_map(|(head, own)| own.iter().map(move |piece| (head, piece))) {
            let (is_kept, context) = (task.has_outcome(&kept[head], outcome), self.graph.locations[*head].context);
            let is_broken = task.smt.all([context, !is_kept]);
            let varies = task.smt.mentions(is_kept.node(), &state);
            conditions.push(if varies { !task.smt.possible(&state, is_broken)? } else { is_kept });
        }
        Ok(Promises { variables, are_kept: task.smt.all(conditions) })
    }

    /// The outcomes at each head, given values for the variables of some promises.
    pub fn promised(&mut self, solutions: &[Region]) -> Searched<Heads> {
        let (mut heads, width) = (self.everywhere(Pieces::new()), self.wpre.task.outcome.len().max(1));
        for (guard, values) in solutions {
            for (head, outcome) in self.heads.iter().cycle().zip(values.chunks(width)) {
                heads.entry(*head).or_default().push((*guard, outcome.to_vec()));
            }
        }
        Ok(heads.into_iter().map(|(head, pieces)| (head, self.wpre.task.smt.merged(pieces))).collect())
    }

    /// All outcomes of promises that are kept, or those that are found first.
    pub fn all_kept(&mut self, Promises { variables, are_kept }: &Promises) -> Searched<Heads> {
        let (smt, mut solutions) = (&mut self.wpre.task.smt, Vec::new());
        let mut solver = smt.solver(*are_kept);
        while solutions.len() < tuning::MOST_SOLUTIONS_KEPT
            && let Some(mut model) = smt.next_model(&mut solver).or_else(Stuck::none_if_too_hard)?
            && let Some((guard, values)) =
                smt.project(variables, *are_kept, &mut model, true).map(Some).or_else(Stuck::none_if_too_hard)?
        {
            let is_it = [guard, smt.same(variables, &values)];
            let is_it = smt.all(is_it);
            solver.assert(smt, !is_it);
            solutions.push((guard, values));
        }
        let mut heads = self.promised(&solutions)?;
        for pieces in heads.values_mut() {
            for piece in std::mem::take(pieces) {
                let task = &mut *self.wpre.task;
                let is_in = task.in_piece(&piece);
                if task.smt.mentions(is_in.node(), variables) {
                    let is_in = task.smt.possible(variables, is_in)?;
                    pieces.extend(self.wpre.split_up(is_in)?);
                } else {
                    pieces.push(piece);
                }
            }
        }
        self.tidied(heads)
    }

    /// The same sets, with a variable for each fraction of the case.
    pub fn abbreviated(&mut self, mut heads: Heads) -> Heads {
        let task = &mut *self.wpre.task;
        for term in heads.values_mut().flatten().flat_map(|(_, outcome)| outcome) {
            *term = if task.is_of_the_case(*term) { task.smt.abbreviated(*term) } else { *term };
        }
        heads
    }

    /// What is known, with all that one more promise at each head adds.
    pub fn with_triggers(&mut self, known: &Heads) -> Searched<Heads> {
        let promises = self.promises(known, 1, Manner::default())?;
        let kept = self.all_kept(&promises)?;
        self.tidied(joined(known.clone(), kept))
    }

    /// What stationary play can bring, whether or not anyone would keep to it.
    pub fn feasible_outcomes(&mut self) -> Searched<Heads> {
        let nothing = self.everywhere(Pieces::new());
        let promises = self.promises(&nothing, 1, Manner { ignores_deviations: true, ..Manner::default() })?;
        self.all_kept(&promises)
    }
}
