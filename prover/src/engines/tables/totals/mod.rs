//! Finite games with chance, earnings or discounts. Where all play ends, it finds all equilibrium outcomes. With cycles it
//! finds a stationary equilibrium, which has the only outcome if interests are opposed.

pub mod departures;
mod ending;
mod equations;
mod fading;
pub mod labels;
mod stage;
mod stationary;

use super::cases::Roots;
use super::components::Components;
use super::graph::{Arena, Node, Target};
use super::obstacle::Setback;
use super::outcomes::Set;
use super::solve::Solution;
use crate::evaluate::env::Run;
use labels::{Label, Point};
use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::packing::{write_count, write_wide};
use stage::Orders;

#[derive(Clone)]
pub struct Row {
    pub outcome: Point,
    pub witness: u32,
}

pub struct Totals {
    /// By node, ascending by outcome.
    pub rows: Vec<Vec<Row>>,
    heights: Vec<u32>,
    pub has_cycles: bool,
    /// Its sets are right at the roots. Elsewhere they only say whether there is an outcome.
    pub solution: Solution,
}

impl Arena<'_> {
    pub fn totals(&mut self, roots: &Roots) -> Result<Totals, Setback> {
        let components = Components::of(&self.graph);
        let heights = self.heights(roots, &components)?;
        self.totals_with(roots, &components, heights).map_err(|stop| self.setback(*stop, &[]))
    }

    fn totals_with(&mut self, roots: &Roots, components: &Components, heights: Vec<u32>) -> Run<Totals> {
        let (orders, has_cycles) = (Orders::of(self)?, !components.cycles.is_empty());
        let (rows, is_exact) = if has_cycles {
            self.stationary(&orders, components)?
        } else {
            (self.all_outcomes(&orders, components)?, true)
        };
        let mut sets = vec![Set::EMPTY; rows.len()];
        for root in roots.targets.iter().filter_map(|root| root.node()) {
            sets[root as usize] = self.set_of(&rows[root as usize])?;
        }
        let some_set = rows.iter().find(|own| !own.is_empty()).map_or(Ok(Set::EMPTY), |own| self.set_of(&own[..1]))?;
        for (set, _) in sets.iter_mut().zip(&rows).filter(|(set, own)| **set == Set::EMPTY && !own.is_empty()) {
            *set = some_set;
        }
        Ok(Totals {
            rows,
            heights,
            has_cycles,
            solution: Solution { sets, is_partial: !is_exact, ..Solution::default() },
        })
    }

    fn set_of(&mut self, rows: &[Row]) -> Run<Set> {
        let mut members = Vec::new();
        for Row { outcome, .. } in rows {
            let cells = outcome.iter().map(|cell| self.env.memory.numbers.intern(cell.clone()));
            let cells = cells.collect::<Result<Vec<Word>, _>>()?;
            members.push(self.outcomes.intern(self.plan, &mut self.env, &cells)?);
        }
        Ok(self.outcomes.set(&mut members, self.env.numbers()))
    }

    pub fn is_draw(&self, node: Node) -> bool {
        self.plan.game.cuts[self.graph.state(node).0].is_draw()
    }

    /// The edges of a node, with their labels.
    pub fn ways(&self, node: Node) -> impl Iterator<Item = (Target, &Label)> {
        let labels = self.labels.of_edges[self.graph.first_edge(node)..].iter();
        self.graph
            .edges(node)
            .iter()
            .zip(labels)
            .map(|(&target, &label)| (target, &self.labels.distinct[label as usize]))
    }

    /// `None` in a game without totals.
    pub fn label(&self, node: Node, edge: usize) -> Option<&Label> {
        let label = self.labels.of_edges.get(self.graph.first_edge(node) + edge)?;
        Some(&self.labels.distinct[*label as usize])
    }

    /// What the outcomes that `post` allows are worth, after what a label earns and discounts.
    pub fn worth_at_the_end(&mut self, target: Target, label: &Label) -> Run<Set> {
        let rows =
            self.at_the_end(target).into_iter().map(|outcome| Row { outcome: label.worth(&outcome), witness: 0 });
        self.set_of(&rows.collect::<Vec<_>>())
    }

    /// For each node, the profile of an equilibrium whose moves depend on the state alone, if one is found.
    pub fn stationary_profiles(&mut self, roots: &Roots) -> Result<Option<Vec<usize>>, Setback> {
        let components = Components::of(&self.graph);
        self.heights(roots, &components)?;
        let found = Orders::of(self).and_then(|orders| self.stationary(&orders, &components));
        let (rows, _) = found.map_err(|stop| self.setback(*stop, &[]))?;
        Ok(rows.iter().map(|own| own.first().map(|row| row.witness as usize)).collect())
    }

    /// The outcomes that `post` allows, where an edge leads to the end.
    fn at_the_end(&self, target: Target) -> Vec<Point> {
        let point =
            |&outcome: &u32| self.outcomes.cells(outcome).iter().map(|&word| self.env.numbers().value(word)).collect();
        self.outcomes.members(&target.set(&[])).iter().map(point).collect()
    }

    /// Appends a record for every state, table by table.
    pub fn write_totals(&self, totals: &Totals, bytes: &mut Vec<u8>) {
        let mark = if totals.solution.is_partial { 0 } else { 1 + u64::from(totals.has_cycles) };
        let mut by_cut = vec![Vec::new(); self.plan.tables.len()];
        (0..self.graph.len() as Node).for_each(|node| by_cut[self.graph.state(node).0].push(node));
        for nodes in by_cut {
            write_count(bytes, nodes.len() as u64);
            for node in nodes {
                let rows = &totals.rows[node as usize];
                bytes.extend_from_slice(self.graph.state(node).1);
                for count in [totals.heights[node as usize].into(), mark, 2 * rows.len() as u64] {
                    write_count(bytes, count);
                }
                rows.iter().flat_map(|row| &row.outcome).for_each(|cell| write_wide(bytes, cell));
                rows.iter().for_each(|row| write_count(bytes, row.witness.into()));
            }
        }
    }
}

/// The work of one sum or product of such numbers.
fn work_of(point: &[Rational]) -> usize {
    point.iter().map(|cell| 64 + (dashu_base::BitTest::bit_len(cell.denominator()) / 64).pow(2)).sum()
}
