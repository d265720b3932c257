//! Writes a tree as one would by hand: a `choose` for each stage, and an `if` on the named actions.

use super::names::Names;
use super::subgames::Apart;
use super::tree::{Menu, Next, ROOT, Tree};
use foldhash::HashMap;
use std::ops::Range;

/// Deeper blocks are indented no further, which keeps the text linear in the tree.
const DEEPEST_INDENT: usize = 40;
/// The variable that chance chooses.
pub const DRAWN: &str = "drawn";

/// The names of a tree's actions.
pub struct Actions {
    names: Vec<String>,
    /// Each menu, as positions among the names.
    menus: Vec<Vec<usize>>,
    pub declaration: String,
}

impl Actions {
    /// Menus share a label; one that repeats within a menu counts as often.
    pub fn of<'t>(tree: &'t Tree, names: &mut Names) -> Actions {
        let (mut labels, mut positions, mut menus) = (Vec::new(), HashMap::default(), Vec::new());
        for menu in &tree.menus {
            let mut repeats = HashMap::<&str, usize>::default();
            let position = |label: &'t str| {
                let earlier = *repeats.entry(label).and_modify(|count| *count += 1).or_default();
                *positions.entry((label, earlier)).or_insert_with(|| {
                    labels.push(label);
                    labels.len() - 1
                })
            };
            menus.push(menu.actions.iter().map(AsRef::as_ref).map(position).collect());
        }
        let given = names.give(&labels, "action");
        let declaration = if given.is_empty() { String::new() } else { names.declare("enum Action { ", &given, " }") };
        Actions { names: given, menus, declaration }
    }

    /// For each action of a menu, that a place holds it.
    pub fn tests(&self, menu: usize, place: &str) -> Vec<String> {
        self.menus[menu].iter().map(|&action| format!("{place} == {}", self.names[action])).collect()
    }

    /// The `where` that keeps a place to a menu and to some further conditions, if one is needed.
    pub fn restriction(&self, menu: usize, place: &str, mut further: Vec<String>) -> String {
        if self.menus[menu].len() < self.names.len() {
            further.insert(0, self.tests(menu, place).join(" || "));
        }
        match &further[..] {
            [] => String::new(),
            [only] => format!(" where {only}"),
            several => format!(" where ({})", several.join(") && (")),
        }
    }
}

/// Who chooses at a stage, and into what.
pub trait Choosing {
    /// The place that holds the action taken from a menu.
    fn place(&self, menu: usize) -> String;
    /// The lines that fill the places of a stage.
    fn choice(&self, stage: usize) -> Vec<String>;
}

/// Each player is an agent, and makes its own moves.
pub struct ByPlayers<'w> {
    pub tree: &'w Tree<'w>,
    pub agents: &'w [String],
    pub actions: &'w Actions,
}

impl ByPlayers<'_> {
    /// Those of the actions and of the moves.
    pub fn declarations(&self) -> String {
        let drawn = if self.tree.has_chance() { format!("var {DRAWN}: Action;\n") } else { String::new() };
        let declaration = self.actions.declaration.clone() + &drawn;
        match (self.tree.stages.is_empty(), self.tree.has_simultaneous_moves()) {
            (true, _) => String::new(),
            _ if self.tree.menus.iter().all(Menu::is_chance) => declaration,
            (_, true) => format!("{declaration}var move: [Action; {}];\n", self.agents.len()),
            (_, false) => format!("{declaration}var move: Action;\n"),
        }
    }

    fn agent(&self, menu: usize) -> &str {
        if self.tree.menus[menu].is_chance() { "chance" } else { &self.agents[self.tree.menus[menu].player] }
    }

    /// The `with` of a move by chance, unless its actions are equally likely.
    fn odds(&self, menu: usize) -> String {
        match &self.tree.menus[menu].odds[..] {
            [others @ .., last] if others.iter().any(|other| other != last) => {
                let cases = self.actions.tests(menu, DRAWN).into_iter().zip(others);
                let cases: String = cases.map(|(test, odds)| format!("if {test} then {odds} else ")).collect();
                format!(" with ({cases}{last})")
            }
            _ => String::new(),
        }
    }
}

