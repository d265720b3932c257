//! A store of terms with assumptions, under which questions are answered within a budget.

use super::model::Model;
use super::solver::{Answer, Solver};
use super::stuck::{Searched, Stuck};
use super::substitution::Substitution;
use super::terms::{FALSE, Formula, Id, Node, Range, TRUE, Terms, not};
use super::walk::cone;
use crate::context::Context;
use crate::tuning;
use mpl_cert_format::number::Rational;
use mpl_check::symbolic::evaluator::Evaluator;

pub struct Smt<'p> {
    pub terms: Terms<'p>,
    pub background: Formula,
    pub splitting: Substitution,
    /// The percentage of its usual work that a share is worth.
    pub effort: usize,
    /// Variables whose values make most questions linear. A model is first sought with those that earlier ones had.
    pub parameters: Vec<Id>,
    /// Such values, for the abbreviations too. The latest to serve comes first.
    settings: Vec<Setting>,
    context: &'p Context,
    base: Solver,
    /// Some models of the background, which often answer a question at no cost.
    examples: Vec<Model>,
    decided: foldhash::HashMap<Formula, Formula>,
}

struct Setting {
    values: Vec<(Id, Rational)>,
    substitution: Substitution,
}

/// What was assumed before a narrower context was entered.
pub struct Outer {
    background: Formula,
    base: Solver,
    examples: Vec<Model>,
    decided: foldhash::HashMap<Formula, Formula>,
}

impl<'p> std::ops::Deref for Smt<'p> {
    type Target = Terms<'p>;

    fn deref(&self) -> &Terms<'p> {
        &self.terms
    }
}

impl std::ops::DerefMut for Smt<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.terms
    }
}

impl Drop for Smt<'_> {
    fn drop(&mut self) {
        self.note_shortage();
    }
}

impl<'p> Smt<'p> {
    fn note_shortage(&self) {
        if self.is_spent() {
            self.context.add_shortage();
        }
    }

    pub fn new(evaluator: Evaluator<'p>, context: &'p Context) -> Self {
        let ((base, examples, decided), splitting) = (Default::default(), Substitution::splitting_products([]));
        let (terms, (parameters, settings)) = (Terms::new(evaluator), Default::default());
        Smt { terms, background: TRUE, splitting, effort: 100, parameters, settings, context, base, examples, decided }
    }

    /// Gives the next line of search so many shares of work, and no more.
    pub fn allow(&mut self, shares: usize) {
        self.note_shortage();
        let limit = self.evaluator.program.memory.numbers.limits.work;
        self.terms.allow(limit / (100 * tuning::SHARES) * shares * self.effort);
    }

    /// Adds to the background, before any question is asked.
    pub fn assume(&mut self, formula: Formula) {
        self.background = self.terms.all([self.background, formula]);
        self.base.assert(&mut self.terms, formula);
    }

    /// A variable that equals a term, if that has a reciprocal. Projection would clear the denominator from each comparison,
    /// and so raise its degree. No context may have been entered.
    pub fn abbreviated(&mut self, term: Id) -> Id {
        let is_reciprocal = |node: &Id| matches!(self.node(*node), Node::Reciprocal(_));
        if !cone(&self.terms, [term], |_| true).iter().any(is_reciprocal) {
            return term;
        }
        let term = self.spelt_out().term(self, term);
        let known = self.abbreviations.iter().find(|(_, meaning)| **meaning == term).map(|(variable, _)| *variable);
        known.unwrap_or_else(|| {
            let variable = self.terms.unknown(Range { integer: false, low: None, high: None });
            let definition = self.terms.equal(variable, term);
            self.terms.abbreviations.insert(variable, term);
            self.base.assert(&mut self.terms, definition);
            self.examples.clear();
            self.settings.clear();
            variable
        })
    }

