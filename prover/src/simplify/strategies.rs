//! Restates a strategy as a short list of simple conditions, which people can read and the checker replays faster.

use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::{Demand, Solved, Wanted, Wpre};
use crate::smt::model::Model;
use crate::smt::regions::Region;
use crate::smt::stuck::Searched;
use crate::smt::terms::{Formula, Id, Node, TRUE, not};
use crate::smt::walk::cone;
use crate::tuning;

/// A condition, and the option to take where it holds.
type Rule = (Formula, usize);

impl Wpre<'_, '_> {
    /// Narrows each choice that must yield one given outcome to just that, with a simple strategy if there is one.
    pub fn tidy(&mut self) -> Searched<()> {
        for (&location, solved) in &mut self.solved {
            if matches!(solved.demand.outcome, Wanted::Exactly(_)) {
                self.task.within(self.graph.locations[location].context, |task| task.narrow(solved))?;
            }
        }
        Ok(())
    }
}

impl Task<'_> {
    fn narrow(&mut self, solved: &mut Solved) -> Searched<()> {
        let Demand { context, outcome: Wanted::Exactly(outcome) } = solved.demand.clone() else { return Ok(()) };
        let mut at_outcome = self.smt.substitution(&self.outcome.clone(), &outcome);
        let options: Vec<_> = solved
            .options
            .iter()
            .take(tuning::MOST_MOVES_OF_A_STRATEGY)
            .map(|(stable, moves)| {
                (self.smt.in_formula(&mut at_outcome, *stable), self.smt.in_terms(&mut at_outcome, moves))
            })
            .collect();
        let roots = [
            outcome.iter().copied().chain([context.node()]).collect(),
            options.iter().map(|(stable, _)| stable.node()).collect::<Vec<_>>(),
        ];
        let terms = &self.smt;
        let is_plain = |&id: &u32| matches!(terms.node(id), Node::Atom(sum) if sum.parts.iter().all(|(part, _)| !matches!(terms.node(*part), Node::If(..))));
        let atoms = roots.into_iter().flat_map(|roots| cone(terms, roots, |_| true)).filter(is_plain);
        let conditions: Vec<_> = [TRUE]
            .into_iter()
            .chain(
                atoms
                    .take(tuning::MOST_CONDITIONS_OF_A_STRATEGY)
                    .flat_map(|atom| [Formula::of(atom), !Formula::of(atom)]),
            )
            .collect();
        if let Some(list) = self.decision_list(context, &options, &conditions)?.filter(|list| !list.is_empty()) {
            let list: Vec<_> = self
                .shortened(context, list, &options)?
                .into_iter()
                .map(|(condition, option)| (condition, options[option].1.clone()))
                .collect();
            solved.moves = self.smt.first_terms(&list, solved.profile.len());
            solved.pieces = vec![(context, outcome)];
        } else if self.keeps(context, &solved.pieces, &outcome)? {
            solved.moves = self.smt.in_terms(&mut at_outcome, &solved.moves);
            solved.pieces = vec![(context, outcome)];
        }
        Ok(())
    }

    /// Whether some pieces have an outcome throughout a context.
    fn keeps(&mut self, context: Formula, pieces: &[Region], outcome: &[Id]) -> Searched<bool> {
        let inside = self.in_pieces(pieces);
        let kept = self.smt.replace(inside, &self.outcome.clone(), outcome);
        let lost = self.smt.all([context, !kept]);
        Ok(self.smt.model(lost)?.is_none())
    }

    /// Drops each rule that the later ones can stand in for.
    fn shortened(&mut self, context: Formula, mut list: Vec<Rule>, options: &[Region]) -> Searched<Vec<Rule>> {
        for dropped in (0..list.len() - 1).rev() {
            let shorter = [&list[..dropped], &list[dropped + 1..]].concat();
            let (mut reached, mut failures) = (context, Vec::new());
            for (position, &(condition, option)) in shorter.iter().enumerate() {
                let applies = if position + 1 == shorter.len() { TRUE } else { condition };
                failures.push(self.smt.all([reached, applies, not(options[option].0)]));
                reached = self.smt.all([reached, not(applies)]);
            }
            let fails = self.smt.any(failures);
            if self.smt.model(fails)?.is_none() {
                list = shorter;
            }
        }
        Ok(list)
    }

    /// Rules such that, within `left`, the first that applies gives stable moves.
    fn decision_list(
        &mut self,
        mut left: Formula,
        options: &[Region],
        conditions: &[Formula],
    ) -> Searched<Option<Vec<Rule>>> {
        let (mut list, mut models) = (Vec::new(), Vec::<Model>::new());
        'list: while self.smt.is_possible(left, &mut models)? {
            for &condition in conditions {
                let here = self.smt.all([left, condition]);
                if !self.smt.is_possible(here, &mut models)? {
                    continue;
                }
                for (option, (stable, _)) in options.iter().enumerate() {
                    let fails = self.smt.all([here, not(*stable)]);
                    if !self.smt.is_possible(fails, &mut models)? {
                        list.push((condition, option));
                        left = self.smt.all([left, not(condition)]);
                        continue 'list;
                    }
                }
            }
            return Ok(None);
        }
        Ok(Some(list))
    }
}
