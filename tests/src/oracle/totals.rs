//! The equilibria of a small stochastic game, by trying all strategies.

use crate::random::totals::{State, StochasticGame};
use mpl_cert_format::number::Rational;
use std::collections::BTreeSet;

/// For each state, a move of each agent.
type Profile = Vec<[usize; 2]>;

impl StochasticGame {
    /// The same game with a state for each history, if its play ends.
    pub fn unfolded(&self) -> StochasticGame {
        let (mut states, mut origins) = (Vec::new(), vec![0]);
        while let Some(&origin) = origins.get(states.len()) {
            let mut state = self.states[origin].clone();
            for next in state.edges.iter_mut().flat_map(|edge| &mut edge.next) {
                origins.push(std::mem::replace(next, origins.len()));
            }
            states.push(state);
        }
        StochasticGame { states, strategy: origins.iter().map(|&origin| self.strategy[origin]).collect() }
    }

    pub fn count_of_profiles(&self) -> usize {
        self.states.iter().flat_map(|state| state.moves).fold(1, usize::saturating_mul)
    }

    /// The outcomes of the equilibria whose moves depend on the state alone.
    pub fn equilibrium_outcomes(&self) -> BTreeSet<[Rational; 2]> {
        let profiles =
            self.variations(&self.strategy, &[0, 1]).into_iter().filter(|profile| self.is_equilibrium(profile));
        profiles.map(|profile| [0, 1].map(|agent| self.values(&profile, agent).swap_remove(0))).collect()
    }

    /// Whether no agent has a better strategy from any state that play can reach. Against a profile of this kind, one
    /// of the same kind is a best reply.
    pub fn is_equilibrium(&self, profile: &Profile) -> bool {
        let reached = self.reached();
        [0, 1].into_iter().all(|agent| {
            let own = self.values(profile, agent);
            self.variations(profile, &[agent]).iter().all(|other| {
                let values = self.values(other, agent);
                reached.iter().all(|&state| values[state] <= own[state])
            })
        })
    }

    /// Also by moves of probability 0.
    fn reached(&self) -> BTreeSet<usize> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![0]);
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                pending.extend(self.states[state].edges.iter().filter_map(|edge| edge.next));
            }
        }
        reached
    }

    /// All profiles that differ from one only in the moves of these agents.
    fn variations(&self, profile: &Profile, agents: &[usize]) -> Vec<Profile> {
        let mut profiles = vec![profile.clone()];
        for (number, state) in self.states.iter().enumerate() {
            for &agent in agents {
                let with_move = |profile: &Profile, own| {
                    let mut changed = profile.clone();
                    changed[number][agent] = own;
                    changed
                };
                let each = |profile| (0..state.moves[agent]).map(move |own| with_move(profile, own));
                profiles = profiles.iter().flat_map(each).collect();
            }
        }
        profiles
    }

    /// What an agent expects from each state, by Gauss-Jordan elimination. The last column holds the constants.
    fn values(&self, profile: &Profile, agent: usize) -> Vec<Rational> {
        let count = self.states.len();
        let equation = |(number, state): (usize, &State)| {
            let (mut row, [first, second]) = (vec![Rational::ZERO; count + 1], profile[number]);
            row[number] = Rational::ONE;
            for (position, edge) in state.edges.iter().enumerate() {
                let is_played = Rational::from(u8::from(position == first * state.moves[1] + second));
                let probability = state.odds.get(position).unwrap_or(&is_played);
                row[count] += probability * &edge.earned[agent];
                edge.next.iter().for_each(|&next| row[next] -= probability * &edge.factors[agent]);
            }
            row
        };
        let mut rows: Vec<_> = self.states.iter().enumerate().map(equation).collect();
        for column in (0..count).rev() {
            let pivot: Vec<_> = rows[column].iter().map(|entry| entry / &rows[column][column]).collect();
            for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
                let multiple = row[column].clone();
                row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= &multiple * own);
            }
            rows[column] = pivot;
        }
        rows.into_iter().map(|mut row| row.swap_remove(count)).collect()
    }
}