    /// Replaces each variable of [`Smt::abbreviated`] by its term.
    pub fn spelt_out(&mut self) -> Substitution {
        let (variables, terms): (Vec<_>, Vec<_>) =
            self.abbreviations.iter().map(|(&short, &term)| (short, term)).unzip();
        self.substitution(&variables, &terms)
    }

    /// Does the work that all later questions share.
    pub fn settle_background(&mut self) -> Searched<()> {
        self.base.solve(&mut self.terms)?;
        Ok(())
    }

    /// Assumes more, until [`Smt::leave`].
    pub fn enter(&mut self, context: Formula) -> Option<Outer> {
        if context == TRUE {
            return None;
        }
        let (examples, decided) = (std::mem::take(&mut self.examples), std::mem::take(&mut self.decided));
        let outer = Outer { background: self.background, base: self.base.clone(), examples, decided };
        self.assume(context);
        Some(outer)
    }

    pub fn leave(&mut self, outer: Option<Outer>) {
        if let Some(Outer { background, base, examples, decided }) = outer {
            (self.background, self.base, self.examples, self.decided) = (background, base, examples, decided);
        }
    }

    /// A solver that knows the background and a formula.
    pub fn solver(&mut self, formula: Formula) -> Solver {
        let mut solver = self.base.clone();
        self.terms.add_work(20_000);
        solver.assert(&mut self.terms, formula);
        solver
    }

    pub fn next_model(&mut self, solver: &mut Solver) -> Searched<Option<Model>> {
        self.context.add_query();
        match solver.solve(&mut self.terms)? {
            Answer::Satisfiable(model) => Ok(Some(model)),
            Answer::Unsatisfiable(_) => Ok(None),
            Answer::Unknown => Err(Stuck::TooMany("branches on integers")),
            Answer::Nonlinear => Err(Stuck::Nonlinear),
        }
    }

    /// A model of the background and a formula.
    pub fn model(&mut self, formula: Formula) -> Searched<Option<Model>> {
        if formula == FALSE {
            return Ok(None);
        }
        if let Some(model) = self.model_in_a_setting(formula)? {
            return Ok(Some(model));
        }
        let mut solver = self.solver(formula);
        let mut found = self.next_model(&mut solver)?;
        if let Some(model) = found.as_mut().filter(|model| !model.is_approximate && !self.parameters.is_empty()) {
            let variables: Vec<_> = self.parameters.iter().chain(self.abbreviations.keys()).copied().collect();
            let values = variables.iter().map(|&variable| (variable, self.value(model, variable))).collect();
            let constants = self.constants(model, &variables);
            let substitution = self.substitution(&variables, &constants);
            self.settings.insert(0, Setting { values, substitution });
            self.settings.truncate(tuning::MOST_SETTINGS_KEPT);
        }
        Ok(found)
    }

