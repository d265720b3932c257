//! Finds integers that fall along equilibrium play, and where needed along deviations, which shows that play ends.

use crate::evaluate::survey::{game_expressions, literals};
use crate::formulas::arithmetic::substitution::Substitution;
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, Node, TRUE, Terms, not};
use crate::formulas::arithmetic::walk::cone;
use crate::formulas::lab::{Lab, Searched, Stuck};
use crate::formulas::running::End;
use crate::formulas::wpre::predicates::Wpre;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Role};
use mpl_check::symbolic::evaluator::State;
use mpl_check::symbolic::lower::deviations_must_end;
use std::collections::BTreeMap;

const MOST_ROUNDS: usize = 512;
const MOST_SUMMED: usize = 16;

/// A way from one anchor to the next, or to the same. An anchor is a cut whose rank is a measure of its own state.
pub struct Round {
    pub from: usize,
    pub to: usize,
    taken: Formula,
    state: State,
}

/// A term for each anchor.
pub type Measure = BTreeMap<usize, Id>;

/// Ranks that fall along equilibrium play, and on the deviations of one agent if one is named.
pub struct Ranking {
    deviator: Option<usize>,
    measures: Vec<Measure>,
    /// The measures at the next anchor, and the steps to it, for the other cuts.
    derived: BTreeMap<usize, (Vec<Id>, usize)>,
}

impl Ranking {
    /// Each measure is an integer, and so is the count of steps that follows them.
    pub fn steps(&self, terms: &mut Terms) -> Vec<Id> {
        vec![terms.constant(1); self.measures.len() + 1]
    }
}

/// A condition, and the state and the cut that play reaches under it.
type Step = (Formula, State, Option<usize>);
/// When a profile can be played, and where it leads.
type Way = (Formula, Vec<Step>);

impl Lab<'_> {
    /// Puts the terms of an e-state for the variables of the arbitrary one.
    fn moving_with_outcome(&mut self, state: &State) -> Substitution {
        let (old, new): (Vec<_>, Vec<_>) =
            self.anywhere.iter().map(|(slot, &variable)| (variable, state[slot])).unzip();
        self.substitution(&old, &new)
    }

    /// That one tuple is lexicographically above another.
    fn is_above(&mut self, left: &[Id], right: &[Id]) -> Formula {
        left.iter().zip(right).rev().fold(FALSE, |later, (&left, &right)| {
            let (at_least, above) = (self.terms.at_least(left, right), not(self.terms.at_least(right, left)));
            let decided = self.any([above, later]);
            self.all([at_least, decided])
        })
    }
}

impl Wpre<'_, '_> {
    /// The ways on from a cut: first the equilibrium's, then one for each deviation, each with when it is open.
    /// The flag says that a menu is too large to list, so that variables stand for its values.
    fn ways_on(&mut self, cut: usize, deviator: Option<usize>) -> Searched<(Vec<Way>, bool)> {
        let (stage, solved) = (self.stage(cut, &self.lab.anywhere.clone())?, self.solved[&cut].clone());
        let (mut profiles, mut first, mut unlisted) =
            (vec![(TRUE, solved.moves.clone(), self.lab.outcome.clone())], 0, false);
        for (mover, threat) in stage.movers.iter().zip(&solved.outcomes) {
            let lab = &mut *self.lab;
            let number = deviator.map(|agent| lab.terms.constant(agent + 1));
            let deviates = number.map_or(FALSE, |number| lab.terms.equal(mover.agent, number));
            let menu = if deviates == FALSE { Some(Vec::new()) } else { lab.listed_menu(mover) };
            unlisted |= menu.is_none();
            for (available, values) in menu.unwrap_or_else(|| vec![(mover.in_menu, mover.values.clone())]) {
                let moves = [&solved.moves[..first], &values, &solved.moves[first + values.len()..]].concat();
                let mut playing = lab.substitution(&solved.profile, &moves);
                profiles.push((lab.all([deviates, available]), moves, lab.in_terms(&mut playing, threat)));
            }
            first += mover.values.len();
        }
        let mut ways = Vec::new();
        for (open, moves, outcome) in profiles {
            let mut playing = self.lab.substitution(&stage.profile, &moves);
            let mut state: State =
                stage.played.iter().map(|(&slot, &term)| (slot, self.lab.in_terms(&mut playing, &[term])[0])).collect();
            state.extend(self.lab.outcome_cells.iter().map(|cell| cell.slot).zip(outcome));
            let (paths, _) = self.paths(self.skeleton.cuts[cut].next, &state, false)?;
            ways.push((
                open,
                paths
                    .into_iter()
                    .map(|path| (path.taken, path.state, if let End::Cut(next) = path.end { Some(next) } else { None }))
                    .collect(),
            ));
        }
        Ok((ways, unlisted))
    }

