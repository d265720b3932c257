//! Backward induction on sets of expected outcomes, where all play ends.

use super::labels::Point;
use super::stage::{Bars, Orders};
use super::{Row, work_of};
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node};
use crate::evaluate::env::Run;
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};

impl Arena<'_> {
    pub(super) fn all_outcomes(&mut self, orders: &Orders, components: &Components) -> Run<Vec<Vec<Row>>> {
        let (mut rows, mut held) = (vec![Vec::new(); self.graph.len()], 0);
        for &node in &components.order {
            let after = self.worth_after(node, &rows);
            self.env.spend(after.iter().flatten().map(|outcome| 4 * work_of(outcome)).sum())?;
            if after.iter().all(|outcomes| !outcomes.is_empty()) {
                let own =
                    if self.is_draw(node) { self.means(node, &after)? } else { self.stable_ones(orders, node, after) };
                held += own.len() * (4 + 4 * self.plan.outcome_cells.len());
                rows[node as usize] = own;
                self.env.room_for(held)?;
            }
        }
        Ok(rows)
    }

    /// For each edge, what the outcomes at its end are worth.
    pub fn worth_after(&self, node: Node, rows: &[Vec<Row>]) -> Vec<Vec<Point>> {
        let after = self.ways(node).map(|(target, label)| match target.node() {
            Some(next) => rows[next as usize].iter().map(|row| label.worth(&row.outcome)).collect(),
            None => self.at_the_end(target).iter().map(|outcome| label.worth(outcome)).collect(),
        });
        after.collect()
    }

    fn means(&mut self, node: Node, after: &[Vec<Point>]) -> Run<Vec<Row>> {
        let odds: Vec<_> = self.ways(node).map(|(_, label)| label.probability.clone()).collect();
        let mut sums = BTreeSet::from([vec![Rational::ZERO; self.plan.outcome_cells.len()]]);
        for (probability, outcomes) in odds.iter().zip(after) {
            self.env.spend(sums.len().saturating_mul(outcomes.iter().map(|outcome| 64 * work_of(outcome)).sum()))?;
            let added = |sum: &Point, outcome: &Point| {
                sum.iter().zip(outcome).map(|(sum, cell)| sum + probability * cell).collect()
            };
            sums = sums.iter().flat_map(|sum| outcomes.iter().map(|outcome| added(sum, outcome))).collect();
        }
        Ok(sums.into_iter().map(|outcome| Row { outcome, witness: 0 }).collect())
    }

    /// What each mover of a choice can secure, if the outcomes after each profile are these.
    pub fn bars(&self, orders: &Orders, node: Node, after: &[Vec<Point>]) -> Bars<'_, Point> {
        let least = |agent, profile: usize| after[profile].iter().map(|outcome| orders.keys(agent, outcome)).min();
        Bars::new(self.graph.movers(node), after.len(), |agent, profile| least(agent, profile).unwrap_or_default())
    }

    fn stable_ones(&self, orders: &Orders, node: Node, after: Vec<Vec<Point>>) -> Vec<Row> {
        let (bars, mut found) = (self.bars(orders, node, &after), BTreeMap::new());
        for (profile, outcomes) in after.into_iter().enumerate().filter(|(profile, _)| bars.may_be_played(*profile)) {
            for outcome in outcomes {
                if bars.gain(profile, |agent| orders.keys(agent, &outcome)).is_none() {
                    found.entry(outcome).or_insert(profile as u32);
                }
            }
        }
        found.into_iter().map(|(outcome, witness)| Row { outcome, witness }).collect()
    }
}
