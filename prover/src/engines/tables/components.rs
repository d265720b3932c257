//! The strongly connected components of a graph, by Tarjan's algorithm with a stack of its own.

use super::graph::{Graph, Node};
use std::ops::Range;

pub struct Components {
    /// Each component stands after all that it leads to.
    pub order: Vec<Node>,
    /// The stretches of `order` that are components with a cycle, ascending. Every other node stands alone.
    pub cycles: Vec<Range<usize>>,
}

impl Components {
    pub fn of(graph: &Graph) -> Components {
        let nodes = 0..graph.len() as Node;
        let successors = |node| graph.edges(node).iter().filter_map(|target| target.node());
        // Most games move through rounds, and then the order of discovery will do, one way or the other.
        if nodes.clone().all(|node| successors(node).all(|next| next > node)) {
            return Components { order: nodes.rev().collect(), cycles: Vec::new() };
        }
        if nodes.clone().all(|node| successors(node).all(|next| next < node)) {
            return Components { order: nodes.collect(), cycles: Vec::new() };
        }
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        let mut components = Components { order: Vec::with_capacity(graph.len()), cycles: Vec::new() };
        // A node's number is its height on `open`, from 1.
        let (mut low, mut open, mut path) = (vec![UNSEEN; graph.len()], Vec::new(), Vec::<(Node, u32, u32)>::new());
        for root in nodes {
            let mut entering = (low[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    open.push(node);
                    low[node as usize] = open.len() as u32;
                    path.push((node, open.len() as u32, 0));
                }
                let Some((node, number, edge)) = path.last_mut() else { break };
                let (node, number) = (*node, *number);
                match graph.edges(node).get(*edge as usize).map(|target| target.node()) {
                    Some(Some(next)) if low[next as usize] == UNSEEN => entering = Some(next),
                    Some(next) => {
                        low[node as usize] = low[node as usize].min(next.map_or(DONE, |next| low[next as usize]));
                        *edge += 1;
                    }
                    None => {
                        path.pop();
                        if low[node as usize] == number {
                            let first = components.order.len();
                            components.order.extend(
                                open.drain(number as usize - 1..).rev().inspect(|&member| low[member as usize] = DONE),
                            );
                            if components.order.len() > first + 1 || successors(node).any(|next| next == node) {
                                components.cycles.push(first..components.order.len());
                            }
                        }
                    }
                }
            }
        }
        components
    }

    /// For each node, whether some play from it can go round a cycle.
    pub fn reach_a_cycle(&self, graph: &Graph) -> Vec<bool> {
        let mut reaches = vec![false; graph.len()];
        for (members, cyclic) in self.iter() {
            let own = cyclic
                || graph.edges(members[0]).iter().filter_map(|target| target.node()).any(|next| reaches[next as usize]);
            members.iter().for_each(|&node| reaches[node as usize] = own);
        }
        reaches
    }

    /// Each component, and whether it has a cycle, with successors first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&[Node], bool)> {
        (0..=self.cycles.len()).flat_map(move |cycle| {
            let start = cycle.checked_sub(1).map_or(0, |previous| self.cycles[previous].end);
            let end = self.cycles.get(cycle).map_or(self.order.len(), |range| range.start);
            let alone = self.order[start..end].chunks(1).map(|node| (node, false));
            alone.chain(self.cycles.get(cycle).map(|range| (&self.order[range.clone()], true)))
        })
    }
}
