//! Records in a game with totals, as `docs/totals.md` defines them. The rules for rows and bounds stay, but they see
//! outcomes as what they are worth here, and a draw as one profile that leads to all means of such.

use super::Replay;
use super::sets::{Bound, Entry, Member, Outcome, Set};
use crate::derivation::CutPoint;
use crate::failure::{Checked, Condition, Problem, require};
use mpl_cert_format::budget::List;
use mpl_cert_format::number::{Operator, Rational, Word, machine_words};
use mpl_cert_format::packing::read_count;
use mpl_cert_format::program::{Account, Move, Preference, draw_of};
use std::collections::BTreeSet;

/// What a record says before its rows.
#[derive(Clone, Copy)]
pub struct Heading {
    height: u64,
    mark: Mark,
}

/// Which equilibrium outcomes the rows are.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Some,
    AllAsPlayEnds,
    AllAsInterestsAreOpposed,
}

/// A profile, or a value of a draw.
pub struct Way {
    /// That of the record to which it leads, or none for `post`.
    heading: Option<Heading>,
    /// Whether all cells have a factor below 1.
    shrinks: bool,
    probability: Word,
}

impl Way {
    fn sinks_from(&self, here: Heading) -> bool {
        self.heading.is_none_or(|there| there.height < here.height)
    }
}

