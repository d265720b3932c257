//! Clauses with watched literals, and learning from a conflict at its first unique implication point.

use std::collections::BinaryHeap;

/// Twice a variable, plus one for its negation.
pub type Lit = u32;
pub type ClauseId = usize;

#[derive(Clone, Default)]
struct Variable {
    value: Option<bool>,
    last_value: bool,
    level: usize,
    reason: Option<ClauseId>,
    activity: f64,
    queued: bool,
    seen: bool,
}

#[derive(Clone, Default)]
pub struct Sat {
    pub clauses: Vec<Vec<Lit>>,
    watches: Vec<Vec<ClauseId>>,
    variables: Vec<Variable>,
    pub trail: Vec<Lit>,
    decisions: Vec<usize>,
    propagated: usize,
    /// By the bits of the activity, which order as it does. Entries may be stale.
    queue: BinaryHeap<(u64, std::cmp::Reverse<u32>)>,
    bump: f64,
    pub work: usize,
}

impl Sat {
    pub fn new_variable(&mut self) -> u32 {
        self.variables.push(Variable::default());
        self.watches.extend([Vec::new(), Vec::new()]);
        let variable = self.variables.len() as u32 - 1;
        self.enqueue(variable);
        variable
    }

    fn enqueue(&mut self, variable: u32) {
        let state = &mut self.variables[variable as usize];
        if !std::mem::replace(&mut state.queued, true) {
            self.queue.push((state.activity.to_bits(), std::cmp::Reverse(variable)));
        }
    }

    pub fn value(&self, literal: Lit) -> Option<bool> {
        self.variables[literal as usize / 2].value.map(|value| value == literal.is_multiple_of(2))
    }

    fn level(&self, literal: Lit) -> usize {
        self.variables[literal as usize / 2].level
    }

    pub fn reason(&self, literal: Lit) -> Option<ClauseId> {
        self.variables[literal as usize / 2].reason
    }

    /// The decisions from which a literal's value follows.
    pub fn decisions_behind(&self, literal: Lit) -> Vec<Lit> {
        let (mut pending, mut seen, mut found) = (vec![literal ^ 1], foldhash::HashSet::default(), Vec::new());
        while let Some(literal) = pending.pop() {
            if self.level(literal) > 0 && seen.insert(literal / 2) {
                match self.reason(literal) {
                    Some(reason) => pending.extend(self.clauses[reason].iter().map(|other| other ^ 1)),
                    None => found.push(literal),
                }
            }
        }
        found
    }

    pub fn highest_level(&self, clause: ClauseId) -> usize {
        self.clauses[clause].iter().map(|&literal| self.level(literal)).max().unwrap_or(0)
    }

    /// Keeps a clause, unwatched.
    pub fn store(&mut self, literals: Vec<Lit>) -> ClauseId {
        self.clauses.push(literals);
        self.clauses.len() - 1
    }

    fn watch(&mut self, clause: ClauseId) {
        if let [first, second, ..] = self.clauses[clause][..] {
            self.watches[first as usize].push(clause);
            self.watches[second as usize].push(clause);
        }
    }

    /// Watches a clause before any decision. False if it fails already.
    pub fn attach_at_root(&mut self, clause: ClauseId) -> bool {
        let mut literals = std::mem::take(&mut self.clauses[clause]);
        literals.sort_unstable_by_key(|&literal| (self.value(literal) == Some(false), literal));
        literals.dedup();
        let open = literals.iter().take_while(|&&literal| self.value(literal) != Some(false)).count();
        if open == 1 && self.value(literals[0]).is_none() {
            self.assign(literals[0], Some(clause));
        }
        self.clauses[clause] = literals;
        if open > 1 {
            self.watch(clause);
        }
        open > 0
    }

    /// Watches a learnt clause, which forces its first literal.
    pub fn attach_asserting(&mut self, clause: ClauseId) {
        self.watch(clause);
        self.assign(self.clauses[clause][0], Some(clause));
    }

    pub fn assign(&mut self, literal: Lit, reason: Option<ClauseId>) {
        let variable = &mut self.variables[literal as usize / 2];
        (variable.value, variable.level, variable.reason) =
            (Some(literal.is_multiple_of(2)), self.decisions.len(), reason);
        self.trail.push(literal);
        self.work += 64;
    }

    pub fn decide(&mut self, literal: Lit) {
        self.decisions.push(self.trail.len());
        self.assign(literal, None);
    }

    /// The most active variable without a value, and the value that it had last.
    pub fn pick(&mut self) -> Option<(u32, bool)> {
        loop {
            let variable = self.queue.pop()?.1.0;
            let state = &mut self.variables[variable as usize];
            state.queued = false;
            if state.value.is_none() {
                return Some((variable, state.last_value));
            }
        }
    }

    pub fn backtrack(&mut self, level: usize) {
        for literal in self.trail.split_off(self.decisions[level]) {
            let variable = &mut self.variables[literal as usize / 2];
            variable.last_value = variable.value.take() == Some(true);
            self.enqueue(literal / 2);
        }
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(self.trail.len());
    }