    pub fn rounds(&mut self, anchors: &[usize], deviator: Option<usize>) -> Searched<Vec<Round>> {
        let mut rounds = Vec::new();
        for &from in anchors {
            let holds = self.lab.in_pieces(&self.solved[&from].pieces);
            let mut pending = vec![(from, holds, self.lab.anywhere.clone())];
            while let Some((cut, before, state)) = pending.pop() {
                let (mut moved, (ways, _)) = (self.lab.moving_with_outcome(&state), self.ways_on(cut, deviator)?);
                for (open, (taken, state, next)) in
                    ways.into_iter().flat_map(|(open, steps)| steps.into_iter().map(move |step| (open, step)))
                {
                    let conditions =
                        [before, self.lab.in_formula(&mut moved, open), self.lab.in_formula(&mut moved, taken)];
                    let taken = self.lab.all(conditions);
                    let Some(to) = next.filter(|_| taken != FALSE) else { continue };
                    let state =
                        state.iter().map(|(&slot, &term)| (slot, self.lab.in_terms(&mut moved, &[term])[0])).collect();
                    match self.lab.model(taken)? {
                        _ if rounds.len() + pending.len() > MOST_ROUNDS => return Err(Stuck::TooHard),
                        Some(_) if anchors.contains(&to) => rounds.push(Round { from, to, taken, state }),
                        Some(_) => pending.push((to, taken, state)),
                        None => {}
                    }
                }
            }
        }
        Ok(rounds)
    }

    /// That a round breaks a measure: it rises or, if it is to fall, stays or was negative.
    pub fn breaks(&mut self, round: &Round, measure: &Measure, must_fall: bool) -> Formula {
        let lab = &mut *self.lab;
        let mut moved = lab.moving_with_outcome(&round.state);
        let (before, after, zero) =
            (measure[&round.from], lab.in_terms(&mut moved, &[measure[&round.to]])[0], lab.terms.constant(0));
        let kept = if must_fall {
            vec![not(lab.terms.at_least(after, before)), lab.terms.at_least(before, zero)]
        } else {
            vec![lab.terms.at_least(before, after)]
        };
        let kept = lab.all(kept);
        lab.all([round.taken, not(kept)])
    }

    /// The `decreases` hints of a loop's cut, each with an integer that counts it in the source's finest steps.
    pub fn hinted_measures(&mut self, cut: usize) -> Searched<Vec<(Id, Id)>> {
        let lab = &mut *self.lab;
        let Action::While { measures, .. } = &lab.program.statements[self.skeleton.cuts[cut].statement].action else {
            return Ok(Vec::new());
        };
        let denominator = |word| Rational::from(lab.program.memory.numbers.value(word).denominator().clone());
        let scale = literals(game_expressions(lab.program)).into_iter().map(denominator).max().unwrap_or(Rational::ONE);
        let mut terms = Vec::new();
        for measure in measures {
            let term = lab.number(&lab.anywhere.clone(), measure)?;
            let scale = if lab.terms.range(term).integer { Rational::ONE } else { scale.clone() };
            let negated = lab.terms.sum(Rational::ZERO, [(term, -scale)]);
            let rounded = lab.terms.floor(negated);
            terms.push((term, lab.terms.sum(Rational::ZERO, [(rounded, Rational::NEG_ONE)])));
        }
        Ok(terms)
    }

    /// The hints, then the distance to each boundary that the invariants and the rounds mention, then sums of two.
    fn candidate_measures(&mut self, rounds: &[Round]) -> Searched<Vec<Id>> {
        let mut candidates = Vec::new();
        for cut in self.loops() {
            candidates.extend(self.hinted_measures(cut)?.into_iter().map(|(_, steps)| steps));
        }
        let lab = &mut *self.lab;
        let (state, outcome): (Vec<_>, _) =
            (lab.var_cells.iter().map(|cell| lab.anywhere[&cell.slot]).collect(), lab.outcome.clone());
        let mut distances = state.clone();
        for id in cone(&lab.terms, rounds.iter().map(|round| round.taken.node()), |_| true) {
            if let Node::Atom(linear) = lab.terms.node(id).clone()
                && linear
                    .parts
                    .iter()
                    .all(|(part, _)| matches!(lab.terms.node(*part), Node::Unknown(_)) && !outcome.contains(part))
                && linear.parts.iter().any(|(part, _)| state.contains(part))
            {
                let sum = lab.terms.sum(linear.constant, linear.parts);
                distances.extend([1, -1].map(|sign| lab.terms.sum(Rational::ONE, [(sum, sign.into())])));
            }
        }
        for parameter in lab.program.cells_of(Role::Param) {
            let parameter = lab.start[&parameter.slot];
            distances.extend(
                state
                    .iter()
                    .map(|&cell| lab.terms.sum(Rational::ONE, [(parameter, Rational::ONE), (cell, Rational::NEG_ONE)])),
            );
        }
        for &cell in &state {
            let high = lab.terms.range(cell).high.clone();
            distances.extend(high.map(|high| lab.terms.sum(high, [(cell, Rational::NEG_ONE)])));
        }
        let mut seen = foldhash::HashSet::default();
        let mut distances: Vec<_> = distances.into_iter().map(|term| lab.terms.floor(term)).collect();
        distances.retain(|&term| seen.insert(term));
        candidates.extend(&distances);
        for (position, &first) in distances.iter().enumerate().take(MOST_SUMMED) {
            candidates.extend(
                distances[..position]
                    .iter()
                    .map(|&second| lab.terms.sum(Rational::ZERO, [(first, Rational::ONE), (second, Rational::ONE)])),
            );
        }
        Ok(candidates)
    }

