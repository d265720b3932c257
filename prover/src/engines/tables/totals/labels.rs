//! What each edge of a game with totals earns and discounts, and how likely it is.

use mpl_cert_format::number::{Rational, Word};
use mpl_cert_format::program::{Account, Memory};

/// An outcome, cell by cell.
pub type Point = Vec<Rational>;

#[derive(Clone)]
pub struct Label {
    /// 1 after a choice.
    pub probability: Rational,
    pub earned: Point,
    pub factors: Point,
}

impl Label {
    /// What an outcome at the end of the edge is worth at its start.
    pub fn worth(&self, later: &[Rational]) -> Point {
        let cell = |((earned, factor), later): ((&Rational, &Rational), &Rational)| match (
            earned.is_zero(),
            factor.is_one(),
        ) {
            (true, true) => later.clone(),
            _ => earned + factor * later,
        };
        self.earned.iter().zip(&self.factors).zip(later).map(cell).collect()
    }

    pub fn accrues(&self) -> bool {
        self.earned.iter().any(|earned| !earned.is_zero()) || self.factors.iter().any(|factor| !factor.is_one())
    }

    /// The label of this edge and the next together.
    pub fn then(&self, next: &Label) -> Label {
        let factors = self.factors.iter().zip(&next.factors).map(|(own, other)| own * other).collect();
        Label { probability: &self.probability * &next.probability, earned: self.worth(&next.earned), factors }
    }

    /// The length of its longest denominator.
    pub fn bits(&self) -> usize {
        let lengths =
            self.earned.iter().chain(&self.factors).map(|number| dashu_base::BitTest::bit_len(number.denominator()));
        lengths.max().unwrap_or(0)
    }
}

/// Few edges differ, so each label is stored once.
#[derive(Default)]
pub struct Labels {
    pub distinct: Vec<Label>,
    pub of_edges: Vec<u32>,
    index: foldhash::HashMap<Vec<Word>, u32>,
    key: Vec<Word>,
}

impl Labels {
    /// Labels the next edge, whose accounts the memory holds.
    pub fn add(&mut self, probability: Option<Word>, accounts: &[Account], memory: &Memory) {
        self.key.clear();
        self.key.push(probability.unwrap_or(Word::ONE));
        self.key
            .extend(accounts.iter().flat_map(|account| [memory.words[account.earned], memory.words[account.factor]]));
        let known = self.index.get(&self.key).copied().unwrap_or_else(|| {
            let every_other =
                |first| self.key[first..].iter().step_by(2).map(|&word| memory.numbers.value(word)).collect();
            let (earned, factors) =
                if accounts.is_empty() { Default::default() } else { (every_other(1), every_other(2)) };
            self.distinct.push(Label { probability: memory.numbers.value(self.key[0]), earned, factors });
            self.index.insert(self.key.clone(), self.index.len() as u32);
            self.distinct.len() as u32 - 1
        });
        self.of_edges.push(known);
    }
}
