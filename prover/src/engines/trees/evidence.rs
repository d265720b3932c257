//! Judges the claim by a solved tree, and writes its bounds. Both are exact, and each speaks only of one node's moves.

use super::cases::Cases;
use super::nodes::{Node, Tree};
use super::solving::{Outcome, Solution, Solutions, Solver, Subgame};
use crate::engines::symbolic::task::Task;
use crate::evidence::draft::{Draft, Sides};
use crate::evidence::finding::Finding;
use crate::evidence::writer::Writer;
use crate::game::Game;
use crate::messages::conclusion::Failing;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, TRUE};
use foldhash::HashMap;
use mpl_cert_format::formulas::{Bound, Cut, Layer, Lower, Probe, Reach, Upper};
use mpl_cert_format::program::ClaimKind;
use mpl_check::symbolic::evaluator::State;

pub fn conclude<'p>(
    mut solver: Solver<'_, 'p>,
    game: &Game<'p>,
    tree: &Tree,
    solved: &Solutions,
    sides: Sides,
) -> Searched<Finding> {
    let shown = sides.lower.then(|| shown_outcome(&mut solver, solved.root)).transpose()?;
    let mut author = Author { solver, game, tree, solved, formulas: HashMap::default(), threats: HashMap::default() };
    if sides.upper {
        let fails = [author.formula(solved.root), author.solver.task.unwanted()?];
        let fails = author.solver.task.smt.all(fails);
        if let Some(model) = author.solver.task.small_model(fails)? {
            return Ok(Finding::Counterexample(model, Failing::Unwanted));
        }
    }
    let mut draft = Draft::new(author.solver.task);
    if let Some(shown) = shown {
        let Solver { task, outcomes, .. } = &mut author.solver;
        let fails = shown.formula(task, &mut |_, outcome| Formula::constant(outcome.is_none()));
        if let Some(model) = task.small_model(fails)? {
            return Ok(Finding::Counterexample(model, Failing::Missing));
        }
        let outcome = numbers(task, &shown, |outcome| outcomes[outcome.unwrap_or_default()].clone());
        let outcome = Some(draft.writer.list(&mut task.smt, &outcome));
        let cuts = (0..game.cuts.len()).map(|cut| author.lower(&mut draft.writer, cut)).collect::<Searched<_>>()?;
        draft.lower = Some(Lower { cuts, outcome, ..Lower::default() });
    }
    if sides.upper {
        draft.upper = Some(author.upper(&mut draft.writer)?);
    }
    author.solver.task.smt.spend(0)?;
    Ok(draft.into_proof(author.solver.task, game).into())
}

/// An equilibrium outcome such as the claim asks for, where there is one.
fn shown_outcome(
    Solver { task, facts, outcomes, solutions, .. }: &mut Solver,
    root: Solution,
) -> Searched<Cases<Option<Outcome>>> {
    facts.by_cases(task, |region| {
        for &outcome in solutions[root].within(region)? {
            let is_wanted = match region.task.claim.kind {
                ClaimKind::Attains => region.task.smt.same(&region.task.goal.clone(), &outcomes[outcome]),
                ClaimKind::Some => region.task.meets_formula(&outcomes[outcome])?,
                ClaimKind::Every | ClaimKind::No => TRUE,
            };
            if region.holds(is_wanted)? {
                return Ok(Some(outcome));
            }
        }
        Ok(None)
    })
}

fn select(task: &mut Task, condition: Formula, then: Vec<Id>, otherwise: Vec<Id>) -> Vec<Id> {
    then.into_iter().zip(otherwise).map(|(then, otherwise)| task.smt.select(condition, then, otherwise)).collect()
}

fn numbers<T>(task: &mut Task, cases: &Cases<T>, of: impl Fn(&T) -> Vec<Id>) -> Vec<Id> {
    cases.fold(task, &mut |_, value| of(value), &select)
}

/// The terms that go with an arbitrary one of some ascending moves.
fn by_move(task: &mut Task, any_move: Id, moves: &[Id], terms: &[Vec<Id>]) -> Vec<Id> {
    if moves.len() == 1 {
        return terms[0].clone();
    }
    let middle = moves.len() / 2;
    let low = by_move(task, any_move, &moves[..middle], &terms[..middle]);
    let high = by_move(task, any_move, &moves[middle..], &terms[middle..]);
    let is_high = task.smt.at_least(any_move, moves[middle]);
    select(task, is_high, high, low)
}

struct Author<'a, 'p> {
    solver: Solver<'a, 'p>,
    game: &'a Game<'p>,
    tree: &'a Tree,
    solved: &'a Solutions,
    formulas: HashMap<Solution, Formula>,
    threats: HashMap<(Id, Solution), Vec<Id>>,
}

/// A node of a cut, and that the arbitrary state is at it.
struct Place<'a> {
    is_here: Formula,
    node: &'a Node,
    solved: &'a Subgame,
}

