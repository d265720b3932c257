//! Decides a claim about a strategy on the graph of configurations, cycles included.
//!
//! The others' strategies and the picks among outcomes may depend on the whole history. So once two plays have parted,
//! each can go on and end in any way, whatever the other does.

use super::Question;
use super::following::{Following, Prospect};
use crate::oracle::fixed_point::outcomes_of_equilibria;
use crate::oracle::game::Game;
use crate::oracle::graph::{Branch, Node};

pub struct Answer {
    pub holds: bool,
    /// False if the answer might change when endless plays may get outcomes outside the game's sample.
    pub is_certain: bool,
}

/// Whether the strategy has no move on the menu somewhere that the claim has an agent follow it.
pub fn faults(following: &Following, question: &Question, agents: &[usize]) -> bool {
    let lacks_move = |node: usize, agents: &[usize]| {
        let mut movers = following.game.nodes[node].movers().iter().zip(&following.moves[node]);
        movers.any(|(mover, prescribed)| agents.contains(&mover.agent) && prescribed.is_none())
    };
    let gets_stuck = |agents: &[usize]| following.reachable([0], agents).iter().any(|node| lacks_move(*node, agents));
    match question {
        Question::Equilibrium => (0..following.game.nodes.len()).any(|node| lacks_move(node, agents)),
        Question::Dominant { .. } => agents.iter().any(|agent| gets_stuck(&[*agent])),
        Question::Yields(_) => gets_stuck(agents),
    }
}

pub fn answer(following: &Following, question: &Question, agents: &[usize]) -> Answer {
    let game = following.game;
    match question {
        // No outcome function exists.
        Question::Equilibrium if has_dead_end(game) => Answer { holds: false, is_certain: true },
        Question::Dominant { .. } if has_dead_end(game) => Answer { holds: true, is_certain: true },
        Question::Equilibrium => {
            let is_prescribed = |node, branch: &Branch| following.is_followed(node, branch, agents);
            let holds = !outcomes_of_equilibria(game, &is_prescribed).is_empty();
            Answer { holds, is_certain: holds || !game.is_sampled }
        }
        Question::Dominant { obviously } => dominance(following, *obviously, agents),
        Question::Yields(meets) => {
            let prospect = following.prospect([0], agents);
            let holds = !prospect.has_dead_end && prospect.outcomes.iter().all(|outcome| meets[*outcome]);
            Answer { holds, is_certain: !(holds && game.is_sampled && prospect.may_be_endless) }
        }
    }
}

pub fn has_dead_end(game: &Game) -> bool {
    game.nodes.iter().zip(&game.finished).any(|(node, allowed)| matches!(node, Node::End(_)) && allowed.is_empty())
}

pub fn can_leave(following: &Following, agents: &[usize]) -> bool {
    let mut movers = following.game.nodes.iter().flat_map(Node::movers);
    movers.any(|mover| agents.contains(&mover.agent) && mover.menu_size > 1)
}

fn dominance(following: &Following, obviously: bool, agents: &[usize]) -> Answer {
    let (game, mut is_certain) = (following.game, true);
    for &agent in agents {
        for node in following.reachable([0], &[agent]) {
            for (kept, left) in partings(following, node, agent, obviously) {
                let is_safe = |own: &usize| left.outcomes.iter().all(|other| game.at_least(agent, *own, *other));
                if !kept.outcomes.iter().all(is_safe) {
                    return Answer { holds: false, is_certain: true };
                }
                is_certain &= !(game.is_sampled && (kept.may_be_endless || left.may_be_endless));
            }
        }
    }
    Answer { holds: true, is_certain }
}

/// What can come of following and of leaving at a node, for each pair of branches that the claim compares.
fn partings(following: &Following, node: usize, agent: usize, obviously: bool) -> Vec<(Prospect, Prospect)> {
    let (movers, branches) = (following.game.nodes[node].movers(), following.game.nodes[node].branches());
    let (kept, left): (Vec<_>, Vec<_>) =
        branches.iter().partition(|branch| following.is_followed(node, branch, &[agent]));
    let mut partings = Vec::new();
    for own in kept {
        let others_move_alike = |other: &Branch| {
            (0..movers.len()).all(|at| movers[at].agent == agent || own.profile[at] == other.profile[at])
        };
        let compared: Vec<_> = left.iter().filter(|other| obviously || others_move_alike(other)).collect();
        if !compared.is_empty() {
            let after_leaving = following.prospect(compared.iter().map(|other| other.next), &[]);
            partings.push((following.prospect([own.next], &[agent]), after_leaving));
        }
    }
    partings
}
