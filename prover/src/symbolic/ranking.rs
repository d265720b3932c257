//! Finds integers that fall along equilibrium play, which shows that it ends.

use super::lab::Searched;
use super::model::cone;
use super::wpre::{End, Wpre};
use mpl_cert_format::certificate::Literal;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Action, Role};
use mpl_check::symbolic::expressions::State;
use mpl_check::symbolic::terms::{FALSE, Id, Node, not};
use std::collections::BTreeMap;

const MOST_ROUNDS: usize = 512;
const MOST_SUMMED: usize = 16;

/// A way in which equilibrium play gets from the cut of one loop to that of the next, or of the same.
pub struct Round {
    pub from: usize,
    pub to: usize,
    taken: Literal,
    state: State,
}

/// A measure for each loop's cut.
pub type Measure = BTreeMap<usize, Id>;

impl Wpre<'_, '_> {
    /// The cuts that equilibrium play reaches next from a cut, in terms of the arbitrary state.
    fn successors(&mut self, cut: usize) -> Searched<Vec<(Literal, State, Option<usize>)>> {
        let stage = self.stage(cut, &self.lab.anywhere.clone())?;
        let mut playing = self.lab.substitution(
            &stage.profile,
            &self.solved.get(&cut).map_or(stage.profile.clone(), |solved| solved.moves.clone()),
        );
        let state =
            stage.played.iter().map(|(&slot, &term)| (slot, self.lab.in_terms(&mut playing, &[term])[0])).collect();
        let (paths, _) = self.paths(self.skeleton.cuts[cut].next, &state, false)?;
        Ok(paths
            .into_iter()
            .map(|path| (path.taken, path.state, if let End::Cut(next) = path.end { Some(next) } else { None }))
            .collect())
    }

    pub fn rounds(&mut self) -> Searched<Vec<Round>> {
        let mut rounds = Vec::new();
        for from in self.loops() {
            let invariant = self.lab.in_pieces(&self.solved[&from].pieces);
            let mut pending = vec![(from, invariant, self.lab.anywhere.clone())];
            while let Some((cut, before, state)) = pending.pop() {
                let mut moved = self.lab.moving_to(&state);
                for (taken, state, next) in self.successors(cut)? {
                    let taken = self.lab.in_formula(&mut moved, taken);
                    let taken = self.lab.all([before, taken]);
                    let Some(to) = next.filter(|_| taken != FALSE) else { continue };
                    let state =
                        state.iter().map(|(&slot, &term)| (slot, self.lab.in_terms(&mut moved, &[term])[0])).collect();
                    match self.lab.model(taken)? {
                        _ if rounds.len() + pending.len() > MOST_ROUNDS => return Err(super::lab::Stuck::TooHard),
                        Some(_) if self.is_loop(to) => rounds.push(Round { from, to, taken, state }),
                        Some(_) => pending.push((to, taken, state)),
                        None => {}
                    }
                }
            }
        }
        Ok(rounds)
    }

    /// That a round breaks a measure: it rises or, if it is to fall, stays or was negative.
    pub fn breaks(&mut self, round: &Round, measure: &Measure, must_fall: bool) -> Literal {
        let lab = &mut *self.lab;
        let mut moved = lab.moving_to(&round.state);
        let (before, after, zero) =
            (measure[&round.from], lab.in_terms(&mut moved, &[measure[&round.to]])[0], lab.terms().constant(0));
        let kept = if must_fall {
            vec![not(lab.terms().at_least(after, before)), lab.terms().at_least(before, zero)]
        } else {
            vec![lab.terms().at_least(before, after)]
        };
        let kept = lab.all(kept);
        lab.all([round.taken, not(kept)])
    }

    /// The `decreases` hints of a loop's cut, as integers.
    pub fn hinted_measures(&mut self, cut: usize) -> Searched<Vec<Id>> {
        let lab = &mut *self.lab;
        let Action::While { measures, .. } = &lab.program.statements[self.skeleton.cuts[cut].statement].action else {
            return Ok(Vec::new());
        };
        lab.evaluator.state = lab.anywhere.clone();
        let terms = measures
            .iter()
            .map(|measure| lab.evaluator.number(measure).map(|term| lab.terms().floor(term)))
            .collect::<Result<_, _>>()?;
        lab.without_fault();
        Ok(terms)
    }

