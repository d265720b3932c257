//! Sets of outcomes, unpacked: those of one state and of its successors.

use mpl_cert_format::budget::{Budget, List};
use mpl_cert_format::number::{Numbers, Word};
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Worst,
    /// Where its cells start in [`Sets::words`].
    Proper(usize),
}

#[derive(Clone, Copy)]
pub struct Member {
    pub outcome: Outcome,
    /// For a row: the equilibrium profile, by its place among all profiles.
    pub witness: u64,
    /// For a row: it falls along equilibrium play, to 1 at `post`. A row with 0 does not say that play ends.
    pub rank: u64,
}

/// A run of [`Sets::members`], ascending, with the worst value first.
pub type Set = Range<usize>;

/// A set that holds all equilibrium outcomes of a state.
pub struct Bound {
    pub stage: u64,
    pub set: Set,
}

/// What is known of one state.
#[derive(Clone, Default)]
pub struct Entry {
    /// Outcomes that are equilibria.
    pub rows: Set,
    /// A run of [`Sets::bounds`], ascending by stage.
    pub bounds: Range<usize>,
}

/// Which outcomes a state may have.
#[derive(Clone)]
pub enum Allowed {
    Anything,
    Only(Set),
}

impl Allowed {
    pub fn is_nothing(&self) -> bool {
        matches!(self, Allowed::Only(set) if set.is_empty())
    }
}

pub struct Sets {
    /// The number of cells in an outcome.
    width: usize,
    pub words: List<Word>,
    pub members: List<Member>,
    pub bounds: List<Bound>,
}

impl Sets {
    pub fn new(budget: &Budget, width: usize) -> Sets {
        Sets { width, words: List::new(budget), members: List::new(budget), bounds: List::new(budget) }
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.members.clear();
        self.bounds.clear();
    }

    #[inline(always)]
    pub fn words_at(&self, at: usize) -> &[Word] {
        &self.words[at..][..self.width]
    }

    /// What the latest bound of an entry allows, among those whose stage is at most `stage`.
    pub fn bound_up_to(&self, entry: &Entry, stage: u64) -> Allowed {
        let bounds = &self.bounds[entry.bounds.clone()];
        match bounds[..bounds.partition_point(|bound| bound.stage <= stage)].last() {
            Some(bound) => Allowed::Only(bound.set.clone()),
            None => Allowed::Anything,
        }
    }

    pub fn last_bound(&self, entry: &Entry) -> Allowed {
        self.bound_up_to(entry, u64::MAX)
    }

    #[inline(always)]
    pub fn has_worst(&self, set: &Set) -> bool {
        !set.is_empty() && self.members[set.start].outcome == Outcome::Worst
    }

    /// The member of a set with this outcome.
    #[inline(always)]
    pub fn find(&self, set: &Set, outcome: Outcome, numbers: &Numbers) -> Option<Member> {
        let members = &self.members[set.clone()];
        let found = members.binary_search_by(|member| match (member.outcome, outcome) {
            (Outcome::Proper(a), Outcome::Proper(b)) => numbers.compare_tuples(self.words_at(a), self.words_at(b)),
            (Outcome::Worst, Outcome::Proper(_)) => Ordering::Less,
            (Outcome::Proper(_), Outcome::Worst) => Ordering::Greater,
            (Outcome::Worst, Outcome::Worst) => Ordering::Equal,
        });
        found.ok().map(|position| members[position])
    }
}
