//! The graph of the states that some cases reach. It is explored breadth first, so depth costs no stack.

use super::outcomes::{Outcome, Outcomes, Set};
use super::plan::Plan;
use super::totals::labels::Labels;
use crate::evaluate::env::{Env, Run};
use crate::evaluate::menus::Menus;
use crate::evaluate::search::Search;
use hashbrown::HashTable;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Word;
use mpl_cert_format::packing::{read_count, write_count};
use std::hash::BuildHasher;

pub type Node = u32;

/// Where a move leads: to a node, or to the end of the mechanism with the outcomes that `post` allows there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target(u32);

const END: u32 = 1 << 31;

impl Target {
    pub fn at(node: Node) -> Target {
        Target(node)
    }

    pub fn end(outcomes: Set) -> Target {
        Target(END | outcomes.0)
    }

    #[inline]
    pub fn node(self) -> Option<Node> {
        (self.0 < END).then_some(self.0)
    }

    /// The outcomes here, given those of the nodes.
    #[inline]
    pub fn set(self, of_nodes: &[Set]) -> Set {
        if self.0 < END { of_nodes[self.0 as usize] } else { Set(self.0 - END) }
    }
}

#[derive(Clone, Copy)]
pub struct Mover {
    pub agent: u32,
    pub size: u32,
    /// The position of the move that an equilibrium must play, if there is one.
    pub prescribed: Option<u32>,
}

#[derive(Default)]
pub struct Graph {
    /// Each node's cut and packed state.
    keys: Vec<u8>,
    key_ends: Vec<u32>,
    /// A short key is its own fingerprint, which saves a visit to `keys`.
    index: HashTable<([u32; 2], Node)>,
    edges: Vec<Target>,
    movers: Vec<Mover>,
    /// Where the edges and the movers of each explored node end.
    ends: Vec<[u32; 2]>,
    hasher: foldhash::fast::FixedState,
}

impl Graph {
    fn clear(&mut self) {
        self.keys.clear();
        self.key_ends.clear();
        self.key_ends.push(0);
        self.index.clear();
        self.edges.clear();
        self.movers.clear();
        self.ends.clear();
        self.ends.push([0, 0]);
    }

    pub fn len(&self) -> usize {
        self.key_ends.len() - 1
    }

    /// The nodes whose successors are all known.
    pub fn explored(&self) -> usize {
        self.ends.len() - 1
    }

    /// The cut of a node, and its packed state.
    pub fn state(&self, node: Node) -> (usize, &[u8]) {
        let mut key = &self.keys[self.key_ends[node as usize] as usize..self.key_ends[node as usize + 1] as usize];
        (read_count(&mut key).expect("a key starts with its cut") as usize, key)
    }

    /// One for each profile.
    #[inline]
    pub fn edges(&self, node: Node) -> &[Target] {
        &self.edges[self.ends[node as usize][0] as usize..self.ends[node as usize + 1][0] as usize]
    }

    /// The number of edges that the nodes before this one have.
    pub fn first_edge(&self, node: Node) -> usize {
        self.ends[node as usize][0] as usize
    }

    #[inline]
    pub fn movers(&self, node: Node) -> &[Mover] {
        &self.movers[self.ends[node as usize][1] as usize..self.ends[node as usize + 1][1] as usize]
    }

    /// The profile that the exploration had reached when it stopped.
    pub fn unfinished_profile(&self) -> usize {
        self.edges.len() - self.ends[self.explored()][0] as usize
    }

    /// Leaves the nodes that are not explored without edges.
    pub fn seal(&mut self) {
        self.ends.resize(self.len() + 1, self.ends[self.explored()]);
    }

    /// Frees the index of a large graph, once no more states will be looked up.
    pub fn shrink(&mut self) {
        if self.len() > 1 << 16 {
            self.index = HashTable::new();
        }
    }

    /// The node of the key that stands after the last node's. If it is new, the key stays.
    #[inline]
    fn intern_last_key(&mut self) -> Node {
        let start = self.key_ends[self.len()] as usize;
        let (keys, ends, hasher) = (&self.keys, &self.key_ends, &self.hasher);
        let key = &keys[start..];
        let short = key.len() < 8;
        let print = if short {
            key.iter().fold(1, |print, &byte| print << 8 | u64::from(byte))
        } else {
            hasher.hash_one(key) | 1 << 63
        };
        let halves = [print as u32, (print >> 32) as u32];
        let same = |&(other, node): &([u32; 2], Node)| {
            other == halves && (short || keys[ends[node as usize] as usize..].starts_with(key))
        };
        let hash = hasher.hash_one(print);
        if let Some(&(_, node)) = self.index.find(hash, same) {
            self.keys.truncate(start);
            return node;
        }
        let node = self.len() as Node;
        self.index.insert_unique(hash, (halves, node), |([low, high], _)| {
            hasher.hash_one(u64::from(*low) | u64::from(*high) << 32)
        });
        self.key_ends.push(self.keys.len() as u32);
        node
    }
}

