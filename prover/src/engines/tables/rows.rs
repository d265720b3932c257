//! Picks the rows that a proof needs, from the start states down, each with its witness and its rank.

use super::components::Components;
use super::graph::{Arena, Node, Target};
use super::outcomes::{Outcome, WORST};
use super::solve::{Solution, StageGame, deviations};

const NONE: u32 = u32::MAX;
/// How many of a state's rows are tried as a threat before its worst outcome is added.
const REUSE_TRIES: usize = 8;

#[derive(Clone, Copy)]
pub struct Row {
    pub outcome: Outcome,
    pub witness: u32,
    /// The row that equilibrium play reaches next; once ranked, the rank.
    pub rank: u32,
    /// The row of the same node that was added before.
    previous: u32,
}

pub struct Rows<'s> {
    solution: &'s Solution,
    rows: Vec<Row>,
    latest: Vec<u32>,
    /// Whether a node needs some row, whichever it is.
    reached: Vec<bool>,
    /// The rows of nodes that have several outcomes.
    index: foldhash::HashMap<(Node, Outcome), u32>,
    /// The nodes that were given something to do since the last visit, while a cycle is being worked through.
    touched: Option<Vec<Node>>,
}

impl<'s> Rows<'s> {
    pub fn new(solution: &'s Solution) -> Self {
        let nodes = solution.sets.len();
        Rows {
            solution,
            rows: Vec::new(),
            latest: vec![NONE; nodes],
            reached: vec![false; nodes],
            index: Default::default(),
            touched: None,
        }
    }

    pub fn of(&self, node: Node) -> impl Iterator<Item = &Row> {
        std::iter::successors(self.rows.get(self.latest[node as usize] as usize), |row| {
            self.rows.get(row.previous as usize)
        })
    }

    /// Asks for the row of an equilibrium outcome. The end of the mechanism needs none.
    pub fn demand(&mut self, target: Target, outcome: Outcome) -> u32 {
        let Some(node) = target.node() else { return NONE };
        let (latest, new) = (self.latest[node as usize], self.rows.len() as u32);
        let row = match self.solution.sets[node as usize].only_member() {
            Some(_) if latest != NONE => latest,
            Some(_) => new,
            None => *self.index.entry((node, outcome)).or_insert(new),
        };
        if row == new {
            self.rows.push(Row { outcome, witness: NONE, rank: NONE, previous: latest });
            self.latest[node as usize] = new;
            self.touched.iter_mut().for_each(|touched| touched.push(node));
        }
        row
    }

    /// Adds all that the demanded rows rest on, and says whether equilibrium play ends from every row.
    pub fn complete(&mut self, arena: &Arena, components: &Components) -> bool {
        let mut stage = StageGame::default();
        for (members, cyclic) in components.iter().rev() {
            if !cyclic {
                self.justify(arena, members[0], &mut stage);
                continue;
            }
            let inside: foldhash::HashSet<_> = members.iter().collect();
            self.touched = Some(members.to_vec());
            while let Some(node) = self.touched.as_mut().and_then(Vec::pop) {
                if inside.contains(&node) {
                    self.justify(arena, node, &mut stage);
                }
            }
            self.touched = None;
        }
        self.rank()
    }

    fn justify(&mut self, arena: &Arena, node: Node, stage: &mut StageGame) {
        let (sets, outcomes, numbers) = (&self.solution.sets, &arena.outcomes, arena.env.numbers());
        if self.reached[node as usize] && self.latest[node as usize] == NONE {
            let proper = outcomes.members(&sets[node as usize]).iter().copied().find(|&outcome| outcome != WORST);
            self.demand(Target::at(node), proper.unwrap_or(WORST));
        }
        let mut row = self.latest[node as usize];
        if row == NONE || self.rows[row as usize].witness != NONE {
            return;
        }
        let (edges, movers) = (arena.graph.edges(node), arena.graph.movers(node));
        stage.prepare(arena, node, sets);
        while let Some(&Row { outcome, witness: NONE, previous, .. }) = self.rows.get(row as usize) {
            let fits = |&profile: &usize| {
                outcomes.contains(stage.threats[profile], outcome)
                    && stage.is_stable(movers, profile, outcome, outcomes, numbers)
            };
            let nearing_the_end = self.solution.witnesses.get(&(node, outcome)).map(|&profile| profile as usize);
            let witness =
                nearing_the_end.or_else(|| (0..edges.len()).find(fits)).expect("an equilibrium outcome has a profile");
            let next = self.demand(edges[witness], outcome);
            self.rows[row as usize] = Row { outcome, witness: witness as u32, rank: next, previous };
            for (position, mover) in movers.iter().enumerate() {
                for deviation in deviations(movers, position, witness) {
                    let (Some(after), agent) = (edges[deviation].node(), mover.agent as usize) else { continue };
                    let threats = stage.threats[deviation];
                    if threats.only_member().is_none()
                        && !self
                            .of(after)
                            .take(REUSE_TRIES)
                            .any(|row| outcomes.at_least(agent, outcome, row.outcome, numbers))
                    {
                        self.demand(
                            edges[deviation],
                            outcomes.threat(threats, agent, outcome, numbers).expect("the profile is stable"),
                        );
                    }
                }
            }
            row = previous;
        }
        for next in edges.iter().filter_map(|target| target.node()) {
            if !std::mem::replace(&mut self.reached[next as usize], true) {
                self.touched.iter_mut().for_each(|touched| touched.push(next));
            }
        }
    }

    /// The end has rank 1, each row one more than the next, and a row from which play goes in a circle 0.
    fn rank(&mut self) -> bool {
        let (mut visited, mut path) = (vec![false; self.rows.len()], Vec::new());
        for first in 0..self.rows.len() {
            let mut row = first as u32;
            while row != NONE && !std::mem::replace(&mut visited[row as usize], true) {
                path.push(row);
                row = std::mem::replace(&mut self.rows[row as usize].rank, 0);
            }
            let mut rank = self.rows.get(row as usize).map_or(1, |row| row.rank);
            while let Some(row) = path.pop() {
                rank += u32::from(rank > 0);
                self.rows[row as usize].rank = rank;
            }
        }
        self.rows.iter().all(|row| row.rank > 0)
    }
}
