//! Eliminates variables from a formula, one model at a time, and finds terms for them on the way.

use crate::formulas::arithmetic::model::Model;
use crate::formulas::arithmetic::solver::Solver;
use crate::formulas::arithmetic::terms::{Formula, Id, Linear, Node, Range, TRUE, not};
use crate::formulas::lab::{Lab, Region, Searched, Stuck};
use mpl_cert_format::number::Rational;

const MOST_REGIONS: usize = 600;
/// An unpinned outcome with at most this many values is listed value by value.
const MOST_LISTED: usize = 12;
/// Under `div` or `mod`, a variable is tried at up to this distance from a bound.
const LONGEST_PERIOD: i64 = 24;

#[derive(Clone)]
struct Bound {
    term: Id,
    strict: bool,
    value: Rational,
}

impl Lab<'_> {
    /// Regions that cover, within the background and `context`, all places at which some values meet `formula`.
    pub fn exists(&mut self, variables: &[Id], formula: Formula, context: Formula) -> Searched<Vec<Region>> {
        if !self.mentions(formula.node(), variables) {
            return Ok(vec![(formula, self.constants(&mut Model::default(), variables))]);
        }
        let both = self.all([formula, context]);
        let solver = self.solver(both);
        self.cover(solver, variables, formula, false)
    }

    /// The condition that some values meet `formula`.
    pub fn possible(&mut self, variables: &[Id], formula: Formula) -> Searched<Formula> {
        let regions = self.exists(variables, formula, TRUE)?;
        Ok(self.any(regions.into_iter().map(|(condition, _)| condition)))
    }

    /// A formula as cases in which equations give the variables. One that no equation gives stands for itself.
    pub fn solve_for(&mut self, variables: &[Id], formula: Formula) -> Searched<Vec<Region>> {
        let mut solver = Solver::default();
        solver.assert(&mut self.terms, formula);
        self.cover(solver, variables, formula, true)
    }

    fn cover(
        &mut self,
        mut solver: Solver,
        variables: &[Id],
        formula: Formula,
        only_equations: bool,
    ) -> Searched<Vec<Region>> {
        let mut regions = Vec::new();
        while let Some(mut model) = self.next_model(&mut solver)? {
            if regions.len() >= MOST_REGIONS {
                return Err(if self.is_nonlinear_in(formula, variables) { Stuck::Nonlinear } else { Stuck::TooHard });
            }
            let (condition, terms) = self.project(variables, formula, &mut model, only_equations)?;
            let equations = if only_equations { self.same(variables, &terms) } else { TRUE };
            let covered = self.all([condition, equations]);
            solver.assert(&mut self.terms, not(covered));
            regions.push((condition, terms));
        }
        Ok(regions)
    }

    fn is_nonlinear_in(&mut self, formula: Formula, variables: &[Id]) -> bool {
        let dependents = self.terms.dependents([formula.node()], variables);
        dependents.iter().any(|&id| matches!(self.terms.node(id), Node::Product(_) | Node::Reciprocal(_)))
    }

    /// The region of a model.
    fn project(
        &mut self,
        variables: &[Id],
        formula: Formula,
        model: &mut Model,
        only_equations: bool,
    ) -> Searched<Region> {
        let (mut left, mut terms, mut conditions) = (variables.to_vec(), variables.to_vec(), vec![formula]);
        // Reals go first, since an integer that is given by a real needs rounding.
        left.sort_by_key(|&variable| self.terms.range(variable).integer);
        while !left.is_empty() {
            self.terms.spend(conditions.len())?;
            conditions = self.implicant(conditions, &left, model);
            let pinned = (0..left.len()).find_map(|at| Some((at, self.equation(left[at], &conditions, model)?)));
            let listed =
                |lab: &Lab| left.iter().position(|&variable| lab.terms.values(variable, MOST_LISTED).is_some());
            let (at, term) = match (pinned, only_equations) {
                (Some(pinned), _) => pinned,
                (None, false) => (0, self.witness(left[0], &conditions, model)),
                (None, true) => {
                    let Some(at) = listed(self) else { break };
                    let value = self.value(model, left[at]);
                    (at, self.terms.constant(value))
                }
            };
            let variable = left.remove(at);
            conditions.extend(self.type_bounds(variable));
            let mut substitution = self.substitution(&[variable], &[term]);
            conditions =
                conditions.into_iter().map(|condition| self.in_formula(&mut substitution, condition)).collect();
            terms = self.in_terms(&mut substitution, &terms);
        }
        let condition = self.strongest(conditions);
        if self.holds(model, condition) { Ok((condition, terms)) } else { Err(Stuck::Nonlinear) }
    }

    /// Formulas were simplified with a variable's range in mind, so whatever replaces it must lie in that range.
    fn type_bounds(&mut self, variable: Id) -> Vec<Formula> {
        let Range { low, high, .. } = self.terms.range(variable).clone();
        let ends = low.map(|low| (-low, Rational::ONE)).into_iter().chain(high.map(|high| (high, Rational::NEG_ONE)));
        ends.map(|(constant, sign)| self.terms.atom(Linear { constant, parts: vec![(variable, sign)] })).collect()
    }

    /// Conditions that hold in the model and imply the given ones. Those that mention `variables` are inequalities.
    fn implicant(&mut self, mut pending: Vec<Formula>, variables: &[Id], model: &mut Model) -> Vec<Formula> {
        let (mut found, mut seen) = (Vec::new(), foldhash::HashSet::default());
        let dependents = self.terms.dependents(pending.iter().map(|literal| literal.node()), variables);
        let depends = |id: Id| dependents.binary_search(&id).is_ok();
        while let Some(literal) = pending.pop() {
            if literal == TRUE || !seen.insert(literal) {
                continue;
            }
            match self.terms.node(literal.node()).clone() {
                Node::All(parts) if !literal.is_negated() => pending.extend(parts),
                Node::All(parts) if depends(literal.node()) => {
                    let failing = parts
                        .into_iter()
                        .filter(|&part| !self.holds(model, part))
                        .min_by_key(|part| depends(part.node()));
                    pending.extend(failing.map(not));
                }
                Node::Atom(mut linear) if linear.parts.iter().any(|(part, _)| depends(*part)) => {
                    let mut resolved = false;
                    while let Some((at, condition, then, otherwise)) =
                        linear.parts.iter().enumerate().find_map(|(at, (part, _))| {
                            if let (Node::If(condition, then, otherwise), true) =
                                (self.terms.node(*part), depends(*part))
                            {
                                Some((at, *condition, *then, *otherwise))
                            } else {
                                None
                            }
                        })
                    {
                        let taken = self.holds(model, condition);
                        pending.push(if taken { condition } else { not(condition) });
                        linear.parts[at].0 = if taken { then } else { otherwise };
                        (linear, resolved) = (self.terms.linear(linear.constant, linear.parts), true);
                    }
                    found.push(if resolved {
                        self.terms.atom(linear).negated_if(literal.is_negated())
                    } else {
                        literal
                    });
                }
                _ => found.push(literal),
            }
        }
        found
    }

    /// The lower and the upper bounds that some inequalities and its type put on a variable.
    fn bounds(&mut self, variable: Id, conditions: &[Formula], model: &mut Model) -> [Vec<Bound>; 2] {
        let mut bounds = [Vec::new(), Vec::new()];
        for literal in conditions.iter().copied().chain(self.type_bounds(variable)) {
            let Node::Atom(linear) = self.terms.node(literal.node()) else { continue };
            let Some(at) = linear.parts.iter().position(|(part, _)| *part == variable) else { continue };
            let (negated, integer) = (literal.is_negated(), self.terms.range(literal.node()).integer);
            let Linear { constant, mut parts } = linear.clone();
            let scale = Rational::NEG_ONE / parts.remove(at).1;
            let constant = (constant + Rational::from(u8::from(negated && integer))) * &scale;
            let term = self.terms.sum(constant, parts.into_iter().map(|(part, multiple)| (part, multiple * &scale)));
            if !self.mentions(term, &[variable]) {
                bounds[usize::from((scale > Rational::ZERO) != negated)].push(Bound {
                    term,
                    strict: negated && !integer,
                    value: self.value(model, term),
                });
            }
        }
        bounds
    }

    fn equation(&mut self, variable: Id, conditions: &[Formula], model: &mut Model) -> Option<Id> {
        let [lower, upper] = self.bounds(variable, conditions, model);
        let equal = lower.iter().filter(|low| upper.iter().any(|high| high.term == low.term)).map(|bound| bound.term);
        let term = equal.min_by_key(|&term| !self.terms.range(term).integer)?;
        Some(if self.terms.range(variable).integer { self.terms.floor(term) } else { term })
    }

    fn shifted(&mut self, term: Id, distance: i64) -> Id {
        self.terms.sum(distance.into(), [(term, Rational::ONE)])
    }

    /// The nearest integer on the allowed side of a bound.
    fn rounded(&mut self, bound: Bound, upper: bool, model: &mut Model) -> Bound {
        let sign = Rational::from(if upper == bound.strict { -1 } else { 1 });
        let inner = self.terms.sum(Rational::ZERO, [(bound.term, sign.clone())]);
        let floor = self.terms.floor(inner);
        let step = if !bound.strict {
            0
        } else if upper {
            -1
        } else {
            1
        };
        let term = self.terms.sum(step.into(), [(floor, sign)]);
        Bound { term, strict: false, value: self.value(model, term) }
    }

    /// A term that meets the conditions in the model. It comes from the tightest bounds, so there are few such terms.
    fn witness(&mut self, variable: Id, conditions: &[Formula], model: &mut Model) -> Id {
        let [mut lower, mut upper] = self.bounds(variable, conditions, model);
        if self.terms.range(variable).integer {
            lower = lower.into_iter().map(|bound| self.rounded(bound, false, model)).collect();
            upper = upper.into_iter().map(|bound| self.rounded(bound, true, model)).collect();
        }
        let low = lower.into_iter().max_by_key(|bound| (bound.value.clone(), bound.strict));
        let high = upper.into_iter().min_by_key(|bound| (bound.value.clone(), !bound.strict));
        let half = Rational::ONE / Rational::from(2);
        let (first, direction) = match (low, high) {
            (Some(low), _) if !low.strict => (low.term, 1),
            (_, Some(high)) if !high.strict => (high.term, -1),
            (Some(low), Some(high)) => {
                (self.terms.sum(Rational::ZERO, [(low.term, half.clone()), (high.term, half)]), 0)
            }
            (Some(low), None) => (self.shifted(low.term, 1), 1),
            (None, Some(high)) => (self.shifted(high.term, -1), -1),
            (None, None) => (self.terms.constant(0), 1),
        };
        let typed = self.type_bounds(variable);
        let all = self.all(conditions.iter().copied().chain(typed));
        for distance in 0..LONGEST_PERIOD {
            let term = self.shifted(first, direction * distance);
            let instance = self.replace(all, &[variable], &[term]);
            if self.holds(model, instance) {
                return term;
            }
        }
        let value = self.value(model, variable);
        self.terms.constant(value)
    }

    /// A conjunction without the inequalities that another on the same sum implies.
    fn strongest(&mut self, conditions: Vec<Formula>) -> Formula {
        let terms = &self.terms;
        let implies = |strong: Formula, weak: Formula| match (terms.node(strong.node()), terms.node(weak.node())) {
            (Node::Atom(a), Node::Atom(b))
                if strong != weak && strong.is_negated() == weak.is_negated() && a.parts == b.parts =>
            {
                (a.constant < b.constant) != strong.is_negated()
            }
            _ => false,
        };
        let kept: Vec<_> = conditions
            .iter()
            .copied()
            .filter(|&weak| !conditions.iter().any(|&strong| implies(strong, weak)))
            .collect();
        self.all(kept)
    }
}
