//! Grows a small decision tree that sends each point to a label that fits it. A point may fit several.

use crate::tuning;

/// A set of points.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn of(members: impl ExactSizeIterator<Item = bool>) -> Bits {
        let mut words = vec![0; members.len().div_ceil(64)];
        members.enumerate().for_each(|(at, member)| words[at / 64] |= u64::from(member) << (at % 64));
        Bits(words)
    }

    pub fn count(&self) -> usize {
        self.shared(self)
    }

    fn shared(&self, other: &Bits) -> usize {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    /// The members that are, or are not, in `other`.
    fn part(&self, other: &Bits, inside: bool) -> Bits {
        Bits(self.0.iter().zip(&other.0).map(|(a, b)| a & if inside { *b } else { !b }).collect())
    }
}

#[derive(PartialEq)]
pub enum Tree {
    Leaf(usize),
    /// A question, and the trees for yes and for no.
    Ask(usize, Box<[Tree; 2]>),
}

impl Tree {
    pub fn leaves(&self) -> usize {
        match self {
            Tree::Leaf(_) => 1,
            Tree::Ask(_, branches) => branches.iter().map(Tree::leaves).sum(),
        }
    }
}

pub fn grow(points: &Bits, labels: &[Bits], answers: &[Bits], most_leaves: Option<usize>) -> Option<Tree> {
    grow_within(points, labels, answers, most_leaves.unwrap_or(tuning::MOST_LEAVES), 2)
}

/// Shares the points out among the labels, each time to the label that fits most of those left.
fn classes(points: &Bits, labels: &[Bits]) -> Vec<(usize, Bits)> {
    let (mut left, mut classes) = (points.clone(), Vec::new());
    while let Some((label, fits)) = labels
        .iter()
        .enumerate()
        .rev()
        .max_by_key(|(_, fits)| left.shared(fits))
        .filter(|(_, fits)| left.shared(fits) > 0)
    {
        classes.push((label, left.part(fits, true)));
        left = left.part(fits, false);
    }
    classes
}

/// A concave measure of how mixed some counts are. It uses only exactly rounded operations.
fn impurity(counts: impl Iterator<Item = usize> + Clone) -> f64 {
    let total: usize = counts.clone().sum();
    counts.map(|count| ((count * (total - count)) as f64).sqrt()).sum()
}

fn grow_within(
    points: &Bits,
    labels: &[Bits],
    answers: &[Bits],
    most_leaves: usize,
    looks_ahead: usize,
) -> Option<Tree> {
    let own = classes(points, labels);
    if own.len() <= 1 {
        return Some(Tree::Leaf(own.first().map_or(0, |(label, _)| *label)));
    }
    if most_leaves < 2 {
        return None;
    }
    // Questions are ranked roughly by the classes of the whole set, and the best again by those of each side.
    let (sizes, total, mut yes) =
        (own.iter().map(|(_, class)| class.count()).collect::<Vec<_>>(), points.count(), Vec::new());
    let mut ranked = Vec::new();
    for (question, answer) in answers.iter().enumerate() {
        yes.clear();
        yes.extend(own.iter().map(|(_, class)| class.shared(answer)));
        if (1..total).contains(&yes.iter().sum()) {
            ranked.push((
                impurity(yes.iter().copied()) + impurity(sizes.iter().zip(&yes).map(|(size, yes)| size - yes)),
                question,
            ));
        }
    }
    let sides = |question: usize| [true, false].map(|inside| points.part(&answers[question], inside));
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.truncate(tuning::SHORTLISTED_QUESTIONS);
    for (score, question) in &mut ranked {
        *score = sides(*question)
            .iter()
            .map(|side| impurity(classes(side, labels).iter().map(|(_, class)| class.count())))
            .sum();
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut best, mut most_leaves) = (None, most_leaves);
    for &(_, question) in ranked.iter().take(if looks_ahead > 0 { tuning::LOOKAHEAD } else { 1 }) {
        let [yes, no] = sides(question);
        let grow = |side, most_leaves| grow_within(side, labels, answers, most_leaves, looks_ahead.saturating_sub(1));
        let Some(yes) = grow(&yes, most_leaves - 1).filter(|yes| yes.leaves() < most_leaves) else { continue };
        let Some(no) = grow(&no, most_leaves - yes.leaves()) else { continue };
        let tree = Tree::Ask(question, Box::new([yes, no]));
        most_leaves = tree.leaves() - 1;
        best = Some(tree);
        if most_leaves < own.len() {
            break;
        }
    }
    best
}
