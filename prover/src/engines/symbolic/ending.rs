//! Shows that the play of lower bounds ends: equilibrium play, and where the checker asks for it, play after deviations.

use super::graph::measures::{Link, Measure, along, links};
use super::wpre::Wpre;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Id, TRUE};
use mpl_check::symbolic::lower::deviations_must_end;

/// A link, and the outcome that is promised at its end.
pub type Promise = (Link, Vec<Id>);

impl Wpre<'_, '_> {
    /// The measures that the checker asks for: one, or one for each agent that may deviate.
    pub fn measures(&mut self, of_all_play: Option<&Measure>) -> Searched<Option<Vec<Measure>>> {
        let program = self.task.program;
        if program.has_totals {
            return Ok(Some(Vec::new()));
        }
        let deviators = if deviations_must_end(program) { (0..program.agents).map(Some).collect() } else { vec![None] };
        let measure = |deviator| match of_all_play {
            Some(measure) => Ok(Some(measure.clone())),
            None => {
                let promises = self.promises(deviator);
                self.by_pieces(&promises)
            }
        };
        deviators.into_iter().map(measure).collect()
    }

    /// The links that the witnesses take, and those that one agent's deviations take.
    pub fn promises(&mut self, deviator: Option<usize>) -> Vec<Promise> {
        let (task, mut found) = (&mut *self.task, Vec::new());
        for link in links(task, self.graph) {
            let (solved, movers) = (&self.solved[&link.from], &self.graph.locations[link.from].stage.movers);
            let mut ways = vec![(task.smt.same(&solved.profile, &solved.moves), task.outcome.clone())];
            for (mover, threat) in movers.iter().zip(&solved.outcomes) {
                let Some(agent) = deviator.map(|agent| task.smt.constant(agent + 1)) else { break };
                let others = solved.profile.iter().zip(&solved.moves).filter(|(cell, _)| !mover.values.contains(cell));
                let mut deviates: Vec<_> = others.map(|(&cell, &played)| task.smt.equal(cell, played)).collect();
                deviates.push(task.smt.equal(mover.agent, agent));
                ways.push((task.smt.all(deviates), threat.clone()));
            }
            for (taken, outcome) in ways {
                let when = [link.when, task.in_pieces(&solved.pieces), taken];
                let when = task.smt.all(when);
                found.extend((when != FALSE).then(|| (Link { when, state: link.state.clone(), ..link }, outcome)));
            }
        }
        found
    }

    /// A measure that tells a location's pieces apart: an offer may be refused, but then the next one is taken.
    fn by_pieces(&mut self, promises: &[Promise]) -> Searched<Option<Measure>> {
        let (task, mut nodes, mut known, mut at_location) = (&mut *self.task, Vec::new(), Vec::new(), Vec::new());
        for (solved, location) in self.solved.values().zip(&self.graph.locations) {
            let (first, mut in_none_before) = (nodes.len(), TRUE);
            for piece in &solved.pieces {
                let is_in = task.in_piece(piece);
                nodes.push(task.smt.all([in_none_before, is_in]));
                known.push(&location.state);
                in_none_before = task.smt.all([in_none_before, !is_in]);
            }
            at_location.push(first..nodes.len());
        }
        let mut finer = Vec::new();
        for (link, outcome) in promises {
            for to in at_location[link.to].clone() {
                let arrives = task.formula_in(&link.state, nodes[to]);
                let arrives = task.smt.replace(arrives, &task.outcome, outcome);
                for from in at_location[link.from].clone() {
                    let when = task.smt.all([link.when, nodes[from], arrives]);
                    finer.extend(task.smt.model(when)?.map(|_| Link { from, to, when, state: link.state.clone() }));
                }
            }
        }
        let Some(Measure { steps, tuples }) = along(task, &known, finer)? else { return Ok(None) };
        let tuple = |own: std::ops::Range<usize>| {
            task.smt.first_terms(&own.map(|node| (nodes[node], tuples[node].clone())).collect::<Vec<_>>(), steps.len())
        };
        Ok(Some(Measure { tuples: at_location.into_iter().map(tuple).collect(), steps }))
    }
}
