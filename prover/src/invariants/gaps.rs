//! Upper bounds for a game that fades: of many linear guesses, those on which a round shrinks any slack.

use crate::engines::symbolic::bounds::Bound;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::task::Task;
use crate::evidence::upper::{Layer, Squeeze};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, Node, TRUE};
use crate::smt::walk::cone;
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::evaluator::State;
use std::collections::{BTreeMap, BTreeSet};

/// By head, numbers that are guessed or known to be at most 0 at every equilibrium outcome.
pub type Gaps = BTreeMap<usize, Vec<Id>>;

pub struct Guesses {
    /// The least that each agent gets.
    pub floors: Gaps,
    /// The most that all get together.
    pub together: Gaps,
    pub others: Gaps,
}

impl Rounds<'_, '_> {
    /// Guesses that some equilibria bear out.
    pub fn guessed_gaps(&mut self, equilibria: &Heads, feasible: &Heads) -> Searched<Guesses> {
        let ([floors, together, others], are_opposed) = (self.guessed_directions()?, self.are_opposed()?);
        let (claimed, mut guesses) = (self.gaps_of_the_claim()?, <[Gaps; 3]>::default());
        for head in self.heads.clone() {
            let (stays, task) = (self.wpre.task.case_variables(), &mut *self.wpre.task);
            let pieces = [&equilibria[&head][..], &feasible[&head]].concat();
            // Which equilibrium there is may depend on the case.
            let is_point = |(guard, outcome): &Region| {
                task.is_of_the_case(guard.node()) && outcome.iter().all(|&term| task.is_of_the_case(term))
            };
            let has_cases = equilibria[&head].len() > 1 && equilibria[&head].iter().all(is_point) && are_opposed;
            let by_cases = has_cases.then(|| (TRUE, task.smt.first_terms(&equilibria[&head], task.outcome.len())));
            let edges =
                if let [one, other] = task.outcome[..] { hull(task, [one, other], &pieces) } else { Vec::new() };
            let is_known = [self.graph.locations[head].context, task.in_pieces(&equilibria[&head])];
            let (is_known, zero) = (task.smt.all(is_known), task.smt.constant(0));
            let sources =
                [(&floors, Vec::new()), (&together, Vec::new()), (&others, [claimed.clone(), edges].concat())];
            for (list, (directions, more)) in guesses.iter_mut().zip(sources) {
                let mut gaps: BTreeSet<_> = more.into_iter().collect();
                for &direction in directions {
                    gaps.insert(direction);
                    for (guard, outcome) in pieces.iter().chain(&by_cases) {
                        let mut at_outcome = task.smt.substitution(&task.outcome.clone(), outcome);
                        let value = at_outcome.term(&mut task.smt, direction);
                        let bounds = task.smt.upper_bounds(*guard, value, &stays).or_else(Stuck::none_if_too_hard)?;
                        gaps.extend(bounds.into_iter().flatten().map(|bound| task.smt.difference(direction, bound)));
                    }
                }
                list.insert(
                    head,
                    holding(task, is_known, gaps.into_iter().collect(), |task, gap| task.smt.at_least(zero, gap))?,
                );
            }
        }
        let [floors, together, others] = guesses;
        Ok(Guesses { floors, together, others })
    }

    /// Whether only one agent cares about the outcome, or two whose orders sum to nothing.
    pub fn are_opposed(&mut self) -> Searched<bool> {
        let [floors, together, _] = self.guessed_directions()?;
        Ok(floors.len() < 2 || floors.len() == 2 && together.is_empty())
    }

