//! Follows the outcomes of a certificate through earnings, discounts and draws.

use super::guide::Guide;
use crate::engines::tables::outcomes::Outcome;
use crate::evaluate::menus::Menus;
use mpl_cert_format::number::{Operator, Rational, Word};
use mpl_cert_format::program::Account;
use std::collections::BTreeMap;

impl Guide<'_> {
    /// What an outcome here was worth before the last run.
    pub fn worth(&mut self, outcome: Outcome) -> Option<Outcome> {
        self.converted(outcome, |Account { earned, factor }| [(Operator::Multiply, factor), (Operator::Add, earned)])
    }

    /// The outcome here that was worth so much before the last run.
    pub fn later(&mut self, worth: Outcome) -> Option<Outcome> {
        self.converted(worth, |Account { earned, factor }| [(Operator::Subtract, earned), (Operator::Divide, factor)])
    }

    fn converted(&mut self, outcome: Outcome, steps: fn(Account) -> [(Operator, usize); 2]) -> Option<Outcome> {
        let (plan, arena) = (self.arena.plan, &mut self.arena);
        if !plan.program.has_totals {
            return Some(outcome);
        }
        let (mut cells, memory) = (arena.outcomes.cells(outcome).to_vec(), &mut arena.env.memory);
        for (cell, &account) in cells.iter_mut().zip(&plan.flow.accounts) {
            for (operator, slot) in steps(account) {
                *cell = memory.numbers.apply(operator, *cell, memory.words[slot]).ok()?;
            }
        }
        arena.outcomes.intern(plan, &mut arena.env, &cells).ok()
    }

    /// For each value of a draw in a state, what the outcome after it is worth, such that their mean is the one promised.
    pub fn after_draw(&mut self, cut: usize, state: &[Word], menus: &Menus, promised: Outcome) -> Option<Vec<Outcome>> {
        let mut options = Vec::new();
        for value in 0..menus.profiles() {
            self.restore(state);
            let named = self.named_after(cut, menus.value(&menus.movers[0], value), promised);
            self.restore(state);
            menus.play(&mut self.arena.env, value);
            let next = self.run(self.arena.plan.game.cuts[cut].next)?;
            let outcomes = named.map_or_else(|| self.outcomes_at(next), |named| Some(vec![named]))?;
            options.push(outcomes.into_iter().map(|outcome| self.worth(outcome)).collect::<Option<Vec<_>>>()?);
        }
        let point = |outcome: Outcome| {
            self.arena.outcomes.cells(outcome).iter().map(|&word| self.arena.env.numbers().value(word))
        };
        let mut left = BTreeMap::from([(point(promised).collect::<Vec<_>>(), Vec::new())]);
        for (options, &odds) in options.iter().zip(&menus.odds) {
            let odds = self.arena.env.numbers().value(odds);
            let pairs = left.iter().flat_map(|so_far| options.iter().map(move |&option| (so_far, option)));
            let less = |((rest, picked), option): ((&Vec<Rational>, &Vec<Outcome>), Outcome)| {
                (
                    rest.iter().zip(point(option)).map(|(rest, cell)| rest - &odds * cell).collect(),
                    [&picked[..], &[option]].concat(),
                )
            };
            left = pairs.map(less).collect();
        }
        left.into_iter().find(|(rest, _)| rest.iter().all(Rational::is_zero)).map(|(_, picked)| picked)
    }

    /// The outcome that a proof by formulas names after a value of a draw in the present state.
    fn named_after(&mut self, cut: usize, value: &[Word], promised: Outcome) -> Option<Outcome> {
        let proof = self.proof?;
        let draws = &proof.upper.as_ref()?.reach[cut].draws;
        let way =
            draws.iter().position(|terms| self.evaluate(terms, Some(promised), &[]).is_some_and(|own| own == value))?;
        let cells = self.evaluate(&proof.lower.as_ref()?.cuts[cut].onward[way], Some(promised), &[])?;
        self.arena.outcomes.intern(self.arena.plan, &mut self.arena.env, &cells).ok()
    }
}
