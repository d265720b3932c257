//! Outcomes and sets of outcomes, each stored once, and the agents' orders on them.

use super::plan::Plan;
use crate::evaluate::env::{Env, Run};
use crate::game::is_total;
use hashbrown::HashTable;
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::Order;
use std::hash::BuildHasher;

pub type Outcome = u32;

/// The value of a play that never ends, under `endless worst`.
pub const WORST: Outcome = 0;

/// A set with one member is that member; any other is a place in a list. The highest bit is free.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Set(pub u32);

const LISTED: u32 = 1 << 30;

impl Set {
    pub const EMPTY: Set = Set(LISTED);
    pub const ONLY_WORST: Set = Set(WORST);

    #[inline]
    pub fn only_member(self) -> Option<Outcome> {
        (self.0 < LISTED).then_some(self.0)
    }
}

struct Agent<'p> {
    order: &'p Order,
    first_key: usize,
    keys: usize,
    /// Whether any two outcomes are comparable, so that the order is that of the keys as a tuple.
    total: bool,
}

pub struct Outcomes<'p> {
    width: usize,
    /// For each outcome, its cells and then every agent's keys.
    words: Vec<Word>,
    stride: usize,
    count: u32,
    index: HashTable<Outcome>,
    agents: Vec<Agent<'p>>,
    careless: usize,
    /// The members of each listed set, followed by a least member for each agent.
    members: Vec<Outcome>,
    set_ends: Vec<usize>,
    set_index: HashTable<u32>,
    hasher: foldhash::fast::FixedState,
}

fn keys_at_least(order: &Order, a: &[Word], b: &[Word], numbers: &Numbers) -> bool {
    match order {
        Order::Key(key) => numbers.compare(a[*key], b[*key]).is_ge(),
        Order::All(parts) => parts.iter().all(|part| keys_at_least(part, a, b, numbers)),
        Order::Lex(parts) => {
            let differing = parts.iter().find(|part| !same_keys(part, a, b));
            differing.is_none_or(|part| keys_at_least(part, a, b, numbers))
        }
    }
}

/// Two outcomes are equally good in an order just when they agree on all its keys.
fn same_keys(order: &Order, a: &[Word], b: &[Word]) -> bool {
    match order {
        Order::Key(key) => a[*key] == b[*key],
        Order::All(parts) | Order::Lex(parts) => parts.iter().all(|part| same_keys(part, a, b)),
    }
}

impl<'p> Outcomes<'p> {
    pub fn new(plan: &Plan<'p>) -> Self {
        let (width, mut agents) = (plan.outcome_cells.len(), Vec::new());
        let mut stride = width;
        for preference in &plan.program.preferences {
            agents.push(Agent {
                order: &preference.order,
                first_key: stride,
                keys: preference.keys.len(),
                total: is_total(&preference.order),
            });
            stride += preference.keys.len();
        }
        let (words, index, members, set_ends, set_index, hasher) = Default::default();
        let mut outcomes = Outcomes {
            width,
            words,
            stride,
            count: 0,
            index,
            agents,
            careless: plan.program.careless,
            members,
            set_ends,
            set_index,
            hasher,
        };
        outcomes.clear();
        outcomes
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.words.resize(self.stride, Word::ZERO);
        self.count = 1;
        self.index.clear();
        self.members.clear();
        self.members.resize(self.agents.len(), WORST);
        self.set_ends.clear();
        self.set_ends.extend([0, self.agents.len()]);
        self.set_index.clear();
    }

    /// All outcomes so far, the worst value aside.
    pub fn all(&self) -> std::ops::Range<Outcome> {
        1..self.count
    }

    /// The number of words and members that are stored.
    pub fn size(&self) -> usize {
        self.words.len() + self.members.len() / 2
    }

    #[inline]
    pub fn cells(&self, outcome: Outcome) -> &[Word] {
        &self.words[outcome as usize * self.stride..][..self.width]
    }

    pub fn keys(&self, outcome: Outcome, agent: usize) -> &[Word] {
        let Agent { first_key, keys, .. } = self.agents[agent];
        &self.words[outcome as usize * self.stride + first_key..][..keys]
    }

    #[inline]
    fn hash(&self, cells: &[Word]) -> u64 {
        self.hasher.hash_one(cells)
    }

    #[inline]
    pub fn find(&self, cells: &[Word]) -> Option<Outcome> {
        self.index.find(self.hash(cells), |&outcome| self.cells(outcome) == cells).copied()
    }