impl<'a> Author<'a, '_> {
    /// That the arbitrary outcome is in a solution.
    fn formula(&mut self, solution: Solution) -> Formula {
        let Solver { task, outcomes, solutions, .. } = &mut self.solver;
        *self.formulas.entry(solution).or_insert_with(|| {
            solutions[solution].formula(task, &mut |task, set| {
                let each: Vec<_> =
                    set.iter().map(|&outcome| task.smt.same(&task.outcome.clone(), &outcomes[outcome])).collect();
                task.smt.any(each)
            })
        })
    }

    fn threat(&mut self, agent: Id, solution: Solution) -> Searched<Vec<Id>> {
        if !self.threats.contains_key(&(agent, solution)) {
            let cases = self.solver.threat(agent, solution)?;
            let terms = numbers(self.solver.task, &cases, |&outcome| self.solver.outcomes[outcome].clone());
            self.threats.insert((agent, solution), terms);
        }
        Ok(self.threats[&(agent, solution)].clone())
    }

    fn places(&mut self, cut: usize) -> Vec<Place<'a>> {
        let (task, tree, solved) = (&mut *self.solver.task, self.tree, self.solved);
        let place = |&number: &usize| {
            let node = &tree.nodes[number];
            let (cells, terms): (Vec<_>, Vec<_>) =
                node.held.iter().map(|(slot, term)| (task.anywhere[slot], *term)).unzip();
            Place {
                is_here: task.smt.same(&cells, &terms),
                node,
                solved: solved.nodes[number].as_ref().expect("all are solved"),
            }
        };
        tree.at_cut[cut].iter().map(place).collect()
    }

    /// That the arbitrary state is at one of some places, and the arbitrary outcome is an equilibrium outcome there.
    fn exact(&mut self, places: &[Place]) -> Formula {
        let mut each = Vec::new();
        for place in places {
            let formula = self.formula(place.solved.solution);
            each.push(self.solver.task.smt.all([place.is_here, formula]));
        }
        self.solver.task.smt.any(each)
    }

    /// Writes the terms of the place that the arbitrary state is at. With no place, any will do.
    fn by_place(
        &mut self,
        writer: &mut Writer,
        places: &[Place],
        width: usize,
        terms: impl Fn(&mut Self, &Place) -> Searched<Vec<Id>>,
    ) -> Searched<Vec<usize>> {
        let mut groups = Vec::<(Formula, Vec<Id>)>::new();
        for place in places {
            let own = terms(self, place)?;
            match groups.iter_mut().find(|(_, known)| *known == own) {
                Some((when, _)) => *when = self.solver.task.smt.any([*when, place.is_here]),
                None => groups.push((place.is_here, own)),
            }
        }
        let terms = self.solver.task.smt.first_terms(&groups, width);
        Ok(writer.list(&mut self.solver.task.smt, &terms))
    }

    /// The movers of a cut and the cells of their moves. Only a cut that no play reaches has other than one of each.
    fn shape(&mut self, cut: usize, places: &[Place]) -> Searched<(usize, usize)> {
        if !places.is_empty() {
            return Ok((1, 1));
        }
        let task = &mut *self.solver.task;
        let stage = task.stage(&State::new(), self.game.cuts[cut].moves())?;
        Ok((stage.movers.len(), stage.profile.len()))
    }

    fn lower(&mut self, writer: &mut Writer, cut: usize) -> Searched<Cut> {
        let places = self.places(cut);
        let (formula, (movers, width)) = (self.exact(&places), self.shape(cut, &places)?);
        let moves = self.by_place(writer, &places, width, |author, Place { node, solved, .. }| {
            let case = |&position: &usize| (author.formula(solved.after[position]), node.moves[position]);
            let cases: Vec<_> = solved.played.iter().map(case).collect();
            Ok(vec![author.solver.task.smt.first_of(&cases)])
        })?;
        let threat =
            self.by_place(writer, &places, self.solver.task.outcome.len(), |author, Place { node, solved, .. }| {
                let threats = solved.after.iter().map(|&solution| author.threat(node.agent, solution));
                let threats = threats.collect::<Searched<Vec<_>>>()?;
                Ok(by_move(author.solver.task, node.any_move, &node.moves, &threats))
            })?;
        let formula = writer.formula(&mut self.solver.task.smt, formula);
        Ok(Cut { formula, moves, outcomes: vec![threat; if movers == 0 { 0 } else { movers + 1 }], ..Cut::default() })
    }

    /// The stage of a cut is its number, and its one probe is the move with the best threat.
    fn upper(&mut self, writer: &mut Writer) -> Searched<Upper> {
        let (mut reach, mut bounds) = (Vec::new(), Vec::new());
        for cut in 0..self.game.cuts.len() {
            let places = self.places(cut);
            let (formula, (_, width)) = (self.exact(&places), self.shape(cut, &places)?);
            let first = self.by_place(writer, &places, width, |_, place| Ok(vec![place.node.moves[0]]))?;
            let safest = self.by_place(writer, &places, width, |author, Place { node, solved, .. }| {
                Ok(numbers(author.solver.task, &solved.safest, |&position| vec![node.moves[position]]))
            })?;
            let terms = &mut self.solver.task.smt;
            let (reached, stage) = (terms.any(places.iter().map(|place| place.is_here)), terms.constant(cut));
            reach.push(Reach { moves: first, formula: writer.formula(terms, reached), ..Reach::default() });
            bounds.push(Bound {
                gaps: Vec::new(),
                stage: writer.list(terms, &[stage]),
                worst: writer.formula(terms, FALSE),
                probes: Vec::from_iter((!places.is_empty()).then_some(Probe { mover: Some(0), moves: safest })),
                formula: writer.formula(terms, formula),
            });
        }
        let terms = &mut self.solver.task.smt;
        let one = terms.constant(1);
        Ok(Upper {
            reach,
            fading: None,
            layers: vec![Layer { steps: writer.list(terms, &[one]), bounds, shrink: None }],
        })
    }
}
