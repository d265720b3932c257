//! Decides a claim about a strategy by brute force: every strategy of every agent, and every outcome function.

use std::collections::BTreeSet;

use super::Question;
use super::following::Following;
use crate::oracle::definition::{MAX_PAIRS, Tree, for_all_tuples};

/// The strategy on the tree of histories.
struct Unfolded<'a> {
    tree: Tree<'a>,
    /// The strategy's move at each decision. Where it has none, no play that the claim speaks of asks for one.
    strategy: Vec<usize>,
}

/// Each decision on the way with the move that is made there, and the terminal history.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Play {
    moves: Vec<(usize, usize)>,
    end: usize,
}

/// `None` if the tree of histories is infinite or too large.
pub fn holds(following: &Following, question: &Question, agents: &[usize]) -> Option<bool> {
    let (game, tree) = (following.game, Tree::new(following.game)?);
    let sizes = [tree.function_sizes(), tree.profile_sizes()].concat();
    if sizes.iter().fold(1, |pairs: usize, size| pairs.saturating_mul(*size.max(&1))) > MAX_PAIRS {
        return None;
    }
    let mut strategy = vec![0; tree.decisions.len()];
    for history in &tree.histories {
        for (decision, prescribed) in history.here.clone().zip(&following.moves[history.node]) {
            strategy[decision] = prescribed.unwrap_or(0);
        }
    }
    let unfolded = Unfolded { tree, strategy };
    let tree = &unfolded.tree;
    Some(match question {
        Question::Equilibrium => {
            !tree.for_all_functions(|function| !tree.is_subgame_perfect(game, function, &unfolded.strategy))
        }
        Question::Dominant { obviously } => agents.iter().all(|&agent| {
            let compared = if *obviously { unfolded.at_departures(agent) } else { unfolded.against_the_same(agent) };
            tree.for_all_functions(|function| {
                compared.iter().all(|&(kept, left)| game.at_least(agent, function[kept], function[left]))
            })
        }),
        Question::Yields(meets) => unfolded.plays(agents).iter().all(|play| {
            let allowed = tree.terminals[play.end];
            !allowed.is_empty() && allowed.iter().all(|outcome| meets[*outcome])
        }),
    })
}

impl Unfolded<'_> {
    /// A profile, with the strategies of these agents replaced by the named one.
    fn followed_by(&self, followers: &[usize], profile: &[usize]) -> Vec<usize> {
        let follows = |decision: usize| followers.contains(&self.tree.decisions[decision].agent);
        (0..profile.len()).map(|at| if follows(at) { self.strategy[at] } else { profile[at] }).collect()
    }

    /// The plays of all profiles in which these agents follow.
    fn plays(&self, followers: &[usize]) -> BTreeSet<Play> {
        let mut plays = BTreeSet::new();
        for_all_tuples(&self.tree.profile_sizes(), |profile| {
            plays.insert(self.play(&self.followed_by(followers, profile)));
            true
        });
        plays
    }

    fn play(&self, profile: &[usize]) -> Play {
        let (mut history, mut moves) = (&self.tree.histories[0], Vec::new());
        loop {
            if let Some(end) = history.terminal {
                return Play { moves, end };
            }
            moves.extend(history.here.clone().map(|decision| (decision, profile[decision])));
            let played = &profile[history.here.clone()];
            let (_, child) = history.children.iter().find(|(moves, _)| *moves == played).expect("moves on the menus");
            history = &self.tree.histories[*child];
        }
    }

    /// For each profile: where play ends if the agent follows instead, and where it ends as it is.
    fn against_the_same(&self, agent: usize) -> BTreeSet<(usize, usize)> {
        let mut ends = BTreeSet::new();
        for_all_tuples(&self.tree.profile_sizes(), |profile| {
            ends.insert((self.tree.run(0, &self.followed_by(&[agent], profile)), self.tree.run(0, profile)));
            true
        });
        ends
    }

    /// The ends of a play in which the agent follows, and of any play that leaves it at a decision of the agent's.
    fn at_departures(&self, agent: usize) -> BTreeSet<(usize, usize)> {
        let (mut ends, all) = (BTreeSet::new(), self.plays(&[]));
        for kept in self.plays(&[agent]) {
            let departs = |&(decision, made): &(usize, usize)| {
                let is_on_the_way = kept.moves.iter().any(|(own, _)| *own == decision);
                self.tree.decisions[decision].agent == agent && is_on_the_way && made != self.strategy[decision]
            };
            ends.extend(all.iter().filter(|left| left.moves.iter().any(departs)).map(|left| (kept.end, left.end)));
        }
        ends
    }
}
