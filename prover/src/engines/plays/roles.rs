//! Who moves at a location of a derived game.

use crate::engines::symbolic::graph::locations::{Edge, Graph, Location};
use crate::engines::symbolic::task::Task;
use crate::smt::terms::{FALSE, Formula, Id};
use mpl_cert_format::program::Kind;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Careless,
    /// The judge with this number, from 0 among all agents.
    Judge(usize),
    /// The agent who may stop a play that could go on for ever.
    Stopper,
}

impl Task<'_> {
    pub fn role_at(&self, location: &Location) -> Role {
        let [mover] = &location.stage.movers[..] else { return Role::Careless };
        let number = self.smt.as_constant(mover.agent).and_then(|agent| usize::try_from(agent.floor()).ok());
        match number.filter(|number| (self.program.careless + 1..=self.program.agents).contains(number)) {
            None => Role::Careless,
            Some(_) if mover.cells[0].domain.kind == Kind::Bool => Role::Stopper,
            Some(number) => Role::Judge(number - 1),
        }
    }

    /// For each location that comes after a ruling, the judge who made it. `None` if the locations do not tell play
    /// before a ruling from play after it.
    pub fn judges_before(&self, graph: &Graph) -> Option<Vec<Option<usize>>> {
        let mut judges = vec![None; graph.locations.len()];
        for location in &graph.locations {
            let Role::Judge(judge) = self.role_at(location) else { continue };
            let mut pending: Vec<_> = location.edges.iter().filter_map(|edge| edge.to).collect();
            while let Some(next) = pending.pop() {
                if matches!(self.role_at(&graph.locations[next]), Role::Judge(_)) {
                    return None;
                } else if judges[next].replace(judge).is_none() {
                    pending.extend(graph.locations[next].edges.iter().filter_map(|edge| edge.to));
                }
            }
        }
        Some(judges)
    }

    /// The ways on from a location with one mover of one cell, if that makes this move.
    pub fn edges_after(&mut self, location: &Location, value: usize) -> Vec<Edge> {
        let value = self.smt.constant(value);
        let mut playing = self.smt.substitution(&location.stage.profile, &[value]);
        let mut edges = location.edges.clone();
        for Edge { when, state, .. } in &mut edges {
            *when = self.smt.in_formula(&mut playing, *when);
            state.values_mut().for_each(|term| *term = playing.term(&mut self.smt, *term));
        }
        edges.retain(|edge| edge.when != FALSE);
        edges
    }

    /// The ways on from a location that is no judge's. Where all play ends, it is never stopped.
    pub fn edges_played(&mut self, location: &Location) -> Vec<Edge> {
        if self.role_at(location) == Role::Stopper { self.edges_after(location, 0) } else { location.edges.clone() }
    }

    /// That the first of two tuples is at least the second, place by place from the left.
    pub fn lexically_at_least(&mut self, first: &[Id], second: &[Id]) -> Formula {
        first.iter().zip(second).rev().fold(!FALSE, |later, (&one, &other)| {
            let decides_or_later = [!self.smt.at_least(other, one), later];
            let both = [self.smt.at_least(one, other), self.smt.any(decides_or_later)];
            self.smt.all(both)
        })
    }
}
