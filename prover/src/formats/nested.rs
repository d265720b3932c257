//! Writes a tree as one would by hand: a `choose` for each stage, and an `if` on the named actions.

use super::names::Names;
use super::tree::{Next, ROOT, Tree};
use foldhash::HashMap;
use std::ops::Range;

/// Deeper blocks are indented no further, which keeps the text linear in the tree.
const DEEPEST_INDENT: usize = 40;

/// Whether no play has more moves than `most`, and no menu more actions. Both need a bound: the writer recurses once
/// for each move, and a chain of `else if` is tested arm by arm.
pub fn suits(tree: &Tree, most: usize) -> bool {
    tree.widest_menu() <= most && tree.depth() <= most
}

/// The declarations of the actions and the moves, then the mechanism. `at_leaf` is the statement that ends a play.
pub fn write(
    tree: &Tree,
    names: &mut Names,
    agents: &[String],
    name: &str,
    at_leaf: &dyn Fn(usize) -> String,
) -> String {
    let (labels, menus) = distinct_actions(tree);
    let (actions, mut text) = (names.give(&labels, "action"), String::new());
    if !actions.is_empty() {
        text += &names.declare("enum Action { ", &actions, " }");
        text += &match tree.has_simultaneous_moves() {
            true => format!("var move: [Action; {}];\n", agents.len()),
            false => "var move: Action;\n".into(),
        };
    }
    text += &format!("\nmechanism {name} {{\n");
    let mut writer = Writer { tree, agents, actions, menus, at_leaf, text };
    writer.follow(ROOT, 1);
    writer.text + "}\n"
}

/// The labels of all actions, and each menu as positions among them. Menus share a label; one that repeats within a
/// menu counts as often.
fn distinct_actions<'t>(tree: &'t Tree) -> (Vec<&'t str>, Vec<Vec<usize>>) {
    let (mut labels, mut positions, mut menus) = (Vec::new(), HashMap::default(), Vec::new());
    for menu in &tree.menus {
        let position = |(at, label): (usize, &'t str)| {
            let repeats = menu.actions[..at].iter().filter(|earlier| *earlier == label).count();
            *positions.entry((label, repeats)).or_insert_with(|| {
                labels.push(label);
                labels.len() - 1
            })
        };
        menus.push(menu.actions.iter().map(AsRef::as_ref).enumerate().map(position).collect());
    }
    (labels, menus)
}

struct Writer<'w> {
    tree: &'w Tree<'w>,
    agents: &'w [String],
    actions: Vec<String>,
    menus: Vec<Vec<usize>>,
    at_leaf: &'w dyn Fn(usize) -> String,
    text: String,
}

impl Writer<'_> {
    fn line(&mut self, depth: usize, line: &str) {
        self.text.extend(std::iter::repeat_n("  ", depth.min(DEEPEST_INDENT)).chain([line, "\n"]));
    }

    fn agent(&self, menu: usize) -> &str {
        &self.agents[self.tree.menus[menu].player]
    }

    fn place(&self, menu: usize) -> String {
        if self.tree.has_simultaneous_moves() { format!("move[{}]", self.agent(menu)) } else { "move".into() }
    }

    /// For each action of a menu, that it is the one chosen.
    fn tests(&self, menu: usize) -> Vec<String> {
        self.menus[menu].iter().map(|&action| format!("{} == {}", self.place(menu), self.actions[action])).collect()
    }

    fn follow(&mut self, edge: usize, depth: usize) {
        let stage = match self.tree.edges[edge] {
            Next::Leaf(leaf) => return self.line(depth, &(self.at_leaf)(leaf)),
            Next::Stage(stage) => stage,
        };
        let menus = self.tree.menus_of(stage);
        for menu in menus.clone() {
            let start = if menu == menus.start { "choose" } else { "      " };
            let is_whole = self.menus[menu].len() == self.actions.len();
            let condition = if is_whole { String::new() } else { format!(" where {}", self.tests(menu).join(" || ")) };
            let end = if menu + 1 == menus.end { ';' } else { ',' };
            self.line(depth, &format!("{start} {} by {}{condition}{end}", self.place(menu), self.agent(menu)));
        }
        self.branch(menus, self.tree.edges_of(stage), depth);
    }

    /// Tells these edges apart by the moves of these menus.
    fn branch(&mut self, mut menus: Range<usize>, edges: Range<usize>, depth: usize) {
        let Some(menu) = menus.find(|&menu| self.menus[menu].len() > 1) else { return self.follow(edges.start, depth) };
        let tests = self.tests(menu);
        let stride = edges.len() / tests.len();
        for (position, (test, first)) in tests.iter().zip(edges.step_by(stride)).enumerate() {
            let head = match position {
                0 => format!("if {test} {{"),
                _ if position + 1 < tests.len() => format!("}} else if {test} {{"),
                _ => format!("}} else {{ // {test}"),
            };
            self.line(depth, &head);
            self.branch(menus.clone(), first..first + stride, depth + 1);
        }
        self.line(depth, "}");
    }
}
