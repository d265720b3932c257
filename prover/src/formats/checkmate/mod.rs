//! CheckMate's models. The claims are its *practicality*: each honest history is the play of an equilibrium.

pub mod json;
pub mod model;
pub mod terms;

use super::file::{File, Imported};
use super::names::{Names, quoted};
use super::{nested, tables};
use model::Model;
use std::ops::Range;

/// A proof for all values needs nested choices, so only a tree that is deeper or wider than this becomes a table.
const MOST_NESTED: usize = 1000;
/// A longer chain of `else if` is halved, so that finding a leaf in `post` does not take time linear in the tree.
const LONGEST_CHAIN: usize = 256;

pub fn import(file: File) -> Imported<String> {
    // The symbols are named first, because `--set` refers to them.
    let mut names = Names::new();
    let model = model::read(file, json::Document::read(file)?.root(), &mut names)?;
    let (agents, declaration) = names.agents(&model.tree.players);
    let (players, leaves) = (agents.len(), model.utilities.len());
    let mut text = format!("// Imported from CheckMate.\n\n{declaration}{}", model.parameters);
    text.extend(model.constraints.iter().map(|constraint| format!("assume {constraint};\n")));
    let (parts, order) = match model.has_infinitesimals {
        true => ("payoff, infinitesimal", "lex(payoff[agent], infinitesimal[agent])"),
        false => ("payoff", "payoff[agent]"),
    };
    text += &format!("\noutcome {parts}: [real; {players}];\n");
    text += "// The leaf at which the play ends. No one cares about it, but it lets a claim name one very play.\n";
    text += &format!("outcome ending: 1..{leaves};\nprefer agent by {order} for agent in 1..{players};\n\n");
    if nested::suits(&model.tree, MOST_NESTED) {
        text += &format!("var leaf: 1..{leaves};\n");
        text += &nested::write(&model.tree, &mut names, &agents, "protocol", &|leaf| format!("leaf := {};", leaf + 1));
    } else {
        text += &tables::write(&model.tree, leaves, "protocol");
        text += "def leaf = -node;\n";
    }
    text += "\npost ending == leaf && (\n  ";
    write_utilities(&model, 0..leaves, &mut text);
    text += ");\n";
    for ((actions, leaf), number) in model.histories.iter().zip(1..) {
        let actions: String = actions.iter().map(|action| format!(" {}", quoted(action))).collect();
        text += &format!("\n// The play{actions}.\nclaim honest_{number}: some ending == {};\n", leaf + 1);
    }
    Ok(text)
}

fn write_utilities(model: &Model, leaves: Range<usize>, text: &mut String) {
    if leaves.len() > LONGEST_CHAIN {
        let middle = leaves.start.midpoint(leaves.end);
        *text += &format!("if leaf <= {middle} then (\n  ");
        write_utilities(model, leaves.start..middle, text);
        *text += ")\n  else ";
        return write_utilities(model, middle..leaves.end, text);
    }
    for leaf in leaves.clone() {
        let ([real, small], is_last) = (&model.utilities[leaf], leaf + 1 == leaves.end);
        text.extend((!is_last).then(|| format!("if leaf == {} then ", leaf + 1)));
        *text += &format!("payoff == {real}");
        text.extend(model.has_infinitesimals.then(|| format!(" && infinitesimal == {small}")));
        *text += if is_last { "" } else { "\n  else " };
    }
}
