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

use super::file::{File, Imported};
use super::names::{Names, comment, listed, mechanism_name};
use super::{nested, tables};
use game::Game;

/// A tree with more edges than this, or more numbers at its ends, is no easier to read than a table.
const MOST_EDGES: usize = 2000;
const MOST_NUMBERS: usize = 20 * MOST_EDGES;
/// Nor is one that is deeper or wider than this.
const MOST_NESTED: usize = 100;

pub fn import_efg(file: File) -> Imported<String> {
    efg::read(file).map(|game| write(&game))
}

pub fn import_nfg(file: File) -> Imported<String> {
    nfg::read(file).map(|game| write(&game))
}

fn write(Game { title, remark, tree, payoffs }: &Game) -> String {
    let (mut names, name, players) = (Names::new(), mechanism_name(title), tree.players.len());
    let (agents, declaration) = names.agents(&tree.players);
    let mut text = comment(title) + &comment(remark.as_deref().unwrap_or("")) + "// Imported from Gambit.\n\n";
    text += &declaration;
    text +=
        &format!("outcome payoff: [real; {players}];\nprefer agent by payoff[agent] for agent in 1..{players};\n\n");
    let is_small = tree.edges.len() <= MOST_EDGES && tree.edges.len() * players <= MOST_NUMBERS;
    if matrix::suits(tree) {
        text += &matrix::write(tree, payoffs, &mut names, &agents, &name);
    } else if tree.stages.is_empty() || is_small && nested::suits(tree, MOST_NESTED) {
        text += &format!("var result: [real; {players}];\n");
        text +=
            &nested::write(tree, &mut names, &agents, &name, &|leaf| format!("result := {};", payoffs.written(leaf)));
        text += "post payoff == result;\n";
    } else {
        text += &format!("const PAYOFFS = [{}];\n", listed((0..payoffs.len()).map(|leaf| payoffs.written(leaf))));
        text += &tables::write(tree, payoffs.len(), &name);
        text += "post payoff == PAYOFFS[-node];\n";
    }
    text + "\nclaim has_equilibrium: some true;\n"
}
