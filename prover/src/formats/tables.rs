//! Writes a tree of any size and depth as constant tables, and a loop that walks through them.

use super::names::{listed, quoted};
use super::nested::DRAWN;
use super::tree::{Next, ROOT, Tree};

/// The tables, then the mechanism. It ends with `node` at minus the number of the leaf, from 1.
pub fn write(tree: &Tree, leaves: usize, name: &str) -> String {
    let (stages, widest) = (0..tree.stages.len(), tree.widest_menu());
    let mut text = String::from("// The game is a table. Its nodes count from 1, and its leaves from -1 downwards.\n");
    text += &table("MOVER", tree.menus.iter().map(|menu| if menu.is_chance() { 0 } else { menu.player + 1 }));
    text += &table("ACTIONS", tree.menus.iter().map(|menu| menu.actions.len()));
    let step = if tree.has_simultaneous_moves() {
        let movers = stages.clone().map(|stage| tree.menus_of(stage).len());
        let most = movers.clone().max().unwrap_or(1);
        text += "// The movers of a node stand together in MOVER, ACTIONS and STRIDE, from FIRST_MENU on.\n";
        text += &table("FIRST_MENU", stages.clone().map(|stage| tree.menus_of(stage).start + 1));
        text += &table("MOVERS", movers);
        text += &table("STRIDE", stages.clone().flat_map(|stage| strides(tree, stage)));
        text += &format!("var move: [1..{widest}; {most}] = [1 for mover in 1..{most}];\n");
        SIMULTANEOUS_STEP
    } else {
        text += &format!("var move: 1..{widest};\n");
        SINGLE_STEP
    };
    let step = if tree.has_chance() { with_chance(tree, step, &mut text) } else { step.into() };
    text += &table("FIRST_EDGE", stages.clone().map(|stage| tree.edges_of(stage).start));
    text += "// A row for each node: where its moves lead.\nconst NEXT = [\n";
    for stage in stages.clone() {
        let row = listed(tree.edges[tree.edges_of(stage)].iter().map(|&next| number(next)));
        let labels = tree.menus[tree.menus_of(stage)]
            .iter()
            .map(|menu| menu.actions.iter().map(|action| quoted(action)).collect::<Vec<_>>().join(" "));
        let comma = if stage + 1 < stages.end { "," } else { "" };
        text += &format!("  {row}{comma} // {}\n", labels.collect::<Vec<_>>().join(" with "));
    }
    text += &format!("];\nvar node: -{leaves}..{} = {};\n", stages.end, number(tree.edges[ROOT]));
    text + &format!("\nmechanism {name} {{\n  while node > 0 {{{step}\n  }}\n}}\n")
}

/// Declares what chance needs, and returns the step of any node.
fn with_chance(tree: &Tree, step_of_players: &str, text: &mut String) -> String {
    let odds = |stage| match &tree.menus[tree.menus_of(stage).start] {
        menu if menu.is_chance() => menu.odds.clone(),
        _ => vec!["0".into(); tree.edges_of(stage).len()],
    };
    *text += "// Mover 0 is chance. Its odds stand as the moves do in NEXT.\n";
    *text += &format!("const ODDS = [{}];\n", listed((0..tree.stages.len()).flat_map(odds)));
    *text += &format!("var {DRAWN}: 1..{};\n", tree.widest_menu());
    let menu = if tree.has_simultaneous_moves() { "FIRST_MENU[node]" } else { "node" };
    format!(
        "
    if MOVER[{menu}] == 0 {{
      choose {DRAWN} by chance where {DRAWN} <= ACTIONS[{menu}] with ODDS[FIRST_EDGE[node] + {DRAWN} - 1];
      node := NEXT[FIRST_EDGE[node] + {DRAWN} - 1];
    }} else {{{}
    }}",
        step_of_players.replace('\n', "\n  ")
    )
}

const SINGLE_STEP: &str = "
    choose move by MOVER[node] where move <= ACTIONS[node];
    node := NEXT[FIRST_EDGE[node] + move - 1];";

const SIMULTANEOUS_STEP: &str = "
    choose move[mover] by MOVER[FIRST_MENU[node] + mover - 1]
      where move[mover] <= ACTIONS[FIRST_MENU[node] + mover - 1] for mover in 1..MOVERS[node];
    node := NEXT[FIRST_EDGE[node]
      + sum((move[mover] - 1) * STRIDE[FIRST_MENU[node] + mover - 1] for mover in 1..MOVERS[node])];";

fn table(name: &str, entries: impl Iterator<Item = usize>) -> String {
    format!("const {name} = [{}];\n", listed(entries.map(|entry| entry.to_string())))
}

/// For each mover, the edges between one of its actions and the next.
fn strides<'t>(tree: &'t Tree, stage: usize) -> impl Iterator<Item = usize> + 't {
    tree.menus[tree.menus_of(stage)].iter().scan(tree.edges_of(stage).len(), |stride, menu| {
        *stride /= menu.actions.len();
        Some(*stride)
    })
}

fn number(next: Next) -> String {
    match next {
        Next::Stage(stage) => (stage + 1).to_string(),
        Next::Leaf(leaf) => format!("-{}", leaf + 1),
    }
}
