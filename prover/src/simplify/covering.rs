//! Finds a few short conjunctions of given words that together hold in some examples, and in no others.

use crate::tuning;

/// A set of examples, by their numbers.
#[derive(Clone, Default, PartialEq)]
pub struct Examples(Vec<u64>);

impl Examples {
    /// Says of the next example whether it belongs.
    pub fn record(&mut self, example: usize, belongs: bool) {
        self.0.resize(example / 64 + 1, 0);
        self.0[example / 64] |= u64::from(belongs) << (example % 64);
    }

    fn contains(&self, example: usize) -> bool {
        self.0[example / 64] >> (example % 64) & 1 == 1
    }

    fn members(&self) -> Vec<usize> {
        (0..64 * self.0.len()).filter(|&example| self.contains(example)).collect()
    }

    fn shared(&self, other: &Examples) -> u32 {
        self.0.iter().zip(&other.0).map(|(own, other)| (own & other).count_ones()).sum()
    }

    fn len(&self) -> u32 {
        self.shared(self)
    }

    fn within(&self, other: &Examples) -> Examples {
        Examples(self.0.iter().zip(&other.0).map(|(own, other)| own & other).collect())
    }

    fn without(&self, other: &Examples) -> Examples {
        Examples(self.0.iter().zip(&other.0).map(|(own, other)| own & !other).collect())
    }
}

pub struct Word {
    pub holds_in: Examples,
    pub length: usize,
}

/// A conjunction, with the examples still to be covered and those to be avoided in which it holds.
#[derive(Clone)]
struct Draft {
    words: Vec<usize>,
    length: usize,
    hits: Examples,
    errors: Examples,
}

impl Draft {
    fn with(&self, words: &[Word], number: usize) -> Draft {
        let Word { holds_in, length } = &words[number];
        let (hits, errors) = (self.hits.within(holds_in), self.errors.within(holds_in));
        Draft { words: [&self.words[..], &[number]].concat(), length: self.length + length, hits, errors }
    }

    fn merit(&self) -> (u32, std::cmp::Reverse<usize>) {
        (self.hits.len(), std::cmp::Reverse(self.length))
    }
}

/// The conjunctions, by the numbers of their words.
pub fn cover(words: &[Word], wanted: &Examples, unwanted: &Examples) -> Option<Vec<Vec<usize>>> {
    let (mut left, mut found) = (wanted.clone(), Vec::new());
    while left.len() > 0 {
        let members = left.members();
        let seeds = members.iter().step_by(members.len().div_ceil(tuning::SEEDS));
        let empty = Draft { words: Vec::new(), length: 0, hits: left.clone(), errors: unwanted.clone() };
        let best = seeds.filter_map(|&seed| around(words, seed, &empty)).max_by_key(Draft::merit)?;
        left = left.without(&best.hits);
        found.push(best.words);
        if found.len() > tuning::MOST_CONJUNCTIONS {
            return None;
        }
    }
    let reach = |own: &Vec<usize>| own.iter().fold(wanted.clone(), |set, &word| set.within(&words[word].holds_in));
    for at in (0..found.len()).rev() {
        let own = found.remove(at);
        if found.iter().fold(reach(&own), |alone, other| alone.without(&reach(other))).len() > 0 {
            found.insert(at, own);
        }
    }
    Some(found)
}

/// A conjunction without errors that holds in the seed, and in as many more examples as a beam search finds.
fn around(words: &[Word], seed: usize, empty: &Draft) -> Option<Draft> {
    if empty.errors.len() == 0 {
        return Some(empty.clone());
    }
    let usable: Vec<_> = (0..words.len()).filter(|&word| words[word].holds_in.contains(seed)).collect();
    let (mut beam, mut best) = (vec![empty.clone()], None::<Draft>);
    while !beam.is_empty() {
        let mut steps = Vec::new();
        for draft in &beam {
            let errors_before = draft.errors.len();
            for &word in &usable {
                let Word { holds_in, length } = &words[word];
                let (hits, errors) = (draft.hits.shared(holds_in), draft.errors.shared(holds_in));
                let merit = (hits, std::cmp::Reverse(draft.length + length));
                if errors == errors_before || best.as_ref().is_some_and(|best| best.merit() >= merit) {
                    continue;
                } else if errors == 0 {
                    best = Some(draft.with(words, word));
                } else {
                    // The share of the hits that is kept, times the share of the errors that is dropped.
                    let promise = u64::from(hits) * u64::from(empty.errors.len() - errors);
                    steps.push((std::cmp::Reverse(promise), draft.length + length, draft, word));
                }
            }
        }
        steps.sort_by_key(|&(promise, length, ..)| (promise, length));
        let mut next: Vec<Draft> = Vec::new();
        for longer in steps.into_iter().map(|(_, _, draft, word)| draft.with(words, word)) {
            if !next.iter().any(|other| other.hits == longer.hits && other.errors == longer.errors) {
                next.push(longer);
            }
            if next.len() == tuning::BEAM {
                break;
            }
        }
        beam = next;
    }
    best
}