    #[inline]
    pub fn intern(&mut self, plan: &Plan, env: &mut Env, cells: &[Word]) -> Run<Outcome> {
        self.find(cells).map_or_else(|| self.add(plan, env, cells), Ok)
    }

    fn add(&mut self, plan: &Plan, env: &mut Env, cells: &[Word]) -> Run<Outcome> {
        env.room_for(self.size().max(self.count as usize * 4))?;
        self.words.extend_from_slice(cells);
        env.write(&plan.outcome_cells, cells);
        for key in plan.keys.iter().flatten() {
            self.words.push(key.get(env)?);
        }
        env.erase(&plan.outcome_cells);
        let (words, stride, width, hasher) = (&self.words, self.stride, self.width, &self.hasher);
        self.index.insert_unique(hasher.hash_one(cells), self.count, |&old| {
            hasher.hash_one(&words[old as usize * stride..][..width])
        });
        self.count += 1;
        Ok(self.count - 1)
    }

    #[inline(always)]
    pub fn at_least(&self, agent: usize, a: Outcome, b: Outcome, numbers: &Numbers) -> bool {
        if a == b || a == WORST || b == WORST {
            return a == b || b == WORST || agent < self.careless;
        }
        let Agent { order, first_key, keys, .. } = self.agents[agent];
        let (a, b) = (a as usize * self.stride + first_key, b as usize * self.stride + first_key);
        if keys == 1 {
            numbers.compare(self.words[a], self.words[b]).is_ge()
        } else {
            keys_at_least(order, &self.words[a..], &self.words[b..], numbers)
        }
    }

    pub fn has_total_order(&self, agent: usize) -> bool {
        self.agents[agent].total
    }

    /// Makes a set of outcomes, which it sorts.
    pub fn set(&mut self, members: &mut Vec<Outcome>, numbers: &Numbers) -> Set {
        // The members mostly come in long runs, which the stable sort merges.
        members.sort();
        members.dedup();
        match members[..] {
            [] => return Set::EMPTY,
            [only] => return Set(only),
            _ => {}
        }
        let hash = self.hasher.hash_one(&members[..]);
        if let Some(&known) = self.set_index.find(hash, |&known| self.members(&Set(known)) == &members[..]) {
            return Set(known);
        }
        self.members.extend_from_slice(members);
        for agent in 0..self.agents.len() {
            let lower = |least, member| if self.at_least(agent, member, least, numbers) { least } else { member };
            self.members.push(members.iter().copied().fold(members[0], lower));
        }
        self.set_ends.push(self.members.len());
        let set = LISTED + self.set_ends.len() as u32 - 2;
        let mut index = std::mem::take(&mut self.set_index);
        index.insert_unique(hash, set, |&old| self.hasher.hash_one(self.members(&Set(old))));
        self.set_index = index;
        Set(set)
    }

    /// Ascending, so the worst value comes first.
    #[inline]
    pub fn members<'s>(&'s self, set: &'s Set) -> &'s [Outcome] {
        match set.0.checked_sub(LISTED) {
            None => std::slice::from_ref(&set.0),
            Some(listed) => {
                &self.members[self.set_ends[listed as usize]..self.set_ends[listed as usize + 1] - self.agents.len()]
            }
        }
    }

    #[inline]
    pub fn contains(&self, set: Set, outcome: Outcome) -> bool {
        set.only_member().map_or_else(|| self.members(&set).binary_search(&outcome).is_ok(), |only| only == outcome)
    }

    /// A member of a set that is not empty, which no other is below for an agent with a total order.
    #[inline]
    pub fn least(&self, set: Set, agent: usize) -> Outcome {
        set.only_member()
            .unwrap_or_else(|| self.members[self.set_ends[(set.0 - LISTED) as usize + 1] - self.agents.len() + agent])
    }

    /// A member that the agent likes no more than `outcome`.
    #[inline]
    pub fn threat(&self, set: Set, agent: usize, outcome: Outcome, numbers: &Numbers) -> Option<Outcome> {
        let deters = |&threat: &Outcome| self.at_least(agent, outcome, threat, numbers);
        if self.agents[agent].total && set != Set::EMPTY {
            return Some(self.least(set, agent)).filter(deters);
        }
        self.members(&set).iter().copied().find(deters)
    }
}
