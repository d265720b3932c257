//! What the sources of all properties share: the tree with its equal subgames merged, and tables by leaf.

use super::model::{History, Model};
use crate::formats::names::quoted;
use crate::formats::nested::{Actions, Choosing, Writer};
use crate::formats::subgames::{self, Apart};
use foldhash::{HashMap, HashSet};

/// The writer and the parser recurse once for each move, so a subgame that lies deeper is written apart.
const DEEPEST: usize = 1000;
/// A longer chain of `else if` is halved, so that finding a leaf does not take time linear in the tree.
const LONGEST_CHAIN: usize = 8;

const ON_MERGING: &str = "\
// Equal subgames are written once. Leaves count from 1 in the order of the model, and of those with the same
// utilities the first stands for all. The leaf of an honest history stands only for itself.
";

pub struct Layout {
    /// The leaves that play can reach, ascending.
    leaves: Vec<usize>,
    apart: Apart,
}

impl Layout {
    /// Every leaf keeps its number.
    pub fn whole(model: &Model) -> Layout {
        Layout { leaves: (0..model.utilities.len()).collect(), apart: Apart::of(&model.tree, DEEPEST) }
    }

    /// An honest history's leaf is like no other, so nothing on the way to it is merged.
    pub fn merged(model: &mut Model) -> Layout {
        let honest: HashSet<usize> = model.histories.iter().map(|history| history.leaf).collect();
        let mut first = HashMap::default();
        let stands_for =
            |(leaf, utility)| if honest.contains(&leaf) { leaf } else { *first.entry(utility).or_insert(leaf) };
        let same_leaf: Vec<usize> = model.utilities.iter().enumerate().map(stands_for).collect();
        subgames::merge(&mut model.tree, &same_leaf);
        let leaves = (0..same_leaf.len()).filter(|&leaf| same_leaf[leaf] == leaf).collect();
        Layout { leaves, apart: Apart::of(&model.tree, DEEPEST) }
    }

    /// The declaration of `leaf`, which is where the play has ended.
    pub fn declarations(&self, model: &Model) -> String {
        let (leaves, subgames) = (model.utilities.len(), self.apart.stages.len());
        let comment = if self.leaves.len() < leaves { ON_MERGING } else { "" };
        if subgames == 0 {
            return format!("{comment}var leaf: 1..{leaves};\n");
        }
        format!(
            "{comment}// The subgame that is played next, or else minus the leaf.\n\
             var node: -{leaves}..{subgames};\ndef leaf = -node;\n"
        )
    }

    pub fn statements(&self, model: &Model, actions: &Actions, choosing: &dyn Choosing) -> String {
        let start = if self.apart.stages.is_empty() { "leaf := " } else { "node := -" };
        let at_leaf = &|leaf| format!("{start}{};", leaf + 1);
        Writer { tree: &model.tree, actions, choosing, apart: &self.apart, at_leaf }.statements()
    }

    /// An expression that is `entry` of the leaf at which the play has ended.
    pub fn by_leaf(&self, entry: &dyn Fn(usize) -> String) -> String {
        let mut text = String::new();
        look_up("leaf", &self.leaves, entry, &mut text);
        text
    }
}

/// Appends an expression that is `entry` of one of some ascending keys. They count from 0, and `variable` from 1.
pub fn look_up(variable: &str, keys: &[usize], entry: &dyn Fn(usize) -> String, text: &mut String) {
    if keys.len() > LONGEST_CHAIN {
        let (low, high) = keys.split_at(keys.len() / 2);
        *text += &format!("if {variable} <= {} then (\n  ", high[0]);
        look_up(variable, low, entry, text);
        *text += ")\n  else ";
        return look_up(variable, high, entry, text);
    }
    let Some((&last, others)) = keys.split_last() else { return };
    text.extend(others.iter().map(|&key| format!("if {variable} == {} then {}\n  else ", key + 1, entry(key))));
    *text += &entry(last);
}

/// A claim `honest_k` for each honest history, with the text that `body` gives for it and its number.
pub fn claims(model: &Model, body: impl Fn(&History, usize) -> String) -> String {
    let claim = |(history, number): (&History, usize)| {
        let actions: String = history.actions.iter().map(|action| format!(" {}", quoted(action))).collect();
        format!("\n// The play{actions}.\nclaim honest_{number}: {};\n", body(history, number))
    };
    model.histories.iter().zip(1..).map(claim).collect()
}
