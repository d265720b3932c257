//! A game as the language sees it: a tree of stages, in each of which some players move at once and in public.

use std::borrow::Cow;
use std::ops::Range;

pub type Label<'t> = Cow<'t, str>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Menu<'t> {
    /// From 0.
    pub player: usize,
    pub actions: Vec<Label<'t>>,
    /// If chance moves, which it does alone, the probability of each action as MPL. Then `player` means nothing.
    pub odds: Vec<String>,
}

impl<'t> Menu<'t> {
    pub fn of(player: usize, actions: Vec<Label<'t>>) -> Self {
        Menu { player, actions, odds: Vec::new() }
    }

    pub fn is_chance(&self) -> bool {
        !self.odds.is_empty()
    }
}

/// Stages and leaves each count from 0. What a leaf is worth is up to the reader.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Stage(usize),
    Leaf(usize),
}

pub struct Stage {
    menus: Range<usize>,
    edges: Range<usize>,
}

/// The edge that leads to the start of the game.
pub const ROOT: usize = 0;

pub struct Tree<'t> {
    pub players: Vec<Label<'t>>,
    /// Each stands after its parents, of which it has one until equal subgames are merged.
    pub stages: Vec<Stage>,
    /// Those of each stage stand together, and so do its edges.
    pub menus: Vec<Menu<'t>>,
    pub edges: Vec<Next>,
}

impl<'t> Tree<'t> {
    pub fn new(players: Vec<Label<'t>>) -> Self {
        Tree { players, stages: Vec::new(), menus: Vec::new(), edges: vec![Next::Leaf(0)] }
    }

    /// Puts a stage at the end of an edge, and returns its own edges: one for each profile, with the first mover's
    /// action as the highest digit.
    pub fn add_stage(&mut self, edge: usize, menus: impl IntoIterator<Item = Menu<'t>>) -> Range<usize> {
        let first_menu = self.menus.len();
        self.menus.extend(menus);
        let profiles: usize = self.menus[first_menu..].iter().map(|menu| menu.actions.len()).product();
        let edges = self.edges.len()..self.edges.len() + profiles;
        self.edges.resize(edges.end, Next::Leaf(0));
        self.edges[edge] = Next::Stage(self.stages.len());
        self.stages.push(Stage { menus: first_menu..self.menus.len(), edges: edges.clone() });
        edges
    }

    pub fn menus_of(&self, stage: usize) -> Range<usize> {
        self.stages[stage].menus.clone()
    }

    pub fn edges_of(&self, stage: usize) -> Range<usize> {
        self.stages[stage].edges.clone()
    }

    pub fn has_simultaneous_moves(&self) -> bool {
        self.menus.len() > self.stages.len()
    }

    pub fn has_chance(&self) -> bool {
        self.menus.iter().any(Menu::is_chance)
    }

    pub fn widest_menu(&self) -> usize {
        self.menus.iter().map(|menu| menu.actions.len()).max().unwrap_or(1)
    }

    /// The moves in the longest play.
    pub fn depth(&self) -> usize {
        let mut below = vec![0; self.stages.len()];
        for stage in (0..self.stages.len()).rev() {
            let depth = |next: &Next| if let Next::Stage(child) = *next { below[child] } else { 0 };
            let deepest = self.edges[self.edges_of(stage)].iter().map(depth).max().unwrap_or(0);
            below[stage] = self.menus_of(stage).len() + deepest;
        }
        below.first().copied().unwrap_or(0)
    }
}
