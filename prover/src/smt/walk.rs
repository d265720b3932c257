//! Walking the graph of terms: the parts of a node, and what it depends on.

use mpl_check::symbolic::terms::{Id, Node, Terms};

pub fn parts(node: &Node) -> Vec<Id> {
    match node {
        Node::Unknown(_) => Vec::new(),
        Node::Sum(linear) | Node::Atom(linear) => linear.parts.iter().map(|(part, _)| *part).collect(),
        Node::Floor(inner) | Node::Reciprocal(inner) | Node::Root(inner) => vec![*inner],
        Node::If(condition, then, otherwise) => vec![condition.node(), *then, *otherwise],
        Node::Product(factors) => factors.clone(),
        Node::All(formulas) => formulas.iter().map(|formula| formula.node()).collect(),
    }
}

/// The nodes under some roots, parts first. It does not enter a node that `enter` refuses.
pub fn cone(terms: &Terms, roots: impl IntoIterator<Item = Id>, enter: impl Fn(Id) -> bool) -> Vec<Id> {
    let (mut pending, mut seen, mut found): (Vec<_>, _, _) =
        (roots.into_iter().collect(), foldhash::HashSet::default(), Vec::new());
    while let Some(id) = pending.pop() {
        if enter(id) && seen.insert(id) {
            found.push(id);
            pending.extend(parts(terms.node(id)));
        }
    }
    found.sort_unstable();
    found
}

/// In a summary, the bit of all products and reciprocals.
pub const NONLINEAR: u128 = 1 << 127;

/// For each node, a summary of the variables under it: where two summaries share no bit, no variable is shared.
#[derive(Default)]
pub struct Supports {
    pub masks: Vec<u128>,
    variables: u32,
}

impl Supports {
    pub fn of(&mut self, terms: &Terms, nodes: impl IntoIterator<Item = Id>) -> u128 {
        for node in &terms.nodes()[self.masks.len()..] {
            let own = match node {
                Node::Unknown(_) => {
                    self.variables += 1;
                    1 << (self.variables % 127)
                }
                Node::Product(_) | Node::Reciprocal(_) | Node::Root(_) => NONLINEAR,
                _ => 0,
            };
            self.masks.push(parts(node).into_iter().fold(own, |mask, part| mask | self.masks[part as usize]));
        }
        nodes.into_iter().fold(0, |mask, node| mask | self.masks[node as usize])
    }

    /// The nodes under `roots` that depend on some of `variables`, parts first.
    pub fn dependents(&mut self, terms: &Terms, roots: impl IntoIterator<Item = Id>, variables: &[Id]) -> Vec<Id> {
        let (mask, mut found) = (self.of(terms, variables.iter().copied()), Vec::<Id>::new());
        for id in cone(terms, roots, |id| self.masks[id as usize] & mask != 0) {
            if variables.contains(&id) || parts(terms.node(id)).iter().any(|part| found.binary_search(part).is_ok()) {
                found.push(id);
            }
        }
        found
    }
}