    /// Linear forms of the outcome: what each agent loses; what all gain together; and that, each gain and each cell, both ways.
    fn guessed_directions(&mut self) -> Searched<[Vec<Id>; 3]> {
        let task = &mut *self.wpre.task;
        let keys = task.program.preferences.iter().map(|preference| task.number(&State::new(), &preference.keys[0]));
        let mut keys = keys.collect::<Searched<Vec<_>>>()?;
        keys.retain(|&key| task.smt.mentions(key, &task.outcome));
        let together = task.smt.sum(Rational::ZERO, keys.iter().map(|&key| (key, Rational::ONE)));
        let floors: Vec<_> = keys.iter().map(|&key| task.smt.scaled(Rational::NEG_ONE, key)).collect();
        let mut others: BTreeSet<_> = keys.into_iter().collect();
        for form in task.outcome.clone().into_iter().chain([together]) {
            others.extend([form, task.smt.scaled(Rational::NEG_ONE, form)]);
        }
        others.retain(|&form| task.smt.mentions(form, &task.outcome));
        let together = others.get(&together).into_iter().copied().collect();
        Ok([floors, together, others.into_iter().collect()])
    }

    /// Both sides of each comparison in the claim's formula that is linear in the outcome.
    fn gaps_of_the_claim(&mut self) -> Searched<Vec<Id>> {
        let task = &mut *self.wpre.task;
        let (outcome, mut gaps) = (task.outcome.clone(), Vec::new());
        let formula = task.meets_formula(&outcome)?;
        for node in cone(&task.smt, [formula.node()], |_| true) {
            let Node::Atom(sum) = task.smt.node(node).clone() else { continue };
            let polynomial = Polynomial::of_sum(&task.smt, &sum);
            let is_plain = |factor: &Id| outcome.contains(factor) || task.is_of_the_case(*factor);
            if polynomial.variables().iter().all(is_plain) && task.smt.mentions(node, &outcome) {
                let whole = polynomial.term(&mut task.smt);
                let zeros = vec![task.smt.constant(0); outcome.len()];
                let rest = task.smt.substitution(&outcome, &zeros).term(&mut task.smt, whole);
                let (form, short) = (task.smt.difference(whole, rest), task.smt.abbreviated(rest));
                gaps.extend(
                    [1, -1].map(|sign| task.smt.sum(Rational::ZERO, [(form, sign.into()), (short, sign.into())])),
                );
            }
        }
        Ok(gaps)
    }

    /// The outcomes at which no gap of the first lists exceeds 0, and none of the second `most`.
    pub fn within_gaps(&mut self, known: &Gaps, guessed: &Gaps, most: Id) -> Searched<Heads> {
        let (zero, mut heads) = (self.wpre.task.smt.constant(0), Heads::new());
        for head in self.heads.clone() {
            let pieces = self.wpre.at(head, |wpre| {
                let smt = &mut wpre.task.smt;
                let lists = [(known, zero), (guessed, most)]
                    .map(|(gaps, most)| gaps.get(&head).into_iter().flatten().map(move |&gap| (most, gap)));
                let conditions = lists.into_iter().flatten().map(|(most, gap)| smt.at_least(most, gap)).collect();
                let conditions = smt.without_implied(conditions)?;
                let formula = smt.all(conditions);
                wpre.split_up(formula)
            })?;
            heads.insert(head, pieces);
        }
        Ok(heads)
    }

    /// The pieces of the second sets, as far as they lie in the first.
    pub fn both(&mut self, first: &Heads, second: &Heads) -> Searched<Heads> {
        let (task, mut both) = (&mut *self.wpre.task, second.clone());
        for (head, (guard, outcome)) in
            both.iter_mut().flat_map(|(head, own)| own.iter_mut().map(move |piece| (head, piece)))
        {
            let is_in_first = task.has_outcome(&first[head], outcome);
            *guard = task.smt.all([*guard, is_in_first]);
        }
        self.tidied(both)
    }