    fn model_in_a_setting(&mut self, formula: Formula) -> Searched<Option<Model>> {
        for at in 0..self.settings.len() {
            let whole = self.terms.all([self.background, formula]);
            let linear = self.settings[at].substitution.formula(&mut self.terms, whole);
            if linear != FALSE
                && !self.is_nonlinear(linear.node())
                && let Some(mut model) = self.model_alone(linear).or_else(Stuck::none_if_too_hard)?
            {
                self.settings[..=at].rotate_right(1);
                self.settings[0].values.iter().for_each(|(variable, value)| model.set(*variable, value.clone()));
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// A model of a formula, whatever the background says.
    pub fn model_alone(&mut self, formula: Formula) -> Searched<Option<Model>> {
        let mut solver = Solver::default();
        solver.assert(&mut self.terms, formula);
        self.next_model(&mut solver)
    }

    /// Whether a formula has a model. Those that were found before are tried first.
    pub fn is_possible(&mut self, formula: Formula, models: &mut Vec<Model>) -> Searched<bool> {
        if models.iter_mut().any(|model| self.holds(model, formula)) {
            return Ok(true);
        }
        Ok(self.model(formula)?.map(|model| models.push(model)).is_some())
    }

    /// `TRUE` or `FALSE` if the background decides a formula, and otherwise the formula.
    pub fn decide(&mut self, formula: Formula) -> Searched<Formula> {
        if let Some(&known) = self.decided.get(&formula).or(Some(&formula).filter(|_| formula.node() == 0)) {
            return Ok(known);
        }
        let mut result = formula;
        for (side, otherwise) in [(formula, FALSE), (not(formula), TRUE)] {
            let terms = &self.terms;
            if self.examples.iter_mut().rev().any(|model| model.holds(terms, side)) {
                continue;
            }
            match self.model(side) {
                Ok(None) => {
                    result = otherwise;
                    break;
                }
                Ok(Some(model)) => self.examples.push(model),
                Err(stuck) if stuck.is_too_hard() => {}
                Err(stuck) => return Err(stuck),
            }
        }
        self.examples.drain(..self.examples.len().saturating_sub(tuning::MOST_MODELS_KEPT));
        self.decided.insert(formula, result);
        Ok(result)
    }

    /// A formula without the linear comparisons that the background decides.
    pub fn without_known_signs(&mut self, formula: Formula) -> Searched<Formula> {
        match self.node(formula.node()).clone() {
            Node::All(parts) => {
                let parts =
                    parts.into_iter().map(|part| self.without_known_signs(part)).collect::<Searched<Vec<_>>>()?;
                Ok(self.all(parts).negated_if(formula.is_negated()))
            }
            _ if self.is_nonlinear(formula.node()) => Ok(formula),
            _ => self.decide(formula),
        }
    }

    /// Those of some guesses that follow from a premise. One that is too hard to decide does not.
    pub fn implied(&mut self, premise: Formula, mut guesses: Vec<Formula>) -> Searched<Vec<Formula>> {
        loop {
            let fails = [premise, !self.all(guesses.clone())];
            let (fails, count) = (self.all(fails), guesses.len());
            match self.model(fails) {
                Ok(None) => return Ok(guesses),
                Ok(Some(mut model)) => guesses.retain(|&guess| self.holds(&mut model, guess)),
                Err(stuck) if !stuck.is_too_hard() => return Err(stuck),
                Err(_) => {}
            }
            if guesses.len() == count {
                let (first, second) = guesses.split_at(count / 2);
                return if count < 2 {
                    Ok(Vec::new())
                } else {
                    Ok([self.implied(premise, first.to_vec())?, self.implied(premise, second.to_vec())?].concat())
                };
            }
        }
    }

    pub fn value(&self, model: &mut Model, term: Id) -> Rational {
        model.value(&self.terms, term)
    }

    /// The values of some terms in a model, as terms.
    pub fn constants(&mut self, model: &mut Model, terms: &[Id]) -> Vec<Id> {
        terms
            .iter()
            .map(|&term| {
                let value = self.value(model, term);
                self.terms.constant(value)
            })
            .collect()
    }

    pub fn holds(&self, model: &mut Model, formula: Formula) -> bool {
        model.holds(&self.terms, formula)
    }

    /// Some of the assumptions that already contradict a solver's formulas, if they do.
    pub fn core(&mut self, solver: &mut Solver, assumptions: &[Formula]) -> Searched<Option<Vec<Formula>>> {
        self.context.add_query();
        let Answer::Unsatisfiable(core) = solver.solve_assuming(&mut self.terms, assumptions)? else { return Ok(None) };
        Ok(Some(assumptions.iter().copied().filter(|part| core.contains(part)).collect()))
    }

    /// Does some work under a further assumption.
    pub fn within<T>(&mut self, context: Formula, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.enter(context);
        let done = work(self);
        self.leave(outer);
        done
    }

    /// A formula in which each product that is linear in truth is split into cases.
    pub fn plain(&mut self, formula: Formula) -> Formula {
        self.splitting.formula(&mut self.terms, formula)
    }

    pub fn plain_term(&mut self, term: Id) -> Id {
        self.splitting.term(&mut self.terms, term)
    }
}
