//! Solves a goal for some cells, by propagating equations and then branching on the fewest candidates.
//!
//! It must not find a set to be finite where the checker's search does not.

use super::clues::{Branch, Clue};
use super::env::{Env, Run, Stop};
use super::expressions::{Many, Value, check_type, pop_into};
use super::goals::{Formula, Goal, Operand};
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Operator, Word};
use mpl_cert_format::program::{Cell, Comparison, Kind, Program, Slot};

/// The slot named by a value that waits for an unknown cell.
const WAITING: Slot = u32::MAX as Slot;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    No,
    Maybe,
    Yes,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Truth {
        if holds { Truth::Yes } else { Truth::No }
    }
}

#[derive(Clone, Copy)]
pub struct Search<'s> {
    pub program: &'s Program,
    pub goal: &'s Goal,
    /// Ascending. They are unset afterwards.
    pub unknown: &'s [Cell],
    /// If these are not all the unknown cells, the result may hold too much.
    pub wanted: &'s [Cell],
    /// Whether a fault counts at a value that a later conjunct rules out. For outcomes it does not.
    pub every_fault: bool,
}

impl Goal {
    #[inline]
    pub fn holds(&self, env: &mut Env) -> Run<bool> {
        for test in &self.tests {
            if !test(env)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl<'s> Search<'s> {
    pub fn values(program: &'s Program, goal: &'s Goal, cells: &'s [Cell]) -> Self {
        Search { program, goal, unknown: cells, wanted: cells, every_fault: true }
    }

    pub fn outcomes(program: &'s Program, goal: &'s Goal, cells: &'s [Cell]) -> Self {
        Search { every_fault: false, ..Search::values(program, goal, cells) }
    }

    /// Appends the solutions, ascending, and counts them. After a fault, the cells hold the values that caused it.
    pub fn run(&self, env: &mut Env, found: &mut Vec<Word>) -> Run<usize> {
        let (first, width) = (found.len(), self.wanted.len());
        env.erase(self.unknown);
        env.bound.clear();
        let count = self.descend(env, found, 0)?;
        let before = |a: &&[Word], b: &&[Word]| env.numbers().compare_tuples(a, b);
        if count <= 1 || found[first..].chunks(width).is_sorted_by(|a, b| before(a, b).is_lt()) {
            return Ok(count);
        }
        let mut solutions: Vec<_> = found[first..].chunks(width).collect();
        solutions.sort_unstable_by(before);
        solutions.dedup();
        let (count, words) = (solutions.len(), solutions.concat());
        found.splice(first.., words);
        Ok(count)
    }

    #[inline]
    pub(super) fn position(&self, slot: Slot) -> Option<usize> {
        self.unknown.binary_search_by_key(&slot, |cell| cell.slot).ok()
    }

    fn descend(&self, env: &mut Env, found: &mut Vec<Word>, depth: usize) -> Run<usize> {
        if depth > env.numbers().limits.nesting {
            return Err(Limit::Nesting.into());
        }
        let (mark, top) = (env.bound.len(), env.stack.len());
        let mut truth = Ok(Truth::Maybe);
        while env.bound.len() < self.unknown.len() {
            let before = env.bound.len();
            env.clues.clear();
            env.spend(16 + self.unknown.len())?;
            truth = self.propagate(env, &self.goal.formula);
            env.stack.truncate(top);
            if !matches!(truth, Ok(Truth::Maybe)) || env.bound.len() == before {
                break;
            }
        }
        let unbound = self.unknown.len() - env.bound.len();
        let missing = self.wanted.iter().find(|cell| unbound > 0 && is_unset(env, cell));
        let count = match (truth, missing) {
            (Ok(Truth::No), _) => 0,
            (truth, None) => self.emit_if(unbound > 0 || matches!(truth, Ok(Truth::Yes)), env, found)?,
            (truth, Some(cell)) => {
                let unbounded = || truth.err().unwrap_or(Box::new(Stop::Unbounded(cell.slot)));
                let (branches, mut count) = (self.fewest_branches(env, 0).ok_or_else(unbounded)?, 0);
                for Branch { position, mut low, high } in branches {
                    while env.numbers().compare(low, high).is_le() {
                        let mark = env.bound.len();
                        env.spend(8)?;
                        if self.bind(env, position, low) {
                            count += if unbound == 1 {
                                self.emit_if(false, env, found)?
                            } else {
                                self.descend(env, found, depth + 1)?
                            };
                        }
                        release(env, mark);
                        low = env.memory.numbers.apply(Operator::Add, low, Word::ONE)?;
                    }
                }
                count
            }
        };
        release(env, mark);
        Ok(count)
    }

    #[inline]
    fn emit_if(&self, settled: bool, env: &mut Env, found: &mut Vec<Word>) -> Run<usize> {
        if !settled && !self.goal.holds(env)? {
            return Ok(0);
        }
        found.extend(self.wanted.iter().map(|cell| env.memory.words[cell.slot]));
        env.room_for(found.len()).map(|()| 1)
    }

    #[inline]
    fn bind(&self, env: &mut Env, position: usize, value: Word) -> bool {
        let Cell { slot, variable, domain, .. } = &self.unknown[position];
        if domain.perm > 0 {
            let first = slot - (slot - self.program.variables[*variable].slot) % domain.perm;
            if env.memory.words[first..first + domain.perm].contains(&value) {
                return false;
            }
        }
        let fits = domain.contains(value, env.numbers());
        if fits {
            env.memory.words[*slot] = value;
            env.bound.push(*slot);
        }
        fits
    }

    fn fewest_branches(&self, env: &mut Env, first_clue: usize) -> Option<Vec<Branch>> {
        env.memory.work += self.unknown.len() + env.clues.len();
        let mut ranges: Vec<_> = self.unknown.iter().map(|cell| [cell.domain.low, cell.domain.high]).collect();
        let mut lists = Vec::new();
        for clue in &env.clues[first_clue..] {
            match *clue {
                Clue::Bound { position, upper, value } => {
                    let end = &mut ranges[position][usize::from(upper)];
                    if end.is_none_or(|end| env.numbers().compare(value, end).is_lt() == upper) {
                        *end = Some(value);
                    }
                }
                Clue::Branches(ref branches) => lists.push(&branches[..]),
            }
        }
        let ranges = ranges
            .iter()
            .enumerate()
            .filter_map(|(position, [low, high])| Some(Branch { position, low: (*low)?, high: (*high)? }));
        let ranges: Vec<_> = ranges.collect();
        let is_wanted = |branch: &Branch| {
            self.wanted.binary_search_by_key(&self.unknown[branch.position].slot, |cell| cell.slot).is_ok()
        };
        let values = |branch: &Branch| match (branch.low.small(), branch.high.small()) {
            (Some(low), Some(high)) => i128::from((high - low + 1).max(0)),
            _ if branch.low == branch.high => 1,
            _ => 1 << 32,
        };
        let candidates = ranges
            .chunks(1)
            .chain(lists)
            .filter(|list| list.iter().all(|branch| is_unset(env, &self.unknown[branch.position])));
        candidates
            .min_by_key(|list| (!list.iter().all(is_wanted), list.iter().map(values).sum::<i128>()))
            .map(<[Branch]>::to_vec)
    }

    /// Binds what a formula forces, and leaves clues about the rest.
    fn propagate(&self, env: &mut Env, formula: &Formula) -> Run<Truth> {
        match formula {
            Formula::Scalars(comparison, left, right, difference) => {
                let (left, right) = (self.scalar(env, left)?, self.scalar(env, right)?);
                if let Some(difference) = difference
                    && [left, right].contains(&Word::unset(WAITING))
                {
                    self.bound_by(env, *comparison, difference)?;
                }
                self.relate(env, *comparison, left, right)
            }
            Formula::All(conjuncts) => {
                let mut all = Truth::Yes;
                let visited = conjuncts.all(env, |env, (conjunct, may_fault)| {
                    let truth = self.propagate(env, conjunct)?;
                    all = all.min(truth);
                    Ok(truth == Truth::Yes || truth == Truth::Maybe && !(*may_fault && self.every_fault))
                });
                Ok(self.known(visited)?.map_or(Truth::Maybe, |_| all))
            }
            Formula::Any(disjuncts) => self.propagate_any(env, disjuncts),
            Formula::Arrays { equal, width, sides } => self.propagate_arrays(env, *equal, *width, sides),
            Formula::If(arms, otherwise) => {
                for (position, (condition, arm)) in arms.iter().enumerate() {
                    match self.known(condition(env))? {
                        Some(true) => return self.propagate(env, arm),
                        Some(false) => continue,
                        None if self.every_fault => {}
                        None => {
                            let mut cover = Some(Vec::new());
                            for arm in arms[position..].iter().map(|(_, arm)| arm).chain([&**otherwise]) {
                                self.alternative(env, arm, &mut cover)?;
                            }
                            env.clues.extend(cover.map(Clue::one_of));
                        }
                    }
                    return Ok(Truth::Maybe);
                }
                self.propagate(env, otherwise)
            }
            Formula::Call { arguments, parameters, body } => {
                let (top, mut all_set) = (env.stack.len(), true);
                for (argument, domain, span) in arguments {
                    let first = env.stack.len();
                    self.push(env, argument)?;
                    match check_type(env, first, domain, *span) {
                        Err(stop) if matches!(*stop, Stop::Unset(_)) => all_set = false,
                        checked => checked?,
                    }
                }
                if !all_set && self.every_fault {
                    env.stack.truncate(top);
                    return Ok(Truth::Maybe);
                }
                pop_into(env, parameters)?;
                Ok(self.propagate(env, body)?.min(if all_set { Truth::Yes } else { Truth::Maybe }))
            }
        }
    }

    fn propagate_any(&self, env: &mut Env, disjuncts: &Many<Formula>) -> Run<Truth> {
        let last = if let Many::List(list) = disjuncts { list.last() } else { None };
        let (mut any, mut cover) = (Truth::No, Some(Vec::new()));
        let visited = disjuncts.all(env, |env, disjunct| {
            if any == Truth::No && last.is_some_and(|last| std::ptr::eq(last, disjunct)) {
                cover = None;
                return self.propagate(env, disjunct).map(|truth| any = truth).map(|()| false);
            }
            let truth = self.alternative(env, disjunct, &mut cover)?;
            any = if any == Truth::No { truth } else { Truth::Maybe };
            Ok(truth != Truth::Yes)
        });
        if self.known(visited)?.is_none() {
            return Ok(Truth::Maybe);
        }
        if let (Truth::Maybe, Some(cover)) = (any, cover) {
            env.clues.push(Clue::one_of(cover));
        }
        Ok(any)
    }

    /// Tries one of several ways to meet a goal, and adds branches that cover its solutions.
    #[inline]
    fn alternative(&self, env: &mut Env, formula: &Formula, cover: &mut Option<Vec<Branch>>) -> Run<Truth> {
        let (mark, first_clue) = (env.bound.len(), env.clues.len());
        let truth = self.propagate(env, formula);
        let forced = env.bound.get(mark).map(|&slot| (slot, env.memory.words[slot]));
        if matches!(truth, Ok(Truth::Maybe | Truth::Yes)) {
            let own = match forced {
                Some((slot, value)) => {
                    self.position(slot).map(|position| vec![Branch { position, low: value, high: value }])
                }
                None if matches!(truth, Ok(Truth::Maybe)) => self.fewest_branches(env, first_clue),
                None => None,
            };
            match (&mut *cover, own) {
                (Some(all), Some(own)) => all.extend(own),
                _ => *cover = None,
            }
        }
        release(env, mark);
        env.clues.truncate(first_clue);
        truth.map(|truth| if forced.is_some() { truth.min(Truth::Maybe) } else { truth })
    }

    fn propagate_arrays(&self, env: &mut Env, equal: bool, width: usize, sides: &[Operand; 2]) -> Run<Truth> {
        let top = env.stack.len();
        sides.iter().try_for_each(|side| self.push(env, side))?;
        let mut same = Truth::Yes;
        if self.every_fault && env.stack[top..].contains(&Word::unset(WAITING)) {
            same = Truth::Maybe;
        } else {
            for at in top..top + width {
                let (left, right) = (current(env, env.stack[at]), current(env, env.stack[at + width]));
                same = same.min(match (equal, left.unset_slot().or(right.unset_slot())) {
                    (true, _) => {
                        self.relate(env, Comparison { less: false, equal: true, greater: false }, left, right)?
                    }
                    (false, Some(_)) => self.wait_for(left).and(self.wait_for(right))?,
                    (false, None) => Truth::from(left == right),
                });
            }
        }
        env.stack.truncate(top);
        Ok(if equal || same == Truth::Maybe { same } else { Truth::from(same == Truth::No) })
    }

    #[inline]
    fn relate(&self, env: &mut Env, comparison: Comparison, left: Word, right: Word) -> Run<Truth> {
        let (cell, value, below, above) = match (left.unset_slot(), right.unset_slot()) {
            (None, None) => return Ok(comparison.holds(env.numbers().compare(left, right)).into()),
            (Some(_), None) => (left, right, comparison.less, comparison.greater),
            (None, Some(_)) => (right, left, comparison.greater, comparison.less),
            (Some(_), Some(_)) => return self.wait_for(left).and(self.wait_for(right)),
        };
        let Some(position) = cell.unset_slot().and_then(|slot| self.position(slot)) else { return self.wait_for(cell) };
        if !below && !above {
            return Ok(self.bind(env, position, value).into());
        }
        if below != above && self.unknown[position].domain.kind != Kind::Real {
            let value = env.memory.numbers.floor(value)?;
            env.clues.push(Clue::Bound { position, upper: below, value });
        }
        Ok(Truth::Maybe)
    }

    /// An unset cell that the search will not bind is a start value that the case must supply.
    pub(super) fn wait_for(&self, word: Word) -> Run<Truth> {
        match word.unset_slot() {
            Some(slot) if slot != WAITING && self.position(slot).is_none() => Err(Box::new(Stop::Unset(slot))),
            _ => Ok(Truth::Maybe),
        }
    }

    /// `None` for a result that waits for an unknown cell.
    #[inline]
    pub(super) fn known<T>(&self, result: Run<T>) -> Run<Option<T>> {
        result.map(Some).or_else(|stop| match *stop {
            Stop::Unset(slot) => self.wait_for(Word::unset(slot)).map(|_| None),
            _ => Err(stop),
        })
    }

    #[inline(always)]
    pub(super) fn scalar(&self, env: &mut Env, operand: &Operand) -> Run<Word> {
        let word = match operand {
            Operand::Value(Value::Constant(word)) => return Ok(*word),
            Operand::Value(Value::Slot(slot)) => env.memory.words[*slot],
            Operand::Value(Value::Code(code)) => return Ok(self.known(code(env))?.unwrap_or(Word::unset(WAITING))),
            _ => self.push(env, operand).map(|()| env.stack.pop().expect("one cell was pushed"))?,
        };
        Ok(current(env, word))
    }

    fn push(&self, env: &mut Env, operand: &Operand) -> Run<()> {
        let top = env.stack.len();
        let (pushed, width) = match operand {
            Operand::Value(_) => (self.scalar(env, operand).map(|word| env.stack.insert(top, word)), 1),
            Operand::Cells(cells, width) => (cells(env), *width),
            Operand::Array(items, width) => {
                (items.all(env, |env, item| self.push(env, item).map(|()| true)).map(drop), *width)
            }
        };
        if self.known(pushed)?.is_none() {
            env.stack.truncate(top);
        }
        env.stack.resize(top + width, Word::unset(WAITING));
        Ok(())
    }
}

fn is_unset(env: &Env, cell: &Cell) -> bool {
    env.memory.words[cell.slot].unset_slot().is_some()
}

/// An argument may hold a copy of an unknown cell that has since been bound.
#[inline(always)]
fn current(env: &Env, word: Word) -> Word {
    word.unset_slot().and_then(|slot| env.memory.words.get(slot).copied()).unwrap_or(word)
}

#[inline]
fn release(env: &mut Env, mark: usize) {
    while env.bound.len() > mark {
        let slot = env.bound.pop().expect("there are more than `mark`");
        env.memory.words[slot] = Word::unset(slot);
    }
}