    /// The layer that shows the most of some guesses, given the gaps that are known. `loss` is that of the game.
    pub fn squeezed(&mut self, known: &Gaps, mut guessed: Gaps, loss: Id) -> Searched<Option<Layer>> {
        let task = &mut *self.wpre.task;
        let (slack, zero) = (task.smt.evaluator.leaf(Leaf::Slack)?, task.smt.constant(0));
        for (head, gaps) in &mut guessed {
            let conditions: Vec<_> =
                known.get(head).into_iter().flatten().map(|&gap| task.smt.at_least(zero, gap)).collect();
            let is_known = task.smt.all(conditions);
            let idle = holding(task, is_known, gaps.clone(), |task, gap| task.smt.at_least(zero, gap))?;
            gaps.retain(|gap| !idle.contains(gap));
        }
        let is_slack = task.smt.at_least(slack, zero);
        let outer = task.smt.enter(is_slack);
        let found = self.squeezed_by(slack, known, guessed, loss);
        self.wpre.task.smt.leave(outer);
        found
    }

    fn squeezed_by(&mut self, slack: Id, known: &Gaps, mut guessed: Gaps, loss: Id) -> Searched<Option<Layer>> {
        while guessed.values().any(|gaps| !gaps.is_empty()) {
            let strongest = self.strongest(&guessed)?;
            let beside = self.without_older_floors(known, &strongest)?;
            let assumed = self.within_gaps(&beside, &strongest, slack)?;
            let (after, task) = (self.after(&assumed)?, &mut *self.wpre.task);
            let (zero, mut premises, mut all_shrink) = (task.smt.constant(0), BTreeMap::new(), true);
            for (&head, gaps) in &mut guessed {
                let mut conditions = vec![
                    self.graph.locations[head].context,
                    !task.smt.at_least(zero, slack),
                    task.in_pieces(&after[&head]),
                ];
                conditions.extend(known.get(&head).into_iter().flatten().map(|&gap| task.smt.at_least(zero, gap)));
                let premise = task.smt.all(conditions);
                *gaps = holding(task, premise, std::mem::take(gaps), |task, gap| !task.smt.at_least(gap, slack))?;
                all_shrink &= strongest[&head].iter().all(|gap| gaps.contains(gap));
                premises.insert(head, premise);
            }
            if !all_shrink {
                continue;
            }
            match self.shrink(slack, loss, &premises, &strongest)? {
                Err((head, gap)) => guessed.entry(head).or_default().retain(|&other| other != gap),
                Ok(shrink) => {
                    let mut bounds = self.bounds(&after)?;
                    self.heads.iter().for_each(|&head| bounds[head] = Bound { formula: TRUE, ..Bound::default() });
                    let squeeze = Some(Squeeze { gaps: strongest, shrink });
                    return Ok(Some(Layer {
                        bounds,
                        measure: self.stage_within_a_round(),
                        excludes_worst: false,
                        squeeze,
                    }));
                }
            }
        }
        Ok(None)
    }

    /// The known gaps, less the floors for which there is a new guess. With both, each threat would have two cases.
    fn without_older_floors(&mut self, known: &Gaps, guessed: &Gaps) -> Searched<Gaps> {
        let ([floors, ..], task, mut kept) = (self.guessed_directions()?, &mut *self.wpre.task, known.clone());
        for (head, own) in &mut kept {
            let mut is_among = |gap, others: &[Id]| others.iter().any(|&other| are_parallel(task, gap, other));
            own.retain(|&gap| !(is_among(gap, &floors) && is_among(gap, &guessed[head])));
        }
        Ok(kept)
    }

    /// The floors of each agent, and the most that all get together, each as a list of its own.
    pub fn one_by_one(&mut self, guesses: &Guesses) -> Searched<Vec<Gaps>> {
        let ([floors, together, _], task) = (self.guessed_directions()?, &mut *self.wpre.task);
        let each = floors
            .iter()
            .map(|floor| (floor, &guesses.floors))
            .chain(together.iter().map(|sum| (sum, &guesses.together)));
        let along = |(&direction, gaps): (&Id, &Gaps)| {
            let mut gaps = gaps.clone();
            gaps.values_mut().for_each(|own| own.retain(|&gap| are_parallel(task, gap, direction)));
            gaps
        };
        Ok(each.map(along).collect())
    }

