//! Finds the simultaneous moves of an extensive game, and refuses every other hidden move.
//!
//! A stage starts at a node that is alone in its information set. It goes on for as long as all the nodes that its
//! moves reach are one whole information set, of a player who has not yet moved in it. Each node after the stage
//! must be a leaf or start a stage. So the stages start exactly where the subgames do. Each chance node is a stage.

use super::nodes::{InformationSet, Node};
use crate::formats::file::{File, Imported};
use crate::formats::names::quoted;
use crate::formats::tree::{Label, Menu, Next, ROOT, Tree};
use crate::messages::diagnostic::Diagnostic;

pub fn find<'t>(
    file: File,
    players: Vec<Label<'t>>,
    nodes: &[Node],
    mut sets: Vec<InformationSet<'t>>,
) -> Imported<Tree<'t>> {
    let (mut last_stage, mut tree, mut pending) = (vec![None; players.len()], Tree::new(players), vec![(ROOT, 0)]);
    while let Some((edge, start)) = pending.pop() {
        let Some(first_set) = nodes[start].set else {
            tree.edges[edge] = Next::Leaf(nodes[start].payoffs);
            continue;
        };
        if sets[first_set].menu.is_chance() {
            let reached: Vec<_> = children(nodes, start).collect();
            pending.extend(tree.add_stage(edge, [sets[first_set].menu.clone()]).zip(reached).rev());
            continue;
        } else if sets[first_set].members > 1 {
            return Err(Box::new(hidden_move(file, &tree, nodes, &sets[first_set], start)));
        }
        let (stage, mut reached, mut menus) = (Some(tree.stages.len()), vec![start], Vec::new());
        while let Some(set) = whole_set(nodes, &sets, &reached) {
            let Menu { player, actions, .. } = &mut sets[set].menu;
            // After a move with one action nothing is hidden, so a subgame starts.
            if last_stage[*player] == stage || reached.len() == 1 && !menus.is_empty() {
                break;
            }
            last_stage[*player] = stage;
            menus.push(Menu::of(*player, std::mem::take(actions)));
            reached = reached.iter().flat_map(|&node| children(nodes, node)).collect();
        }
        pending.extend(tree.add_stage(edge, menus).zip(reached).rev());
    }
    Ok(tree)
}

/// The player's information set whose members are just these nodes.
fn whole_set(nodes: &[Node], sets: &[InformationSet], members: &[usize]) -> Option<usize> {
    let set = nodes[members[0]].set.filter(|&set| !sets[set].menu.is_chance())?;
    (sets[set].members == members.len() && members.iter().all(|&node| nodes[node].set == Some(set))).then_some(set)
}

fn children(nodes: &[Node], parent: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(parent + 1), move |&child| {
        Some(nodes[child].end).filter(|&next| next < nodes[parent].end)
    })
}

fn hidden_move(file: File, tree: &Tree, nodes: &[Node], set: &InformationSet, member: usize) -> Diagnostic {
    let (number, player) = (set.number, set.menu.player);
    let cause =
        format!("information set {number} of player {} ({}) hides a move", player + 1, quoted(&tree.players[player]));
    let other = (0..nodes.len()).find(|&other| other != member && nodes[other].set == nodes[member].set);
    let error = file.error(nodes[member].place, cause);
    other
        .into_iter()
        .fold(error, |error, other| error.label(nodes[other].place, "the player cannot tell it from this node"))
        .note("in MPL all earlier moves are public; only moves made at once are hidden from each other")
        .note("such moves are a run of information sets at the start of a subgame, one whole set for each mover")
}
