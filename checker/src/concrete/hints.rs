//! What a search has learnt about its unknown cells, and the cell on which it should branch next.

use super::{Machine, Query};
use crate::failure::Checked;
use mpl_cert_format::number::Word;
use mpl_cert_format::program::Cell;

/// A hint may hold a list, so it counts as this many cells.
const CELLS_PER_HINT: usize = 256;

/// An unknown cell, by its position in the query, and the ends of a range of values.
pub type Choice = (usize, Word, Word);

/// What all solutions have in common.
#[derive(Clone)]
pub enum Hint {
    AtLeast(usize, Word),
    AtMost(usize, Word),
    OneOf(Vec<Choice>),
}

impl Machine<'_> {
    pub(super) fn note(&mut self, mut hint: Hint) -> Checked<()> {
        if let Hint::OneOf(choices) = &mut hint {
            let mut seen = foldhash::HashSet::default();
            self.spend(4 * choices.len())?;
            choices.retain(|choice| seen.insert(*choice));
        }
        self.hints.push(hint);
        self.room_for(self.hints.len() * CELLS_PER_HINT)
    }

    /// The shortest finite list of ways to bind one more cell that misses no solution.
    pub(super) fn fewest_choices(&mut self, query: &Query, first_hint: usize) -> Checked<Option<Vec<Choice>>> {
        self.spend(query.unknown.len() * (1 + self.hints.len() - first_hint))?;
        let (numbers, hints) = (&self.memory.numbers, &self.hints[first_hint..]);
        let range = |(position, cell): (usize, &Cell)| {
            self.memory.words[cell.slot].unset_slot()?;
            let (mut low, mut high) = (cell.domain.low, cell.domain.high);
            let below = |a: Option<Word>, b: Option<Word>| a.zip(b).is_none_or(|(a, b)| numbers.compare(a, b).is_lt());
            for hint in hints {
                match *hint {
                    Hint::AtLeast(at, end) if at == position && below(low, Some(end)) => low = Some(end),
                    Hint::AtMost(at, end) if at == position && below(Some(end), high) => high = Some(end),
                    _ => {}
                }
            }
            Some(vec![(position, low?, high?)])
        };
        let lists =
            hints.iter().filter_map(|hint| if let Hint::OneOf(choices) = hint { Some(choices.clone()) } else { None });
        let still_unset = |choices: &Vec<Choice>| {
            choices.iter().all(|choice| self.memory.words[query.unknown[choice.0].slot].unset_slot().is_some())
        };
        let size = |&(_, low, high): &Choice| match low.small().zip(high.small()) {
            Some((low, high)) => (i128::from(high - low) + 1).max(0),
            None => 1 + (i128::from(low != high) << 32),
        };
        let cost = |choices: &Vec<Choice>| {
            let unwanted = |choice: &Choice| {
                query.wanted.binary_search_by_key(&query.unknown[choice.0].slot, |cell| cell.slot).is_err()
            };
            (choices.iter().any(unwanted), choices.iter().map(size).sum::<i128>())
        };
        Ok(query.unknown.iter().enumerate().filter_map(range).chain(lists.filter(still_unset)).min_by_key(cost))
    }
}
