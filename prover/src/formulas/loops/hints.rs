//! Takes up the `invariant` and `decreases` hints, and says where a wrong one fails.

use super::ranking::Measure;
use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::terms::{Formula, Id, Node, not};
use crate::formulas::arithmetic::walk::cone;
use crate::formulas::lab::Pieces;
use crate::formulas::lab::{Lab, Searched};
use crate::formulas::running::End;
use crate::formulas::running::Mover;
use crate::formulas::wpre::predicates::{Demand, Wpre};
use crate::messages::diagnostic::Diagnostic;
use mpl_cert_format::certificate::Predicate;
use mpl_cert_format::program::{Action, Expr, Role, Span};
use mpl_check::symbolic::evaluator::State;
use std::collections::BTreeMap;

pub struct Hint {
    pub span: Span,
    formula: Formula,
    /// The predicate after the loop.
    exit: usize,
}

impl<'p> Wpre<'_, 'p> {
    fn hints_of(&self, cut: usize) -> (&'p [Expr], &'p [Expr]) {
        match &self.lab.program.statements[self.skeleton.cuts[cut].statement].action {
            Action::While { invariants, measures, .. } => (invariants, measures),
            _ => (&[], &[]),
        }
    }

    /// That some formulas hold in the arbitrary e-state, without a fault.
    fn truth_anywhere(&mut self, formulas: &'p [Expr]) -> Searched<Formula> {
        self.lab.surely(&self.lab.anywhere.clone(), formulas)
    }

    /// The condition of a loop, which holds at its cut.
    pub fn loop_condition(&mut self, cut: usize) -> Searched<Formula> {
        self.truth_anywhere(self.lab.program.statements[self.skeleton.cuts[cut].statement].action.conditions())
    }

    /// Lets each hint stand for the head of its loop. Returns the hints, and what they say at the loops' cuts.
    pub fn take_hints(&mut self) -> Searched<(BTreeMap<usize, Hint>, BTreeMap<usize, Pieces>)> {
        let (mut hints, mut invariants) = (BTreeMap::new(), BTreeMap::new());
        for (head, predicate) in self.skeleton.derivation.predicates.iter().enumerate() {
            let Predicate::Split(statement, next) = predicate else { continue };
            let Some(cut) = self.skeleton.cuts.iter().position(|cut| cut.statement == *statement) else { continue };
            let (written @ [first, ..], _) = self.hints_of(cut) else { continue };
            let (formula, condition) = (self.truth_anywhere(written)?, self.loop_condition(cut)?);
            let (pieces, inside) = (self.split_up(formula)?, self.lab.all([formula, condition]));
            self.hinted.insert(head, pieces);
            invariants.insert(cut, self.split_up(inside)?);
            hints.insert(cut, Hint { span: first.span, formula, exit: next[1] });
        }
        Ok((hints, invariants))
    }

    /// A warning if a hint allows, as its loop ends, an outcome that the rest of the mechanism does not.
    pub fn check_exit(&mut self, cut: usize, hint: &Hint) -> Searched<Option<Diagnostic>> {
        let (state, condition) = (self.lab.anywhere.clone(), self.loop_condition(cut)?);
        let after = self.pieces(hint.exit, &state, &Demand::EVERYTHING)?;
        let after = self.lab.in_pieces(&after);
        let breaks = self.lab.all([hint.formula, not(condition), not(after)]);
        let Some(mut model) = self.lab.small_model(breaks)? else { return Ok(None) };
        let (at, outcome) = (self.describe_cut(cut, &mut model), self.lab.describe_outcome(&mut model));
        Ok(Some(self.wrong_hint(hint.span).note(format!(
            "at {at} the loop ends, and the hint allows ({outcome}), which the rest of the mechanism does not"
        ))))
    }

    pub fn wrong_hint(&self, span: Span) -> Diagnostic {
        Diagnostic::warning(format!(
            "this hint does not work for claim {}, so the search goes on without it",
            self.lab.claim.name
        ))
        .label(span, "the hint")
    }

    /// The parameters, and the cells that matter at a cut.
    fn describe_cut(&self, cut: usize, model: &mut Model) -> String {
        self.describe_state(cut, &self.lab.anywhere, model, true)
    }

    fn describe_state(&self, cut: usize, state: &State, model: &mut Model, with_parameters: bool) -> String {
        let live = &self.live[cut];
        self.lab.describe(state, model, |number, role| {
            role == Role::Param && with_parameters || role == Role::Var && live.contains(number)
        })
    }

    /// Says how play from an e-state of a hint leaves the hint, or why its outcome is no equilibrium there.
    pub fn explain_break(&mut self, cut: usize, hint: &Hint, model: &mut Model) -> Searched<Diagnostic> {
        let (at, outcome) = (self.describe_cut(cut, model), self.lab.describe_outcome(model));
        let warning = self.wrong_hint(hint.span).note(format!("at {at}, the hint allows ({outcome})"));
        let mut variables: Vec<Id> = self.lab.case_cells().iter().map(|(_, cell)| self.lab.start[&cell.slot]).collect();
        variables.extend(self.lab.anywhere.values());
        let values = self.lab.constants(model, &variables);
        let (mut fixed, mut model) = (self.lab.same(&variables, &values), model.clone());
        let (mut predicate, mut state, mut moves) =
            (self.skeleton.cuts[cut].next, self.lab.anywhere.clone(), Vec::new());
        loop {
            let (paths, sound) = self.paths(predicate, &state, true)?;
            let so_far = if moves.is_empty() {
                "but then".into()
            } else {
                format!("but if {}, then", moves.join(", and then "))
            };
            let path = paths
                .into_iter()
                .find(|path| self.lab.holds(&mut model, path.taken))
                .filter(|_| self.lab.holds(&mut model, sound));
            let Some(path) = path else { return Ok(warning.note(format!("{so_far} the mechanism meets a fault"))) };
            let choice = match path.end {
                End::Cut(choice) if !self.is_loop(choice) => choice,
                _ => {
                    let pieces = self.pieces(predicate, &state, &Demand::EVERYTHING)?;
                    let outcomes = self.lab.answers(&[], &pieces)?.remove(0);
                    let which = if outcomes.iter().any(|(holds, _)| self.lab.holds(&mut model, *holds)) {
                        "only other outcomes"
                    } else {
                        "no outcome"
                    };
                    let there = self.describe_state(cut, &path.state, &mut model, false);
                    return Ok(warning.note(format!("{so_far} the state becomes {there}, where it allows {which}")));
                }
            };
            let (stage, next) = (self.stage(choice, &path.state)?, self.skeleton.cuts[choice].next);
            let after = self.pieces(next, &stage.played, &Demand::EVERYTHING)?;
            let lab = &mut *self.lab;
            let answers: Vec<_> =
                lab.answers(&stage.movers, &after)?.iter().map(|regions| lab.covered(regions)).collect();
            let (dead_end, keeps) = (not(answers[stage.movers.len()]), lab.in_pieces(&after));
            let [dead_end, keeps] = [dead_end, keeps].map(|condition| lab.all([fixed, stage.in_menus, condition]));
            let span = lab.program.statements[self.skeleton.cuts[choice].statement].span;
            let Some(found) = lab.model(dead_end)? else {
                return lab.explain_instability(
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
                stage.movers.iter().map(|mover| lab.describe_move(mover, &mut model)).collect::<Vec<_>>().join(" and "),
            );
            let values = lab.constants(&mut model, &stage.profile);
            let played = lab.same(&stage.profile, &values);
            (fixed, predicate, state) = (lab.all([fixed, played]), next, stage.played);
        }
    }

    /// A warning for each `decreases` hint that does not fall on a round of its loop.
    pub fn check_measures(&mut self) -> Searched<Vec<Diagnostic>> {
        let mut warnings = Vec::new();
        for cut in self.loops() {
            let ([written], [(term, steps)]) = (self.hints_of(cut).1, &self.hinted_measures(cut)?[..]) else {
                continue;
            };
            let measure = Measure::from([(cut, *steps)]);
            let terms = &self.lab.terms;
            if cone(terms, [*term], |_| true)
                .iter()
                .any(|&id| matches!(terms.node(id), Node::Product(_) | Node::Reciprocal(_)))
            {
                warnings.push(self.wrong_hint(written.span).note("it is not linear"));
                continue;
            }
            let rounds =
                self.rounds(&self.loops(), None)?.into_iter().filter(|round| round.from == cut && round.to == cut);
            let breaks: Vec<_> = rounds.map(|round| self.breaks(&round, &measure, true)).collect();
            let breaks = self.lab.any(breaks);
            if let Some(mut model) = self.lab.small_model(breaks)? {
                let (at, value) = (self.describe_cut(cut, &mut model), self.lab.value(&mut model, *term));
                let how = if value < 0.into() {
                    "which is negative"
                } else if self.lab.terms.range(*term).integer {
                    "and the equilibrium play of the next round does not lower it"
                } else {
                    "and the equilibrium play of the next round does not lower it by a fixed amount"
                };
                warnings.push(self.wrong_hint(written.span).note(format!("at {at} it is {value}, {how}")));
            }
        }
        Ok(warnings)
    }
}

impl Lab<'_> {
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
        let profile = |lab: &Self, model: &mut Model| {
            movers.iter().map(|mover| lab.describe_move(mover, model)).collect::<Vec<_>>().join(" and ")
        };
        let Some(mut model) = self.model(keeps)? else {
            let in_menus = self.all(movers.iter().map(|mover| mover.in_menu).chain([fixed]));
            let example = self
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
            let values = self.constants(&mut model, &others);
            let stay = self.same(&others, &values);
            let pays = self.all([fixed, stay, mover.in_menu, not(answers[position])]);
            if let Some(mut deviation) = self.model(pays)? {
                let (played, instead) = (profile(self, &mut model), self.describe_move(mover, &mut deviation));
                return Ok(warning
                    .note(format!("that outcome follows if {played}; but it pays to deviate, so that {instead}")));
            }
        }
        Ok(warning)
    }
}
