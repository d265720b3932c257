//! Fits a piecewise-linear function to the values that a policy has at some states.

use super::pieces::{Line, TOLERANCE, find_lines};
use super::questions::{Question, Questions, Vocabulary};
use super::ticks::Tick;
use super::tree::{Bits, Tree, grow};
use crate::smt::terms::{FALSE, Formula, Id, TRUE, Terms};

/// States as their features, each with its outcome if it has one.
#[derive(Clone, Default)]
pub struct Data {
    ticks: Vec<Tick>,
    points: Vec<Vec<f64>>,
    outcomes: Vec<Option<Vec<f64>>>,
    seen: foldhash::HashSet<Vec<u64>>,
}

pub struct Fit {
    questions: Vec<Question>,
    /// Its first label says that a state has an outcome.
    domain: Tree,
    /// For each cell of the outcome, a tree whose labels are some lines.
    cells: Vec<(Tree, Vec<Line>)>,
}

impl Data {
    /// The ticks follow the features that are given.
    pub fn with_ticks(ticks: Vec<Tick>) -> Data {
        Data { ticks, ..Data::default() }
    }

    pub fn add_ticks(&self, features: &mut Vec<Id>, terms: &mut Terms) {
        self.ticks.iter().for_each(|tick| features.push(tick.term(features, terms)));
    }

    pub fn add(&mut self, mut point: Vec<f64>, outcome: Option<Vec<f64>>) {
        if self.seen.insert(point.iter().map(|value| value.to_bits()).collect()) {
            self.ticks.iter().for_each(|tick| point.push(tick.at(&point)));
            self.points.push(point);
            self.outcomes.push(outcome);
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn same_values(&self, other: &Data) -> bool {
        self.outcomes == other.outcomes
    }

    /// `integers` says which features are integers.
    pub fn fit(&self, integers: &[bool], width: usize, vocabulary: &Vocabulary) -> Option<Fit> {
        let known = || {
            self.points.iter().zip(&self.outcomes).filter_map(|(point, outcome)| Some((&point[..], outcome.as_ref()?)))
        };
        let lines = (0..width)
            .map(|cell| find_lines(&known().map(|(point, outcome)| (point, outcome[cell])).collect::<Vec<_>>()));
        let lines: Vec<_> = lines.collect::<Option<_>>()?;
        let integers: Vec<_> =
            integers.iter().copied().chain(self.ticks.iter().map(|tick| integers[tick.clock])).collect();
        let mut questions = Questions::new(&self.points, &integers, &lines, vocabulary);
        // Questions of a later tier are more likely to fit by chance, so they must make the tree smaller.
        let mut tree = |points: &Bits, labels: &[Bits]| {
            let mut best: Option<Tree> = None;
            for tier in 0..Questions::TIERS {
                if best.as_ref().is_none_or(|tree| tree.leaves() > labels.len().max(2) + 2 * tier - 1) {
                    let most_leaves = best.as_ref().map(|tree| tree.leaves() - tier);
                    best = grow(points, labels, questions.answers(tier), most_leaves).or(best);
                }
            }
            best
        };
        let bits = |holds: &dyn Fn(usize) -> bool| Bits::of((0..self.len()).map(holds));
        let has_outcome = bits(&|point| self.outcomes[point].is_some());
        let domain = tree(&bits(&|_| true), &[has_outcome.clone(), bits(&|point| self.outcomes[point].is_none())])?;
        let mut cells = Vec::new();
        for (cell, lines) in lines.into_iter().enumerate() {
            let passes = |line: &Line, point: usize| {
                self.outcomes[point]
                    .as_ref()
                    .is_some_and(|outcome| (line.at(&self.points[point]) - outcome[cell]).abs() < TOLERANCE)
            };
            cells.push((
                tree(&has_outcome, &lines.iter().map(|line| bits(&|point| passes(line, point))).collect::<Vec<_>>())?,
                lines,
            ));
        }
        Some(Fit {
            domain: if has_outcome.count() == 0 { Tree::Leaf(1) } else { domain },
            cells,
            questions: questions.list,
        })
    }
}

impl Fit {
    pub fn size(&self) -> usize {
        self.domain.leaves() + self.cells.iter().map(|(tree, _)| tree.leaves()).sum::<usize>()
    }

    /// That a state has an outcome, given a term for each feature.
    pub fn domain(&self, features: &[Id], terms: &mut Terms) -> Formula {
        self.fold(&self.domain, features, terms, &[TRUE, FALSE], |terms, condition, yes, no| {
            terms.branch(condition, yes, no)
        })
    }

    /// A cell of that outcome.
    pub fn cell(&self, cell: usize, integer: bool, features: &[Id], terms: &mut Terms) -> Id {
        let (tree, lines) = &self.cells[cell];
        let mut leaves: Vec<_> = lines.iter().map(|line| line.term(features, terms)).collect();
        leaves.push(terms.constant(0));
        leaves.iter_mut().filter(|_| integer).for_each(|leaf| *leaf = terms.floor(*leaf));
        self.fold(tree, features, terms, &leaves, |terms, condition, yes, no| terms.select(condition, yes, no))
    }

    fn fold<T: Copy>(
        &self,
        tree: &Tree,
        features: &[Id],
        terms: &mut Terms,
        leaves: &[T],
        join: fn(&mut Terms, Formula, T, T) -> T,
    ) -> T {
        match tree {
            Tree::Leaf(label) => leaves[*label],
            Tree::Ask(question, branches) => {
                let [yes, no] = [0, 1].map(|side| self.fold(&branches[side], features, terms, leaves, join));
                let condition = self.questions[*question].formula(features, terms);
                join(terms, condition, yes, no)
            }
        }
    }
}