impl Choosing for ByPlayers<'_> {
    fn place(&self, menu: usize) -> String {
        match self.tree.has_simultaneous_moves() {
            _ if self.tree.menus[menu].is_chance() => DRAWN.into(),
            true => format!("move[{}]", self.agent(menu)),
            false => "move".into(),
        }
    }

    fn choice(&self, stage: usize) -> Vec<String> {
        let menus = self.tree.menus_of(stage);
        let line = |menu: usize| {
            let start = if menu == menus.start { "choose" } else { "      " };
            let (place, end) = (self.place(menu), if menu + 1 == menus.end { ';' } else { ',' });
            format!(
                "{start} {place} by {}{}{}{end}",
                self.agent(menu),
                self.actions.restriction(menu, &place, Vec::new()),
                self.odds(menu)
            )
        };
        menus.clone().map(line).collect()
    }
}

pub struct Writer<'w> {
    pub tree: &'w Tree<'w>,
    pub actions: &'w Actions,
    pub choosing: &'w dyn Choosing,
    /// Play enters one of these by putting its number in `node`. If there are any, `at_leaf` must make that negative.
    pub apart: &'w Apart,
    /// The statement that ends a play.
    pub at_leaf: &'w dyn Fn(usize) -> String,
}

impl Writer<'_> {
    /// The statements that play the game.
    pub fn statements(&self) -> String {
        let mut text = String::new();
        self.follow(ROOT, 1, &mut text);
        self.subgames(1..self.apart.stages.len() + 1, 1, &mut text);
        text
    }

    /// The subgames with these numbers, highest first. They are halved, so that few tests lead to any one.
    fn subgames(&self, numbers: Range<usize>, depth: usize, text: &mut String) {
        match numbers.len() {
            0 => return,
            1 => {
                line(text, depth, &format!("if node == {} {{", numbers.start));
                self.stage(self.apart.stages[numbers.start - 1], depth + 1, text);
            }
            _ => {
                let middle = numbers.start.midpoint(numbers.end);
                line(text, depth, &format!("if node >= {} {{", numbers.start));
                self.subgames(middle..numbers.end, depth + 1, text);
                self.subgames(numbers.start..middle, depth + 1, text);
            }
        }
        line(text, depth, "}");
    }

    fn follow(&self, edge: usize, depth: usize, text: &mut String) {
        match self.tree.edges[edge] {
            Next::Leaf(leaf) => line(text, depth, &(self.at_leaf)(leaf)),
            Next::Stage(stage) => match self.apart.numbers.get(&stage) {
                Some(number) => line(text, depth, &format!("node := {number};")),
                None => self.stage(stage, depth, text),
            },
        }
    }

    fn stage(&self, stage: usize, depth: usize, text: &mut String) {
        self.choosing.choice(stage).iter().for_each(|own| line(text, depth, own));
        self.branch(self.tree.menus_of(stage), self.tree.edges_of(stage), depth, text);
    }

    /// Tells these edges apart by the moves of these menus.
    fn branch(&self, mut menus: Range<usize>, edges: Range<usize>, depth: usize, text: &mut String) {
        let Some(menu) = menus.find(|&menu| self.tree.menus[menu].actions.len() > 1) else {
            return self.follow(edges.start, depth, text);
        };
        let tests = self.actions.tests(menu, &self.choosing.place(menu));
        let stride = edges.len() / tests.len();
        for (position, (test, first)) in tests.iter().zip(edges.step_by(stride)).enumerate() {
            let head = match position {
                0 => format!("if {test} {{"),
                _ if position + 1 < tests.len() => format!("}} else if {test} {{"),
                _ => format!("}} else {{ // {test}"),
            };
            line(text, depth, &head);
            self.branch(menus.clone(), first..first + stride, depth + 1, text);
        }
        line(text, depth, "}");
    }
}

fn line(text: &mut String, depth: usize, line: &str) {
    text.extend(std::iter::repeat_n("  ", depth.min(DEEPEST_INDENT)).chain([line, "\n"]));
}
