//! What a reading has learnt about the unknown cells, and the covers that follow from it.

use super::Query;
use crate::concrete::Machine;
use crate::concrete::walk::Interval;
use crate::failure::Checked;
use mpl_cert_format::budget::List;
use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::{Cell, Domain};

/// Some values for the unknown cell at a position.
#[derive(Clone, Copy, PartialEq)]
pub struct Candidates {
    pub position: usize,
    pub values: Interval,
}

/// Values for unset cells. Each completion that is not ruled out has at least one of them.
pub type Cover = List<Candidates>;

/// What is true of each completion that is not ruled out.
pub enum Note {
    /// The reading has bound a cell to this one value.
    Bound(Candidates),
    AtLeast {
        position: usize,
        end: Word,
    },
    AtMost {
        position: usize,
        end: Word,
    },
    OneOf(Cover),
}

/// About how many values there are. It only guides the search.
pub fn size(Interval { low, high }: Interval) -> i128 {
    match (low.small(), high.small()) {
        (Some(low), Some(high)) => (i128::from(high) - i128::from(low) + 1).max(0),
        _ if low == high => 1,
        _ => 1 << 32,
    }
}

/// Notes a cover, with no entry twice.
pub fn note_cover(machine: &mut Machine, mut cover: Cover) -> Checked<()> {
    machine.spend(4 * cover.len())?;
    let numbers = &machine.memory.numbers;
    let ends = |candidates: &Candidates| [candidates.values.low, candidates.values.high];
    cover.sort_unstable_by(|a, b| a.position.cmp(&b.position).then_with(|| numbers.compare_tuples(&ends(a), &ends(b))));
    cover.dedup_by(|a, b| a == b);
    Ok(machine.notes.push(Note::OneOf(cover))?)
}

/// A cover that follows from the types and the notes from `first_note` on, if there is any. The cells that those notes
/// bound must be unset again. Any cover would do; this prefers one of wanted cells, and then a short one.
pub fn best_cover(machine: &mut Machine, query: &Query, wanted: &[Cell], first_note: usize) -> Checked<Option<Cover>> {
    machine.spend(query.unknown.len() + machine.notes.len() - first_note)?;
    let notes = &machine.notes[first_note..];
    let intervals = finite_intervals(machine, query, notes)?;
    let of_notes = notes.iter().filter_map(|note| match note {
        Note::Bound(candidates) => Some(std::slice::from_ref(candidates)),
        Note::OneOf(cover) => Some(&cover[..]),
        Note::AtLeast { .. } | Note::AtMost { .. } => None,
    });
    let is_unwanted = |candidates: &Candidates| {
        wanted.binary_search_by_key(&query.unknown[candidates.position].slot, |cell| cell.slot).is_err()
    };
    let cost = |cover: &&[Candidates]| {
        (cover.iter().any(is_unwanted), cover.iter().map(|candidates| size(candidates.values)).sum::<i128>())
    };
    let Some(best) = intervals.chunks(1).chain(of_notes).min_by_key(cost) else { return Ok(None) };
    let mut cover = machine.list();
    cover.extend(best.iter().copied())?;
    Ok(Some(cover))
}

/// The unset cells that their types and the notes bound on both sides.
fn finite_intervals(machine: &Machine, query: &Query, notes: &[Note]) -> Checked<List<Candidates>> {
    let numbers = &machine.memory.numbers;
    let mut domains: List<Domain> = machine.list();
    domains.extend(query.unknown.iter().map(|cell| cell.domain))?;
    for note in notes {
        match *note {
            Note::AtLeast { position, end } => raise_low(&mut domains[position], end, numbers),
            Note::AtMost { position, end } => lower_high(&mut domains[position], end, numbers),
            Note::Bound(_) | Note::OneOf(_) => {}
        }
    }
    let mut intervals = machine.list();
    for (position, domain) in domains.iter().enumerate() {
        if let (Some(low), Some(high)) = (domain.low, domain.high)
            && !machine.is_set(&query.unknown[position])
        {
            intervals.push(Candidates { position, values: Interval { low, high } })?;
        }
    }
    Ok(intervals)
}

fn raise_low(domain: &mut Domain, end: Word, numbers: &Numbers) {
    if domain.low.is_none_or(|low| numbers.compare(low, end).is_lt()) {
        domain.low = Some(end);
    }
}

fn lower_high(domain: &mut Domain, end: Word, numbers: &Numbers) {
    if domain.high.is_none_or(|high| numbers.compare(end, high).is_lt()) {
        domain.high = Some(end);
    }
}
