//! Takes up the `invariant` and `decreases` hints, and says where a wrong one fails.

use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::running::{End, Mover};
use crate::engines::symbolic::task::Task;
use crate::engines::symbolic::wpre::Wpre;
use crate::game::Turn;
use crate::messages::diagnostic::Diagnostic;
use crate::smt::model::Model;
use crate::smt::stuck::Searched;
use crate::smt::terms::{FALSE, Formula, Id, TRUE, not};
use mpl_cert_format::program::{Claim, Role, Span};
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

pub fn unusable(claim: &Claim, hint: Span) -> Diagnostic {
    let message = format!("this hint does not work for claim {}, so the search goes on without it", claim.name);
    Diagnostic::warning(message).label(hint, "the hint")
}

impl Wpre<'_, '_> {
    /// By cut: what the `invariant` hints say while their loop goes on. What follows a loop needs no guess.
    pub fn hints(&mut self) -> Searched<BTreeMap<usize, Pieces>> {
        let mut hints = BTreeMap::new();
        for (number, cut) in self.game.cuts.iter().enumerate() {
            if let Turn::Head { condition, invariants: invariants @ [_, ..], .. } = cut.turn {
                let formula = self.task.surely(&self.task.anywhere.clone(), invariants.iter().chain([condition]))?;
                hints.insert(number, self.split_up(formula)?);
            }
        }
        Ok(hints)
    }

    /// Says that a round does not keep a lower or an upper bound at the e-state of a model.
    pub fn describe_gap(&self, cut: usize, model: &mut Model, is_upper: bool) -> String {
        let (at, outcome) = (self.describe_cut(cut, model), self.task.describe_outcome(model));
        if is_upper {
            format!("at {at} it excludes ({outcome}), which one more round does not rule out")
        } else {
            format!("at {at} it allows ({outcome}), which one more round does not bear out")
        }
    }

    /// The parameters, and the cells that matter at a cut.
    fn describe_cut(&self, cut: usize, model: &mut Model) -> String {
        self.describe_state(cut, &self.task.anywhere, model, true)
    }

    fn describe_state(&self, cut: usize, state: &State, model: &mut Model, with_parameters: bool) -> String {
        let live = &self.game.cuts[cut].live;
        self.task.describe(state, model, |number, role| {
            role == Role::Param && with_parameters || role == Role::Var && live.contains(number)
        })
    }

    /// Says how play from an e-state of a hint leaves the hint, or why its outcome is no equilibrium there.
    pub fn explain_break(&mut self, cut: usize, warning: Diagnostic, model: &mut Model) -> Searched<Diagnostic> {
        let (at, outcome) = (self.describe_cut(cut, model), self.task.describe_outcome(model));
        let warning = warning.note(format!("at {at}, the hint allows ({outcome})"));
        let mut variables: Vec<Id> =
            self.task.case_cells().iter().map(|(_, cell)| self.task.start[&cell.slot]).collect();
        variables.extend(self.task.anywhere.values());
        let values = self.task.smt.constants(model, &variables);
        let (mut fixed, mut model) = (self.task.smt.same(&variables, &values), model.clone());
        let (mut predicate, mut state, mut moves) = (self.game.cuts[cut].next, self.task.anywhere.clone(), Vec::new());
        loop {
            let (paths, sound) = self.task.paths(self.game, predicate, &state)?;
            let so_far = if moves.is_empty() {
                "but then".into()
            } else {
                format!("but if {}, then", moves.join(", and then "))
            };
            let path = paths
                .into_iter()
                .find(|path| self.task.smt.holds(&mut model, path.taken))
                .filter(|_| self.task.smt.holds(&mut model, sound));
            let Some(path) = path else { return Ok(warning.note(format!("{so_far} the mechanism meets a fault"))) };
            let choice = match path.end {
                End::Cut(choice) if !self.game.cuts[choice].is_head() => choice,
                _ => {
                    let pieces = self.pieces(predicate, &state)?;
                    let outcomes = self.task.answers(&[], &pieces)?.remove(0);
                    let which = if outcomes.iter().any(|(holds, _)| self.task.smt.holds(&mut model, *holds)) {
                        "only other outcomes"
                    } else {
                        "no outcome"
                    };
                    let there = self.describe_state(cut, &path.state, &mut model, false);
                    return Ok(warning.note(format!("{so_far} the state becomes {there}, where it allows {which}")));
                }
            };
            let (stage, next) =
                (self.task.stage(&path.state, self.game.cuts[choice].moves())?, self.game.cuts[choice].next);
            let after = self.pieces(next, &stage.played)?;
            let task = &mut *self.task;
            let answers: Vec<_> =
                task.answers(&stage.movers, &after)?.iter().map(|regions| task.smt.union(regions)).collect();
            let (dead_end, keeps) = (not(answers[stage.movers.len()]), task.in_pieces(&after));
            let [dead_end, keeps] = [dead_end, keeps].map(|condition| task.smt.all([fixed, stage.in_menus, condition]));
            let span = task.program.statements[self.game.cuts[choice].statement].span;
            let Some(found) = task.smt.model(dead_end)? else {
                return task.explain_instability(
                    &stage.movers,
                    &answers,
                    keeps,
                    fixed,
                    &so_far,
                    warning.label(span, "it fails at this choice"),
                );
            };
            model = found;
            moves.push(
                stage
                    .movers
                    .iter()
                    .map(|mover| task.describe_move(mover, &mut model))
                    .collect::<Vec<_>>()
                    .join(" and "),
            );
            let values = task.smt.constants(&mut model, &stage.profile);
            let played = task.smt.same(&stage.profile, &values);
            (fixed, predicate, state) = (task.smt.all([fixed, played]), next, stage.played);
        }
    }

