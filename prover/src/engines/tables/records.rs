//! Packs a solved game's rows and upper bounds as the records of a certificate.

use super::graph::{Arena, Node};
use super::outcomes::{Outcome, Set, WORST};
use super::rows::{Row, Rows};
use super::solve::Solution;
use mpl_cert_format::packing::write_count;
use std::cmp::Ordering;

impl Arena<'_> {
    /// The order of a certificate: the worst value, then outcomes by their cells.
    pub fn compare_outcomes(&self, a: Outcome, b: Outcome) -> Ordering {
        let by_cells = || self.env.numbers().compare_tuples(self.outcomes.cells(a), self.outcomes.cells(b));
        (a != WORST).cmp(&(b != WORST)).then_with(by_cells)
    }

    pub fn sorted(&self, set: Set) -> Vec<Outcome> {
        let mut members = self.outcomes.members(&set).to_vec();
        members.sort_unstable_by(|&a, &b| self.compare_outcomes(a, b));
        members
    }

    fn write_set(&self, bytes: &mut Vec<u8>, sorted: impl ExactSizeIterator<Item = Outcome> + Clone) {
        let has_worst = sorted.clone().next() == Some(WORST);
        write_count(bytes, 2 * sorted.len() as u64 - u64::from(has_worst));
        for outcome in sorted.skip(has_worst.into()) {
            self.plan.outcome_layout.pack(self.outcomes.cells(outcome), self.env.numbers(), bytes);
        }
    }

    /// Appends a record for every state, table by table.
    pub(super) fn write_records(&self, rows: &Rows, bounds: Option<&Solution>, bytes: &mut Vec<u8>) {
        let mut nodes: Vec<_> = (0..self.graph.len() as Node).collect();
        let mut counts = vec![0; self.plan.tables.len()];
        nodes.iter().for_each(|&node| counts[self.graph.state(node).0] += 1);
        if counts.len() > 1 {
            nodes.sort_by_key(|&node| self.graph.state(node).0);
        }
        let (mut nodes, mut own_rows) = (nodes.into_iter(), Vec::<&Row>::new());
        for count in counts {
            write_count(bytes, count as u64);
            for node in nodes.by_ref().take(count) {
                bytes.extend_from_slice(self.graph.state(node).1);
                own_rows.clear();
                own_rows.extend(rows.of(node));
                own_rows.sort_unstable_by(|a, b| self.compare_outcomes(a.outcome, b.outcome));
                self.write_set(bytes, own_rows.iter().map(|row| row.outcome));
                for row in &own_rows {
                    write_count(bytes, row.witness.into());
                    write_count(bytes, row.rank.into());
                }
                let only = bounds.map(|bounds| (bounds.last_stage[node as usize], bounds.sets[node as usize]));
                let stages = bounds.and_then(|bounds| bounds.stages.get(&node)).map_or(only.as_slice(), Vec::as_slice);
                write_count(bytes, stages.len() as u64);
                for &(stage, set) in stages {
                    write_count(bytes, stage);
                    self.write_set(bytes, self.sorted(set).into_iter());
                }
            }
        }
    }
}