    /// The rankings that the checker asks for, if they can be found.
    pub fn rankings(&mut self) -> Searched<Option<Vec<Ranking>>> {
        let program = self.lab.program;
        let deviators = if deviations_must_end(program) { (0..program.agents).map(Some).collect() } else { vec![None] };
        let mut rankings = Vec::new();
        for deviator in deviators {
            let Some(measures) = self.measures(deviator)? else { return Ok(None) };
            rankings.push(Ranking { deviator, measures, derived: BTreeMap::new() });
        }
        Ok(Some(rankings))
    }

    /// Measures that, one after another, fall on every round.
    fn measures(&mut self, deviator: Option<usize>) -> Searched<Option<Vec<Measure>>> {
        let mut anchors = Vec::new();
        for cut in 0..self.skeleton.cuts.len() {
            anchors.extend((self.is_loop(cut) || self.ways_on(cut, deviator)?.1).then_some(cut));
        }
        let (mut rounds, mut models, mut measures) = (self.rounds(&anchors, deviator)?, Vec::new(), Vec::new());
        let candidates: Vec<Measure> = self
            .candidate_measures(&rounds)?
            .into_iter()
            .map(|term| anchors.iter().map(|&cut| (cut, term)).collect())
            .collect();
        'rounds: loop {
            // The number of anchors still within reach falls whenever play leaves a group of them for good.
            let reach: BTreeMap<_, _> = anchors.iter().map(|&cut| (cut, within_reach(&rounds, cut))).collect();
            let before = rounds.len();
            rounds.retain(|round| reach[&round.from] == reach[&round.to]);
            if measures.is_empty() || rounds.len() < before {
                measures.push(reach.into_iter().map(|(cut, count)| (cut, self.lab.terms.constant(count))).collect());
            }
            if rounds.is_empty() {
                return Ok(Some(measures));
            }
            for candidate in &candidates {
                let rises: Vec<_> = rounds.iter().map(|round| self.breaks(round, candidate, false)).collect();
                let rises = self.lab.any(rises);
                if self.lab.is_possible(rises, &mut models)? {
                    continue;
                }
                let (before, mut left) = (rounds.len(), Vec::new());
                for round in rounds {
                    let stays = self.breaks(&round, candidate, true);
                    left.extend(self.lab.is_possible(stays, &mut models)?.then_some(round));
                }
                rounds = left;
                if rounds.len() < before {
                    measures.push(candidate.clone());
                    continue 'rounds;
                }
            }
            return Ok(None);
        }
    }

    pub fn rank(&mut self, cut: usize, ranking: &mut Ranking) -> Searched<Vec<Id>> {
        let (mut rank, steps) = self.next_anchor(cut, ranking)?;
        rank.push(self.lab.terms.constant(steps));
        Ok(rank)
    }

    /// The highest measures at an anchor that play can reach next, and the most steps to one.
    fn next_anchor(&mut self, cut: usize, ranking: &mut Ranking) -> Searched<(Vec<Id>, usize)> {
        if ranking.measures[0].contains_key(&cut) {
            return Ok((ranking.measures.iter().map(|measure| measure[&cut]).collect(), 0));
        }
        if let Some(known) = ranking.derived.get(&cut) {
            return Ok(known.clone());
        }
        let width = ranking.measures.len();
        let ended = vec![self.lab.terms.constant(0); width];
        let (mut highest, mut most_steps) = (ended.clone(), 0);
        for (position, (open, steps)) in self.ways_on(cut, ranking.deviator)?.0.into_iter().enumerate() {
            let mut cases = Vec::new();
            for (taken, state, next) in steps {
                let (rank, steps) = next.map_or(Ok((ended.clone(), 0)), |next| self.next_anchor(next, ranking))?;
                let mut moved = self.lab.moving_with_outcome(&state);
                cases.push((taken, self.lab.in_terms(&mut moved, &rank)));
                most_steps = most_steps.max(steps);
            }
            let own = self.lab.first_of(&cases, width);
            let higher = if position == 0 { TRUE } else { self.lab.is_above(&own, &highest) };
            let higher = self.lab.all([open, higher]);
            highest = self.lab.first_of(&[(higher, own), (TRUE, highest)], width);
        }
        Ok(ranking.derived.entry(cut).or_insert((highest, most_steps + 1)).clone())
    }
}

fn within_reach(rounds: &[Round], cut: usize) -> usize {
    let mut reached = vec![cut];
    while let Some(round) = rounds.iter().find(|round| reached.contains(&round.from) && !reached.contains(&round.to)) {
        reached.push(round.to);
    }
    reached.len()
}