    /// The hints, then the distance to each boundary that the invariants and the rounds mention, then sums of two.
    fn candidate_measures(&mut self, rounds: &[Round]) -> Searched<Vec<Id>> {
        let mut candidates = Vec::new();
        for cut in self.loops() {
            candidates.extend(self.hinted_measures(cut)?);
        }
        let lab = &mut *self.lab;
        let (state, outcome): (Vec<_>, _) =
            (lab.var_cells.iter().map(|cell| lab.anywhere[&cell.slot]).collect(), lab.outcome.clone());
        let mut distances = state.clone();
        for id in cone(lab.terms(), rounds.iter().map(|round| round.taken / 2), |_| true) {
            if let Node::Atom(linear) = lab.terms().nodes[id as usize].clone()
                && linear.parts.iter().all(|(part, _)| {
                    matches!(lab.evaluator.terms.nodes[*part as usize], Node::Variable(_)) && !outcome.contains(part)
                })
                && linear.parts.iter().any(|(part, _)| state.contains(part))
            {
                let sum = lab.terms().sum(linear.constant, linear.parts);
                distances.extend([1, -1].map(|sign| lab.terms().sum(Rational::ONE, [(sum, sign.into())])));
            }
        }
        for parameter in lab.program.cells_of(Role::Param) {
            let parameter = lab.start[&parameter.slot];
            distances.extend(
                state.iter().map(|&cell| {
                    lab.terms().sum(Rational::ONE, [(parameter, Rational::ONE), (cell, Rational::NEG_ONE)])
                }),
            );
        }
        let mut seen = foldhash::HashSet::default();
        let mut distances: Vec<_> = distances.into_iter().map(|term| lab.terms().floor(term)).collect();
        distances.retain(|&term| seen.insert(term));
        candidates.extend(&distances);
        for (position, &first) in distances.iter().enumerate().take(MOST_SUMMED) {
            candidates.extend(
                distances[..position]
                    .iter()
                    .map(|&second| lab.terms().sum(Rational::ZERO, [(first, Rational::ONE), (second, Rational::ONE)])),
            );
        }
        Ok(candidates)
    }

    /// Measures that, one after another, fall on every round. `last_resort` is tried when no plain term will do.
    pub fn measures(&mut self, last_resort: Option<Measure>) -> Searched<Option<Vec<Measure>>> {
        let (mut rounds, loops, mut models) = (self.rounds()?, self.loops(), Vec::new());
        let common = |term| loops.iter().map(|&cut| (cut, term)).collect::<Measure>();
        let candidates: Vec<_> = self.candidate_measures(&rounds)?.into_iter().map(common).chain(last_resort).collect();
        let mut measures = Vec::new();
        'rounds: loop {
            // The number of loops still within reach falls whenever play leaves a group of loops for good.
            let reach: BTreeMap<_, _> = loops.iter().map(|&cut| (cut, within_reach(&rounds, cut))).collect();
            rounds.retain(|round| reach[&round.from] == reach[&round.to]);
            if measures.is_empty() || loops.len() > 1 && !reach.values().all(|&count| count == loops.len()) {
                measures.push(reach.into_iter().map(|(cut, count)| (cut, self.lab.terms().constant(count))).collect());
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

    /// The rank of a cut. Before a choice it is that of the loop's cut that play reaches next, and the steps to it.
    pub fn rank(
        &mut self,
        cut: usize,
        measures: &[Measure],
        ranks: &mut BTreeMap<usize, (Vec<Id>, usize)>,
    ) -> Searched<(Vec<Id>, usize)> {
        if self.is_loop(cut) {
            return Ok((measures.iter().map(|measure| measure[&cut]).collect(), 0));
        }
        if let Some(known) = ranks.get(&cut) {
            return Ok(known.clone());
        }
        let (mut cases, mut steps) = (Vec::new(), 0);
        for (taken, state, next) in self.successors(cut)? {
            let ended = (vec![self.lab.terms().constant(0); measures.len()], 0);
            let (rank, after) = next.map_or(Ok(ended), |next| self.rank(next, measures, ranks))?;
            let mut moved = self.lab.moving_to(&state);
            cases.push((taken, self.lab.in_terms(&mut moved, &rank)));
            steps = steps.max(after);
        }
        let rank = (self.lab.first_of(&cases, measures.len()), steps + 1);
        Ok(ranks.entry(cut).or_insert(rank).clone())
    }
}

fn within_reach(rounds: &[Round], cut: usize) -> usize {
    let mut reached = vec![cut];
    while let Some(round) = rounds.iter().find(|round| reached.contains(&round.from) && !reached.contains(&round.to)) {
        reached.push(round.to);
    }
    reached.len()
}
