//! Restates a strategy as a short list of simple conditions, which people can read and the checker replays faster.

use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Formula, Id, Node, TRUE, not};
use crate::formulas::arithmetic::walk::cone;
use crate::formulas::lab::{Lab, Region, Searched};
use crate::formulas::wpre::predicates::{Demand, Wanted, Wpre};

const MOST_CONDITIONS: usize = 24;
const MOST_MOVES: usize = 8;

/// A condition, and the option to take where it holds.
type Rule = (Formula, usize);

impl Wpre<'_, '_> {
    /// Narrows each choice that must yield one given outcome to just that, with a simple strategy if there is one.
    pub fn tidy(&mut self) -> Searched<()> {
        for solved in self.solved.values_mut() {
            let Demand { context, outcome: Wanted::Exactly(outcome) } = solved.demand.clone() else { continue };
            let lab = &mut *self.lab;
            let mut at_outcome = lab.substitution(&lab.outcome.clone(), &outcome);
            let options: Vec<_> = solved
                .options
                .iter()
                .take(MOST_MOVES)
                .map(|(stable, moves)| (lab.in_formula(&mut at_outcome, *stable), lab.in_terms(&mut at_outcome, moves)))
                .collect();
            let roots = [
                outcome.iter().copied().chain([context.node()]).collect(),
                options.iter().map(|(stable, _)| stable.node()).collect::<Vec<_>>(),
            ];
            let terms = &lab.terms;
            let is_plain = |&id: &u32| matches!(terms.node(id), Node::Atom(sum) if sum.parts.iter().all(|(part, _)| !matches!(terms.node(*part), Node::If(..))));
            let atoms = roots.into_iter().flat_map(|roots| cone(terms, roots, |_| true)).filter(is_plain);
            let conditions: Vec<_> = [TRUE]
                .into_iter()
                .chain(atoms.take(MOST_CONDITIONS).flat_map(|atom| [Formula::of(atom), !Formula::of(atom)]))
                .collect();
            if let Some(list) = lab.decision_list(context, &options, &conditions)?.filter(|list| !list.is_empty()) {
                let list: Vec<_> = lab
                    .shortened(context, list, &options)?
                    .into_iter()
                    .map(|(condition, option)| (condition, options[option].1.clone()))
                    .collect();
                solved.moves = lab.first_of(&list, solved.profile.len());
                solved.pieces = vec![(context, outcome)];
            } else if lab.keeps(context, &solved.pieces, &outcome)? {
                solved.moves = lab.in_terms(&mut at_outcome, &solved.moves);
                solved.pieces = vec![(context, outcome)];
            }
        }
        Ok(())
    }
}

impl Lab<'_> {
    /// Whether some pieces have an outcome throughout a context.
    fn keeps(&mut self, context: Formula, pieces: &[Region], outcome: &[Id]) -> Searched<bool> {
        let inside = self.in_pieces(pieces);
        let kept = self.replace(inside, &self.outcome.clone(), outcome);
        let lost = self.all([context, !kept]);
        Ok(self.model(lost)?.is_none())
    }

    /// Drops each rule that the later ones can stand in for.
    fn shortened(&mut self, context: Formula, mut list: Vec<Rule>, options: &[Region]) -> Searched<Vec<Rule>> {
        for dropped in (0..list.len() - 1).rev() {
            let shorter = [&list[..dropped], &list[dropped + 1..]].concat();
            let (mut reached, mut failures) = (context, Vec::new());
            for (position, &(condition, option)) in shorter.iter().enumerate() {
                let applies = if position + 1 == shorter.len() { TRUE } else { condition };
                failures.push(self.all([reached, applies, not(options[option].0)]));
                reached = self.all([reached, not(applies)]);
            }
            let fails = self.any(failures);
            if self.model(fails)?.is_none() {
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
        'list: while self.is_possible(left, &mut models)? {
            for &condition in conditions {
                let here = self.all([left, condition]);
                if !self.is_possible(here, &mut models)? {
                    continue;
                }
                for (option, (stable, _)) in options.iter().enumerate() {
                    let fails = self.all([here, not(*stable)]);
                    if !self.is_possible(fails, &mut models)? {
                        list.push((condition, option));
                        left = self.all([left, not(condition)]);
                        continue 'list;
                    }
                }
            }
            return Ok(None);
        }
        Ok(Some(list))
    }
}
