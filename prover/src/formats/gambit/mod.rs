//! Gambit's games, and the form of source that suits each.

pub mod efg;
pub mod export;
pub mod game;
pub mod matrix;
pub mod nfg;
pub mod nodes;
pub mod payoffs;
pub mod stages;
pub mod tokens;
pub mod workbook;

use super::file::{File, Imported, Translation};
use super::names::{Names, comment, listed, mechanism_name};
use super::nested::{Actions, ByPlayers, DRAWN, Writer};
use super::subgames::Apart;
use super::tables;
use game::Game;

/// A tree with more edges than this, or more numbers at its ends, is no easier to read than a table.
const MOST_EDGES: usize = 2000;
const MOST_NUMBERS: usize = 20 * MOST_EDGES;
/// Nor is one that is deeper or wider than this.
const MOST_NESTED: usize = 100;

pub fn import(file: File, stem: Option<&str>) -> Imported<Translation> {
    let unwrapped = file.text.trim_start().starts_with('<').then(|| workbook::game_in(file)).transpose()?;
    let file = File { text: unwrapped.as_deref().unwrap_or(file.text), ..file };
    let game = if file.text.trim_start().starts_with("NFG") { nfg::read(file)? } else { efg::read(file)? };
    Ok(Translation { source: write(&game, stem), warning: game.warning })
}

fn write(Game { title, remark, tree, payoffs, .. }: &Game, stem: Option<&str>) -> String {
    let (mut names, name, players) = (Names::new(), mechanism_name(stem.unwrap_or(title)), tree.players.len());
    if tree.has_chance() {
        names.give(&["chance", DRAWN], "");
    }
    let (agents, declaration) = names.agents(&tree.players);
    let mut text = comment(title) + &comment(remark.as_deref().unwrap_or("")) + "// Imported from Gambit.\n\n";
    text += &declaration;
    text +=
        &format!("outcome payoff: [real; {players}];\nprefer agent by payoff[agent] for agent in 1..{players};\n\n");
    let is_small = tree.edges.len() <= MOST_EDGES && tree.edges.len() * players <= MOST_NUMBERS;
    if matrix::suits(tree) {
        text += &matrix::write(tree, payoffs, &mut names, &agents, &name);
    } else if tree.stages.is_empty() || is_small && tree.widest_menu().max(tree.depth()) <= MOST_NESTED {
        text += &format!("var result: [real; {players}];\n");
        let actions = &Actions::of(tree, &mut names);
        let choosing = &ByPlayers { tree, agents: &agents, actions };
        let at_leaf = &|leaf| format!("result := {};", payoffs.written(leaf));
        let statements = Writer { tree, actions, choosing, apart: &Apart::default(), at_leaf }.statements();
        text += &format!("{}\nmechanism {name} {{\n{statements}}}\npost payoff == result;\n", choosing.declarations());
    } else {
        text += &format!("const PAYOFFS = [{}];\n", listed((0..payoffs.len()).map(|leaf| payoffs.written(leaf))));
        text += &tables::write(tree, payoffs.len(), &name);
        text += "post payoff == PAYOFFS[-node];\n";
    }
    text + "\nclaim has_equilibrium: some true;\n"
}
