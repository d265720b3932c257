//! What a search has learnt about its unknown cells.

use mpl_cert_format::number::Word;

/// Values from `low` to `high` for the unknown cell at a position.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Branch {
    pub position: usize,
    pub low: Word,
    pub high: Word,
}

#[derive(Clone)]
pub enum Clue {
    Bound { position: usize, upper: bool, value: Word },
    Branches(Vec<Branch>),
}

impl Clue {
    pub fn one_of(mut branches: Vec<Branch>) -> Clue {
        let mut seen = foldhash::HashSet::default();
        branches.retain(|branch| seen.insert(*branch));
        Clue::Branches(branches)
    }
}
