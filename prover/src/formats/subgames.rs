//! Merges equal subgames, and picks those that are written apart from their parents.

use super::tree::{Next, ROOT, Tree};
use foldhash::HashMap;

/// Leads all edges into equal subgames to one of them. `same_leaf` gives the leaf that stands for each.
pub fn merge(tree: &mut Tree, same_leaf: &[usize]) {
    let (mut same_stage, mut known) = (vec![0; tree.stages.len()], HashMap::default());
    // The last of equal stages stands for them all, so each still stands after its parents.
    for stage in (0..tree.stages.len()).rev() {
        let edges = tree.edges_of(stage);
        for next in &mut tree.edges[edges.clone()] {
            *next = match *next {
                Next::Stage(child) => Next::Stage(same_stage[child]),
                Next::Leaf(leaf) => Next::Leaf(same_leaf[leaf]),
            };
        }
        let key = (&tree.menus[tree.menus_of(stage)], tree.edges[edges].to_vec());
        same_stage[stage] = *known.entry(key).or_insert(stage);
    }
}

/// The subgames that are written once, after all that lead to them.
#[derive(Default)]
pub struct Apart {
    /// By number, from 1. Play goes from higher numbers to lower ones.
    pub stages: Vec<usize>,
    pub numbers: HashMap<usize, usize>,
}

impl Apart {
    /// Those to which several edges lead, and those that would stand more than `deepest` moves deep.
    pub fn of(tree: &Tree, deepest: usize) -> Apart {
        let (mut parents, mut depths) = (vec![0; tree.stages.len()], vec![1; tree.stages.len()]);
        if let Next::Stage(root) = tree.edges[ROOT] {
            parents[root] = 1;
        }
        let mut stages = Vec::new();
        for stage in 0..tree.stages.len() {
            if parents[stage] == 0 {
                continue;
            }
            if parents[stage] > 1 || depths[stage] > deepest {
                stages.push(stage);
                depths[stage] = 1;
            }
            for next in &tree.edges[tree.edges_of(stage)] {
                if let Next::Stage(child) = *next {
                    parents[child] += 1;
                    depths[child] = depths[stage] + 1;
                }
            }
        }
        stages.reverse();
        Apart { numbers: stages.iter().copied().zip(1..).collect(), stages }
    }
}