    pub fn propagate(&mut self) -> Option<ClauseId> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let (failed, mut conflict) = (literal ^ 1, None);
            let mut watchers = std::mem::take(&mut self.watches[failed as usize]);
            self.work += 16 * watchers.len();
            watchers.retain(|&clause| {
                if conflict.is_some() {
                    return true;
                }
                if self.clauses[clause][0] == failed {
                    self.clauses[clause].swap(0, 1);
                }
                let other = self.clauses[clause][0];
                if self.value(other) == Some(true) {
                    return true;
                }
                if let Some(spare) =
                    self.clauses[clause][2..].iter().position(|&literal| self.value(literal) != Some(false))
                {
                    self.clauses[clause].swap(1, 2 + spare);
                    self.watches[self.clauses[clause][1] as usize].push(clause);
                    return false;
                }
                match self.value(other) {
                    None => self.assign(other, Some(clause)),
                    Some(_) => conflict = Some(clause),
                }
                true
            });
            self.watches[failed as usize] = watchers;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// The learnt clause, the level at which it forces its first literal, and the clauses resolved, in the order
    /// of the trail. Literals that are false before any decision are left out.
    pub fn analyse(&mut self, conflict: ClauseId) -> (Vec<Lit>, usize, Vec<ClauseId>) {
        let bump = self.next_bump();
        let (mut learnt, mut chain, mut marked) = (vec![0], vec![conflict], Vec::new());
        let (mut pending, mut position) = (0, self.trail.len());
        loop {
            for &literal in &self.clauses[chain[chain.len() - 1]] {
                let variable = &mut self.variables[literal as usize / 2];
                if variable.level > 0 && !std::mem::replace(&mut variable.seen, true) {
                    (variable.activity, variable.queued) = (variable.activity + bump, false);
                    marked.push(literal / 2);
                    if variable.level == self.decisions.len() { pending += 1 } else { learnt.push(literal) }
                }
            }
            position = self.trail[..position]
                .iter()
                .rposition(|&literal| self.variables[literal as usize / 2].seen)
                .expect("one is pending");
            pending -= 1;
            if pending == 0 {
                break;
            }
            chain.push(self.reason(self.trail[position]).expect("only the last pending literal is a decision"));
        }
        self.work += 64 * marked.len();
        marked.into_iter().for_each(|variable| self.variables[variable as usize].seen = false);
        learnt[0] = self.trail[position] ^ 1;
        learnt[1..].sort_by_key(|&literal| std::cmp::Reverse(self.level(literal)));
        chain.reverse();
        let back_to = learnt.get(1).map_or(0, |&literal| self.level(literal));
        (learnt, back_to, chain)
    }

    /// Recent conflicts weigh more. Only exactly rounded operations are used, so every machine decides alike.
    fn next_bump(&mut self) -> f64 {
        self.bump = (self.bump * 1.05).max(1.0);
        if self.bump > 1e100 {
            self.variables.iter_mut().for_each(|variable| variable.activity /= self.bump);
            self.bump = 1.0;
            self.queue = self
                .queue
                .iter()
                .map(|&(_, variable)| (self.variables[variable.0 as usize].activity.to_bits(), variable))
                .collect();
        }
        self.bump
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smt::dice::Dice;

    const VARIABLES: usize = 8;

    fn satisfies(clause: &[Lit], truths: usize) -> bool {
        clause.iter().any(|&literal| (truths >> (literal / 2) & 1 == 1) == literal.is_multiple_of(2))
    }

    fn solve(sat: &mut Sat, clauses: &[Vec<Lit>]) -> bool {
        (0..VARIABLES).for_each(|_| _ = sat.new_variable());
        let stored: Vec<_> = clauses.iter().map(|clause| sat.store(clause.clone())).collect();
        let mut is_possible = stored.into_iter().all(|clause| sat.attach_at_root(clause));
        while is_possible {
            match sat.propagate() {
                Some(conflict) if sat.highest_level(conflict) == 0 => is_possible = false,
                Some(conflict) => {
                    let (learnt, level, _) = sat.analyse(conflict);
                    sat.backtrack(level);
                    let learnt = sat.store(learnt);
                    sat.attach_asserting(learnt);
                }
                None => match sat.pick() {
                    Some((variable, value)) => sat.decide(2 * variable + u32::from(!value)),
                    None => break,
                },
            }
        }
        is_possible
    }

    #[test]
    fn the_answer_and_each_learnt_clause_agree_with_the_truth_table() {
        let (mut dice, mut answers) = (Dice::default(), [0, 0]);
        for _ in 0..300 {
            let clauses: Vec<Vec<_>> =
                (0..36).map(|_| (0..3).map(|_| dice.below(2 * VARIABLES) as Lit).collect()).collect();
            let is_model = |truths: &usize| clauses.iter().all(|clause| satisfies(clause, *truths));
            let (models, mut sat): (Vec<_>, _) = ((0..1 << VARIABLES).filter(is_model).collect(), Sat::default());
            let is_satisfiable = solve(&mut sat, &clauses);
            assert_eq!(is_satisfiable, !models.is_empty());
            assert!(sat.clauses.iter().all(|clause| models.iter().all(|&model| satisfies(clause, model))));
            let found = (0..VARIABLES).map(|at| usize::from(sat.value(2 * at as Lit) == Some(true)) << at).sum();
            assert!(!is_satisfiable || models.contains(&found));
            answers[usize::from(is_satisfiable)] += 1;
        }
        assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
    }
}