impl Replay<'_> {
    pub(super) fn read_entry_with_totals(&mut self, bytes: &mut &[u8]) -> Checked<Entry> {
        let marks = [Mark::Some, Mark::AllAsPlayEnds, Mark::AllAsInterestsAreOpposed];
        let (height, code) = (read_count(bytes)?, read_count(bytes)?);
        let (mark, _) = marks.into_iter().zip(0..).find(|&(_, own)| own == code).ok_or(Condition::Malformed)?;
        let rows = self.read_set(bytes)?;
        for row in &mut self.sets.members[rows.clone()] {
            row.witness = read_count(bytes)?;
        }
        self.heading = Some(Heading { height, mark });
        self.entry_of(rows, mark)
    }

    fn entry_of(&mut self, rows: Set, mark: Mark) -> Checked<Entry> {
        let first = self.sets.bounds.len();
        if mark != Mark::Some {
            self.sets.bounds.push(Bound { stage: 0, set: rows.clone() })?;
        }
        Ok(Entry { rows, bounds: first..self.sets.bounds.len() })
    }

    /// Follows a predicate from the present state, which this changes, and adds the entry there to `game.after`.
    /// Factors are positive, so the rows stay in order.
    pub(super) fn go_on(&mut self, predicate: usize) -> Checked<Way> {
        self.heading = None;
        self.look_up(predicate)?;
        self.finish_look_ups()?;
        let rows = self.game.after[self.game.after.len() - 1].rows.clone();
        let mut shrinks = true;
        for (place, cell) in self.frame.outcome.cells.iter().enumerate() {
            let Account { earned, factor } = self.machine.program.account(cell.variable, cell.slot);
            let (earned, factor) = (self.machine.memory.words[earned], self.machine.memory.words[factor]);
            shrinks &= factor != Word::ONE;
            for row in rows.clone().filter(|_| (earned, factor) != (Word::ZERO, Word::ONE)) {
                let at = self.start_of(row) + place;
                let discounted = self.machine.apply(Operator::Multiply, factor, self.sets.words[at])?;
                self.sets.words[at] = self.machine.apply(Operator::Add, earned, discounted)?;
            }
        }
        self.machine.spend(self.frame.outcome_work * (1 + rows.len()))?;
        Ok(Way { heading: self.heading.take(), shrinks, probability: Word::ONE })
    }

    /// Where the cells of a member's outcome start.
    fn start_of(&self, member: usize) -> usize {
        let Outcome::Proper(at) = self.sets.members[member].outcome else { unreachable!("there is no worst value") };
        at
    }

    pub(super) fn check_with_totals(&mut self, cut: &CutPoint, entry: &Entry, here: Heading) -> Checked<()> {
        let (draw, ways) = (draw_of(cut.moves), self.play_ways(cut)?);
        let fades = |way: &Way| way.sinks_from(here) || way.shrinks;
        let may_fade = |way: &Way| way.probability != Word::ZERO && fades(way);
        require(
            if draw.is_some() { ways.iter().any(may_fade) } else { ways.iter().all(fades) },
            Condition::DoesNotFade,
        )?;
        let all_sink = ways.iter().all(|way| way.sinks_from(here));
        if here.mark != Mark::Some {
            let keeps_mark = ways.iter().all(|way| way.heading.is_none_or(|there| there.mark == here.mark));
            require(keeps_mark && (all_sink || here.mark != Mark::AllAsPlayEnds), Condition::CircularBound)?;
        }
        if here.mark == Mark::AllAsInterestsAreOpposed {
            require(entry.rows.len() == 1 && self.are_opposed(draw.is_some())?, Condition::NotOpposed)?;
        }
        if draw.is_some() {
            let means = self.means(&ways)?;
            let after = self.entry_of(means, here.mark)?;
            self.game.movers.clear();
            self.game.after.clear();
            self.game.after.push(after)?;
        }
        let ends = self.ends && all_sink;
        self.check_rows(entry)?;
        self.ends = ends;
        if here.mark == Mark::Some { Ok(()) } else { self.check_bound(1, &entry.rows) }
    }

    fn play_ways(&mut self, cut: &CutPoint) -> Checked<List<Way>> {
        let (mut ways, mut total, count) = (self.machine.list(), Word::ZERO, self.list_profiles(cut)?);
        let written = draw_of(cut.moves).and_then(Move::probability);
        let equal_share = self.machine.apply(Operator::Divide, Word::ONE, Word::from_count(count))?;
        for profile in 0..count {
            let (mark, mut probability) = (self.machine.mark(), equal_share);
            self.play(profile)?;
            if let Some(written) = written {
                probability = self.machine.value(written)?;
                let is_negative = self.machine.memory.numbers.compare(probability, Word::ZERO).is_lt();
                require(!is_negative, Problem::Fault(written.span, "a negative probability"))?;
                total = self.machine.apply(Operator::Add, total, probability)?;
            }
            ways.push(Way { probability, ..self.go_on(cut.next)? })?;
            self.machine.undo(mark);
        }
        if let Some(written) = written {
            require(total == Word::ONE, Problem::Fault(written.span, "probabilities that do not sum to 1"))?;
        }
        Ok(ways)
    }

    /// Whether each way has one outcome, and nobody can gain but by another's loss.
    fn are_opposed(&mut self, is_draw: bool) -> Checked<bool> {
        let program = self.machine.program;
        if self.game.after.iter().any(|after| after.rows.len() != 1) {
            return Ok(false);
        }
        let (one, other) = match &program.preferences[..] {
            _ if program.careless > 0 => return Ok(program.careless == program.agents),
            [Preference { keys, .. }] => return Ok(keys.len() == 1),
            [one, other] if one.keys.len() == 1 && other.keys.len() == 1 => (&one.keys[0], &other.keys[0]),
            _ => return Ok(false),
        };
        let mut first_sum = None;
        for profile in (0..self.game.after.len()).filter(|_| !is_draw) {
            let sum = self.at_outcome(self.start_of(self.game.after[profile].rows.start), |machine| {
                let (one, other) = (machine.value(one)?, machine.value(other)?);
                machine.apply(Operator::Add, one, other)
            })?;
            if *first_sum.get_or_insert(sum) != sum {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// All sums with one row after each way, times its probability. Those on the way there are not interned.
    fn means(&mut self, ways: &[Way]) -> Checked<Set> {
        let mut sums = BTreeSet::from([vec![Rational::ZERO; self.frame.outcome.cells.len()]]);
        let mut room = self.machine.budget().empty_reservation();
        for (number, way) in ways.iter().enumerate() {
            let (probability, mut bytes) = (self.machine.memory.numbers.value(way.probability), 0);
            for sum in std::mem::take(&mut sums) {
                for row in self.game.after[number].rows.clone() {
                    let (cells, numbers) = (self.sets.words_at(self.start_of(row)), &self.machine.memory.numbers);
                    let next: Vec<_> =
                        sum.iter().zip(cells).map(|(sum, &cell)| sum + &probability * numbers.value(cell)).collect();
                    let words =
                        next.iter().map(|cell| machine_words(cell, &numbers.limits)).sum::<Result<usize, _>>()?;
                    let size = 8 * (4 + words) + size_of_val(&next[..]);
                    self.machine.spend(8 * size + words * words)?;
                    bytes += size * usize::from(sums.insert(next));
                    // The sums before this way are still held, and a tree may be half empty.
                    room.grow_to(4 * bytes)?;
                }
            }
        }
        let first = self.sets.members.len();
        for sum in sums {
            let outcome = Outcome::Proper(self.sets.words.len());
            for cell in sum {
                self.sets.words.push(self.machine.memory.numbers.intern(cell)?)?;
            }
            self.sets.members.push(Member { outcome, witness: 0, rank: 0 })?;
        }
        Ok(first..self.sets.members.len())
    }
}
