//! Writes a game of one simultaneous stage as a payoff matrix.

use super::payoffs::Payoffs;
use crate::formats::names::{Names, listed};
use crate::formats::tree::{Menu, Next, Tree};
use foldhash::HashMap;

/// The matrix has a pair of brackets for each mover, and repeats a vector wherever it occurs. Both suit few players.
const MOST_PLAYERS: usize = 32;

pub fn suits(tree: &Tree) -> bool {
    tree.stages.len() == 1 && tree.has_simultaneous_moves() && tree.players.len() <= MOST_PLAYERS
}

/// The declarations of the strategies, the matrix, the mechanism and `post`.
pub fn write(tree: &Tree, payoffs: &Payoffs, names: &mut Names, agents: &[String], name: &str) -> String {
    let (mut text, mut types, mut moves, mut indices) = (String::new(), HashMap::default(), Vec::new(), String::new());
    for Menu { player, actions, .. } in &tree.menus {
        let agent = &agents[*player];
        let is_numbered =
            actions.iter().zip(1..).all(|(label, number)| label.is_empty() || label.parse() == Ok(number));
        let ty = types.entry(actions).or_insert_with(|| {
            if is_numbered {
                return format!("1..{}", actions.len());
            }
            let (values, ty) = (names.give(actions, "action"), names.fresh(format!("Actions_of_{agent}")));
            text += &names.declare(&format!("enum {ty} {{ "), &values, " }");
            ty
        });
        let place = names.fresh(format!("move_of_{agent}"));
        text += &format!("var {place}: {ty};\n");
        moves.push(format!("{place} by {agent}"));
        indices += &format!("[{place}]");
    }
    text += "const PAYOFFS = ";
    rows(&tree.menus, &tree.edges[tree.edges_of(0)], payoffs, 1, &mut text);
    text + &format!(";\n\nmechanism {name} {{\n  choose {};\n}}\npost payoff == PAYOFFS{indices};\n", listed(moves))
}

/// The part of the matrix for these edges, which the moves of `menus` tell apart.
fn rows(menus: &[Menu], edges: &[Next], payoffs: &Payoffs, depth: usize, text: &mut String) {
    if menus.len() == 1 {
        let vector = |next: &Next| if let Next::Leaf(leaf) = *next { Some(payoffs.written(leaf)) } else { None };
        return *text += &format!("[{}]", listed(edges.iter().filter_map(vector)));
    }
    for (position, part) in edges.chunks(edges.len() / menus[0].actions.len()).enumerate() {
        *text += &format!("{}\n{}", if position == 0 { "[" } else { "," }, "  ".repeat(depth));
        rows(&menus[1..], part, payoffs, depth + 1, text);
    }
    *text += &format!("\n{}]", "  ".repeat(depth - 1));
}