    /// Leaves out each gap that another always exceeds.
    fn strongest(&mut self, gaps: &Gaps) -> Searched<Gaps> {
        let (task, mut strongest) = (&mut *self.wpre.task, gaps.clone());
        for own in strongest.values_mut() {
            for at in (0..own.len()).rev() {
                let (gap, mut is_needed) = (own.remove(at), true);
                for &other in own.iter() {
                    let is_less = task.smt.at_least(other, gap);
                    is_needed =
                        is_needed && !(task.is_of_the_case(is_less.node()) && task.smt.decide(is_less)? == TRUE);
                }
                own.splice(at..at, is_needed.then_some(gap));
            }
        }
        Ok(strongest)
    }

    /// By how much all gaps stay below the slack, or else one for which no such term is found.
    fn shrink(
        &mut self,
        slack: Id,
        loss: Id,
        premises: &BTreeMap<usize, Formula>,
        gaps: &Gaps,
    ) -> Searched<Result<Id, (usize, Id)>> {
        let (is_of_the_case, smt) = (self.wpre.task.case_variables(), &mut self.wpre.task.smt);
        let (usual, zero) = (smt.split_product(&[loss, slack]), smt.constant(0));
        let mut margins = vec![usual];
        for (&head, &gap) in gaps.iter().flat_map(|(head, own)| own.iter().map(move |gap| (head, gap))) {
            let room = smt.difference(slack, gap);
            let falls_short = [premises[&head], !smt.at_least(room, usual)];
            let falls_short = smt.all(falls_short);
            if !smt.is_ruled_out(falls_short)? {
                let Some(own) =
                    smt.margins(falls_short, room, &|variable| variable == slack || is_of_the_case(variable))?
                else {
                    return Ok(Err((head, gap)));
                };
                margins.extend(own.into_iter().filter(|margin| !margins.contains(margin)).collect::<Vec<_>>());
            }
        }
        let has_slack = !smt.at_least(zero, slack);
        smt.within(has_slack, |smt| smt.least_positive(&margins)).map(Ok)
    }
}

fn are_parallel(task: &mut Task, gap: Id, other: Id) -> bool {
    let between = task.smt.difference(gap, other);
    !task.smt.mentions(between, &task.outcome)
}

/// The gaps of which something follows from a premise.
fn holding(
    task: &mut Task,
    premise: Formula,
    gaps: Vec<Id>,
    says: impl Fn(&mut Task, Id) -> Formula,
) -> Searched<Vec<Id>> {
    let formulas: Vec<_> = gaps.iter().map(|&gap| says(task, gap)).collect();
    let implied = task.smt.implied(premise, formulas.clone())?;
    Ok(gaps.into_iter().zip(formulas).filter(|(_, formula)| implied.contains(formula)).map(|(gap, _)| gap).collect())
}

/// For outcomes of two cells that are constants: the edges of their convex hull, as gaps.
fn hull(task: &mut Task, cells: [Id; 2], pieces: &[(Formula, Vec<Id>)]) -> Vec<Id> {
    let constant = |term: Id| task.smt.as_constant(term).cloned();
    let points: BTreeSet<_> =
        pieces.iter().filter_map(|(_, outcome)| constant(outcome[0]).zip(constant(outcome[1]))).collect();
    let mut edges = Vec::new();
    for (from, to) in
        points.iter().flat_map(|from| points.iter().map(move |to| (from, to))).filter(|(from, to)| from != to)
    {
        let length = dashu_base::Abs::abs(&to.1 - &from.1) + dashu_base::Abs::abs(&from.0 - &to.0);
        let normal = ((&to.1 - &from.1) / &length, (&from.0 - &to.0) / &length);
        let height = |point: &(Rational, Rational)| &normal.0 * &point.0 + &normal.1 * &point.1;
        if points.iter().all(|point| height(point) <= height(from)) {
            edges.push(task.smt.sum(-height(from), [(cells[0], normal.0.clone()), (cells[1], normal.1.clone())]));
        }
    }
    edges
}