    /// A warning for each `decreases` hint that equilibrium play does not lower in some round of its loop.
    pub fn faults_of_measures(&mut self) -> Searched<Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        for (head, location) in self.graph.locations.iter().enumerate() {
            let Turn::Head { measures: [written], .. } = self.game.cuts[location.cut].turn else { continue };
            let term = self.task.number(&State::new(), written)?;
            let fails = self.fails_to_fall(head, term);
            let Some(mut model) = self.task.small_model(fails)? else { continue };
            let (at, value) = (self.describe_cut(location.cut, &mut model), self.task.smt.value(&mut model, term));
            let how = if value < 0.into() { "which is negative" } else { "and the next round does not lower it" };
            warnings.push(unusable(self.task.claim, written.span).note(format!("at {at} it is {value}, {how}")));
        }
        Ok(warnings)
    }

    /// That equilibrium play goes once round a loop from one of its heads, and a term was negative or does not fall.
    fn fails_to_fall(&mut self, head: usize, term: Id) -> Formula {
        let (promises, graph, zero) = (self.promises(None), self.graph, self.task.smt.constant(0));
        let (task, mut fails) = (&mut *self.task, FALSE);
        let mut pending = vec![(head, TRUE, State::new())];
        while let Some((from, before, state)) = pending.pop().filter(|_| !task.smt.is_spent()) {
            for (link, _) in promises.iter().filter(|(link, _)| link.from == from) {
                let (taken, mut reached) = (task.formula_in(&state, link.when), state.clone());
                let (taken, cut) = (task.smt.all([before, taken]), graph.locations[link.to].cut);
                reached.extend(link.state.iter().map(|(&slot, &held)| (slot, task.term_in(&state, held))));
                if cut == graph.locations[head].cut {
                    let after = task.term_in(&reached, term);
                    let falls = [!task.smt.at_least(after, term), task.smt.at_least(term, zero)];
                    let stays = [taken, !task.smt.all(falls)];
                    let stays = task.smt.all(stays);
                    fails = task.smt.any([fails, stays]);
                } else if !self.game.cuts[cut].is_head() {
                    pending.push((link.to, taken, reached));
                }
            }
        }
        let is_there = graph.is_at(task, head);
        task.smt.all([is_there, fails])
    }
}

impl Task<'_> {
    /// `keeps` says that a profile keeps the outcome, and `answers` that each mover is deterred.
    fn explain_instability(
        &mut self,
        movers: &[Mover],
        answers: &[Formula],
        keeps: Formula,
        fixed: Formula,
        so_far: &str,
        warning: Diagnostic,
    ) -> Searched<Diagnostic> {
        let profile = |task: &Self, model: &mut Model| {
            movers.iter().map(|mover| task.describe_move(mover, model)).collect::<Vec<_>>().join(" and ")
        };
        let Some(mut model) = self.smt.model(keeps)? else {
            let in_menus = self.smt.all(movers.iter().map(|mover| mover.in_menu).chain([fixed]));
            let example = self
                .smt
                .model(in_menus)?
                .map_or(String::new(), |mut model| format!("; for one, not if {}", profile(self, &mut model)));
            return Ok(
                warning.note(format!("{so_far} no profile leads to a state at which it allows that outcome{example}"))
            );
        };
        for (position, mover) in movers.iter().enumerate() {
            let others: Vec<_> = movers
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != position)
                .flat_map(|(_, other)| other.values.clone())
                .collect();
            let values = self.smt.constants(&mut model, &others);
            let stay = self.smt.same(&others, &values);
            let pays = self.smt.all([fixed, stay, mover.in_menu, not(answers[position])]);
            if let Some(mut deviation) = self.smt.model(pays)? {
                let (played, instead) = (profile(self, &mut model), self.describe_move(mover, &mut deviation));
                return Ok(warning
                    .note(format!("that outcome follows if {played}; but it pays to deviate, so that {instead}")));
            }
        }
        Ok(warning)
    }
}