/// The game under one setting of the fixed parameters.
pub struct Arena<'p> {
    pub plan: &'p Plan<'p>,
    pub env: Env,
    pub graph: Graph,
    pub outcomes: Outcomes<'p>,
    /// In a game with totals, one for each edge.
    pub labels: Labels,
    found: Vec<Word>,
    members: Vec<Outcome>,
}

impl<'p> Arena<'p> {
    pub fn new(plan: &'p Plan<'p>, env: Env) -> Self {
        let mut arena = Arena {
            plan,
            env,
            graph: Graph::default(),
            outcomes: Outcomes::new(plan),
            labels: Labels::default(),
            found: Vec::new(),
            members: Vec::new(),
        };
        arena.clear();
        arena
    }

    pub fn clear(&mut self) {
        self.graph.clear();
        self.outcomes.clear();
        self.labels = Labels::default();
    }

    /// Runs from a predicate in the present state, and adds the state that it reaches if that is new.
    #[inline]
    pub fn reach(&mut self, predicate: usize) -> Run<Target> {
        let (plan, env) = (self.plan, &mut self.env);
        let Some(cut) = plan.flow.run(env, predicate)? else { return self.allowed_by_post().map(Target::end) };
        write_count(&mut self.graph.keys, cut as u64);
        plan.tables[cut].layout.pack(&env.memory.words, &env.memory.numbers, &mut self.graph.keys);
        let node = self.graph.intern_last_key();
        if node as usize >= env.numbers().limits.states.min(END as usize / 2) {
            return Err(Limit::States.into());
        }
        Ok(Target(node))
    }

    pub fn allowed_by_post(&mut self) -> Run<Set> {
        let (plan, width) = (self.plan, self.plan.outcome_cells.len());
        self.found.clear();
        let count =
            Search::outcomes(plan.program, &plan.post, &plan.outcome_cells).run(&mut self.env, &mut self.found)?;
        if count == 1 {
            return self.outcomes.intern(plan, &mut self.env, &self.found).map(Set);
        }
        self.members.clear();
        for position in 0..count {
            self.members.push(self.outcomes.intern(plan, &mut self.env, &self.found[position * width..][..width])?);
        }
        self.env.room_for(self.outcomes.size())?;
        Ok(self.outcomes.set(&mut self.members, self.env.numbers()))
    }

    /// Puts the state of a node into the memory, and returns its cut. Cells that do not matter keep any value.
    pub fn load(&mut self, node: Node) -> usize {
        let ((cut, mut state), memory) = (self.graph.state(node), &mut self.env.memory);
        self.plan.tables[cut]
            .layout
            .unpack(&mut state, &mut memory.numbers, &mut memory.words)
            .expect("it was packed from this memory");
        cut
    }

    /// Plays every profile at every state that is reached. `progress` hears of each batch of states.
    pub fn explore(&mut self, progress: &dyn Fn(usize)) -> Run<()> {
        self.explore_up_to(usize::MAX, progress)
    }

    pub fn explore_up_to(&mut self, states: usize, progress: &dyn Fn(usize)) -> Run<()> {
        const BATCH: usize = 1 << 12;
        let (plan, mut menus, mut saved) = (self.plan, Menus::default(), Vec::new());
        let limits = self.env.numbers().limits;
        while self.graph.explored() < self.graph.len().min(states) {
            let cut = self.load(self.graph.explored() as Node);
            let (table, next) = (&plan.tables[cut], plan.game.cuts[cut].next);
            table.choice.menus(plan.program, &mut self.env, &mut menus)?;
            let profiles = menus.profiles();
            if profiles > limits.states {
                return Err(Limit::States.into());
            }
            let size = (self.graph.edges.len() + profiles).max(self.graph.keys.len() / 4);
            if size > limits.cells.saturating_mul(2).min(1 << 29) {
                return Err(Limit::Cells.into());
            }
            saved.clear();
            saved.extend(table.cells.iter().map(|cell| self.env.memory.words[cell.slot]));
            for profile in 0..profiles {
                self.env.spend(32 + saved.len())?;
                self.env.write(&table.cells, &saved);
                menus.play(&mut self.env, profile);
                let target = self.reach(next)?;
                self.graph.edges.push(target);
                if plan.program.has_totals {
                    self.labels.add(menus.odds.get(profile).copied(), &plan.flow.accounts, &self.env.memory);
                }
            }
            let graph = &mut self.graph;
            graph.movers.extend(menus.movers.iter().map(|menu| Mover {
                agent: menu.agent as u32,
                size: menu.size as u32,
                prescribed: menu.prescribed.map(|position| position as u32),
            }));
            graph.ends.push([graph.edges.len() as u32, graph.movers.len() as u32]);
            if graph.explored().is_multiple_of(BATCH) {
                progress(BATCH);
            }
        }
        progress(self.graph.len() % BATCH);
        Ok(())
    }
}
