//! Practicality: the model is the game itself, and each honest history is claimed to be the play of an equilibrium.

use super::layout::{Layout, claims};
use super::model::Model;
use crate::formats::names::Names;
use crate::formats::nested::{Actions, ByPlayers};
use crate::formats::tables;

/// A chain of `else if` is tested arm by arm, so a tree with a wider menu than this becomes a table.
const WIDEST: usize = 1000;
/// A tree with no more edges than this is written whole, so that a claim of one's own may name any leaf.
const MOST_EDGES: usize = 2000;

const HEADING: &str = "\
// Imported from CheckMate, for practicality: each honest history is the play of a subgame-perfect equilibrium.

";

pub fn write(mut model: Model, mechanism: &str, mut names: Names) -> String {
    let is_table = model.tree.widest_menu() > WIDEST;
    let is_whole = is_table || model.tree.edges.len() <= MOST_EDGES;
    let layout = if is_whole { Layout::whole(&model) } else { Layout::merged(&mut model) };
    let (agents, declaration) = names.agents(&model.tree.players);
    let (players, leaves) = (agents.len(), model.utilities.len());
    let mut text = format!("{HEADING}{declaration}{}", model.parameters);
    let (parts, order) = match model.has_infinitesimals {
        true => ("payoff, infinitesimal", "lex(payoff[agent], infinitesimal[agent])"),
        false => ("payoff", "payoff[agent]"),
    };
    text += &format!("\noutcome {parts}: [real; {players}];\n");
    text += "// The leaf at which the play ends. No one cares about it, but it lets a claim name one very play.\n";
    text += &format!("outcome ending: 1..{leaves};\nprefer agent by {order} for agent in 1..{players};\n\n");
    if is_table {
        text += &tables::write(&model.tree, leaves, mechanism);
        text += "def leaf = -node;\n";
    } else {
        let actions = Actions::of(&model.tree, &mut names);
        let choosing = ByPlayers { tree: &model.tree, agents: &agents, actions: &actions };
        text += &layout.declarations(&model);
        text += &choosing.declarations();
        text += &format!("\nmechanism {mechanism} {{\n{}}}\n", layout.statements(&model, &actions, &choosing));
    }
    let utilities = layout.by_leaf(&|leaf| match &model.utilities[leaf] {
        [real, small] if model.has_infinitesimals => format!("payoff == {real} && infinitesimal == {small}"),
        [real, _] => format!("payoff == {real}"),
    });
    text += &format!("\npost ending == leaf && (\n  {utilities});\n");
    text + &claims(&model, |history, _| format!("some ending == {}", history.leaf + 1))
}
