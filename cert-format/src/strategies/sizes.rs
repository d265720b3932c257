//! Estimates from above how large each derived game is, before any is built.

use super::Strategy;
use crate::program::{Action, Expr, Items, Program};

/// What is built around a statement, a move, a rule, a key or a cell.
const AROUND: usize = 64;

impl Program {
    pub(crate) fn size_up_derived_games(&mut self) {
        let mechanism: usize =
            self.statements.iter().map(|statement| AROUND / 4 + of_statement(&statement.action)).sum();
        let judges = self.preferences.iter().map(|own| own.keys.len().saturating_mul(mechanism + 3 * size(&own.keys)));
        let copies = judges.fold(0, usize::saturating_add);
        let of_rules = |strategy: &Strategy| strategy.rules.iter().map(|rule| AROUND + size([&rule.value])).sum();
        let strategies: Vec<usize> = self.strategies.iter().map(of_rules).collect();
        for about in self.claims.iter_mut().flat_map(|claim| &mut claim.about) {
            let once =
                strategies[about.strategy] + 3 * size(&about.agents) + AROUND * (about.agents.len() + self.cells.len());
            about.size = once.saturating_add(if about.property.is_dominance() { copies } else { mechanism });
        }
    }
}

fn size<'e>(exprs: impl IntoIterator<Item = &'e Expr>) -> usize {
    exprs.into_iter().map(Expr::size).sum()
}

fn of_statement(action: &Action) -> usize {
    match action {
        Action::Assign(place, value) => size(place.indices.iter().map(|index| &index.value).chain([value])),
        Action::Choose(clauses) => {
            let ranges = clauses.iter().filter_map(|clause| match clause {
                Items::List(_) => None,
                Items::Each(binder, _) => Some([&binder.low, &binder.high]),
            });
            let moves = clauses.iter().flat_map(Items::as_written).map(|one| {
                let indices = one.place.indices.iter().map(|index| &index.value);
                3 * AROUND
                    + one.place.width
                    + 8 * size(indices.chain(&one.condition).chain(one.probability()).chain([&one.agent]))
            });
            (clauses.len() + 2).saturating_mul(8 * size(ranges.flatten()) + moves.sum::<usize>())
        }
        Action::While { condition, invariants, measures, .. } => {
            size(invariants.iter().chain(measures).chain([condition]))
        }
        Action::Accrue(..) => AROUND * action.amounts().len() + 2 * size(action.amounts()),
        _ => size(action.conditions()),
    }
}
