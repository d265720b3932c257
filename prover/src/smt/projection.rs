//! Eliminates variables from a formula, one model at a time, and finds terms for them on the way.

use crate::smt::model::Model;
use crate::smt::polynomials::fractions::{Fraction, Signs};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::regions::Region;
use crate::smt::session::Smt;
use crate::smt::solver::Solver;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::{Formula, Id, Linear, Node, Range, TRUE, not};
use crate::tuning;
use mpl_cert_format::number::Rational;

#[derive(Clone)]
struct Bound {
    term: Id,
    strict: bool,
    value: Rational,
}

impl Smt<'_> {
    /// Regions that cover, within the background and `context`, all places at which some values meet `formula`.
    pub fn exists(&mut self, variables: &[Id], formula: Formula, context: Formula) -> Searched<Vec<Region>> {
        if !self.mentions(formula.node(), variables) {
            return Ok(vec![(formula, self.constants(&mut Model::default(), variables))]);
        }
        let both = self.all([formula, context]);
        let solver = self.solver(both);
        match self.cover(solver, variables, formula, false) {
            Err(Stuck::TooMany(_)) if variables.iter().all(|&variable| !self.range(variable).integer) => {
                self.by_witnesses(variables, formula, both)
            }
            regions => regions,
        }
    }

    /// One region for each list of witnesses, however many reasons it has to be one. A median has few of the first and
    /// very many of the second.
    fn by_witnesses(&mut self, variables: &[Id], formula: Formula, in_context: Formula) -> Searched<Vec<Region>> {
        let (mut solver, mut regions) = (self.solver(in_context), Vec::new());
        while let Some(mut model) = self.next_model(&mut solver)? {
            if regions.len() >= tuning::MOST_WITNESSES_OF_A_PROJECTION {
                return Err(Stuck::TooMany("regions in a projection"));
            }
            let (_, terms) = self.project(variables, formula, &mut model, false)?;
            let condition = self.replace(formula, variables, &terms);
            solver.assert(&mut self.terms, not(condition));
            regions.push((condition, terms));
        }
        Ok(regions)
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

    pub fn cover(
        &mut self,
        mut solver: Solver,
        variables: &[Id],
        formula: Formula,
        only_equations: bool,
    ) -> Searched<Vec<Region>> {
        let mut regions = Vec::new();
        while let Some(mut model) = self.next_model(&mut solver)? {
            if regions.len() >= tuning::MOST_CURVED_REGIONS && self.is_nonlinear_in(formula, variables) {
                return Err(Stuck::Nonlinear);
            } else if regions.len() >= tuning::MOST_PROJECTED_REGIONS {
                return Err(Stuck::TooMany("regions in a projection"));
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

    /// The most times that some variables stand in one product under a node.
    fn degree_in(&mut self, node: Id, variables: &[Id]) -> usize {
        if !self.terms.is_nonlinear(node) {
            return 0;
        }
        let dependents = self.terms.dependents([node], variables);
        let degree =
            |&id: &Id| self.terms.factors(id).iter().filter(|factor| dependents.binary_search(factor).is_ok()).count();
        dependents.iter().map(degree).max().unwrap_or(0)
    }

    /// The region of a model.
    pub fn project(
        &mut self,
        variables: &[Id],
        formula: Formula,
        model: &mut Model,
        only_equations: bool,
    ) -> Searched<Region> {
        let (mut left, mut terms, mut conditions) = (variables.to_vec(), variables.to_vec(), vec![formula]);
        // Reals go first, since an integer that is given by a real needs rounding.
        left.sort_by_key(|&variable| self.terms.range(variable).integer);
        let mut whole = formula;
        while !left.is_empty() {
            self.terms.spend(conditions.len())?;
            conditions = self.implicant(conditions, &left, model);
            let pinned = (0..left.len()).find_map(|at| Some((at, self.equation(left[at], &conditions, model)?)));
            if pinned.is_none()
                && !only_equations
                && let Some((at, [root, new, term])) =
                    (0..left.len()).find_map(|at| Some((at, self.straightened(left[at], &conditions, model)?)))
            {
                let variable = std::mem::replace(&mut left[at], new);
                let mut substitution = self.substitution(&[root, variable], &[new, term]);
                conditions.extend(self.type_bounds(variable));
                conditions.iter_mut().for_each(|condition| *condition = self.in_formula(&mut substitution, *condition));
                (whole, terms) = (self.all(conditions.clone()), self.in_terms(&mut substitution, &terms));
                continue;
            }
            if pinned.is_none()
                && !only_equations
                && let Some((quotient, steady, are_equal)) = self.steadied(&left, &conditions, model)
            {
                let mut substitution = self.substitution(&[quotient], &[steady]);
                conditions.iter_mut().for_each(|condition| *condition = self.in_formula(&mut substitution, *condition));
                conditions.push(are_equal);
                whole = self.all(conditions.clone());
                continue;
            }
            let listed = |smt: &Smt| {
                left.iter().position(|&variable| smt.terms.values(variable, tuning::MOST_OUTCOMES_LISTED).is_some())
            };
            let (at, term) = match (pinned, only_equations) {
                (Some(pinned), _) => pinned,
                (None, false) => {
                    // A variable that a curve constrains is best placed before the others change the curve.
                    let at = (0..left.len()).find(|&at| !self.curves(left[at], &conditions).is_empty()).unwrap_or(0);
                    match self.plain_point(left[at], whole, &conditions, model) {
                        Some(point) => {
                            conditions = vec![whole];
                            (at, point)
                        }
                        None => (at, self.witness(left[at], &conditions, model)),
                    }
                }
                (None, true) => {
                    let Some(at) = listed(self) else { break };
                    let value = self.value(model, left[at]);
                    (at, self.terms.constant(value))
                }
            };
            let variable = left.remove(at);
            let (typed, mut substitution) = (self.type_bounds(variable), self.substitution(&[variable], &[term]));
            if !left.is_empty() && self.terms.is_nonlinear(whole.node()) {
                whole = self.terms.all(typed.iter().copied().chain([whole]));
                whole = self.in_formula(&mut substitution, whole);
            }
            conditions.extend(typed);
            conditions =
                conditions.into_iter().map(|condition| self.in_formula(&mut substitution, condition)).collect();
            terms = self.in_terms(&mut substitution, &terms);
        }
        if terms
            .iter()
            .copied()
            .chain(conditions.iter().map(|condition| condition.node()))
            .any(|node| self.terms.is_nonlinear(node))
        {
            let mut signs = Signs::new(&mut self.terms, model);
            terms.iter_mut().for_each(|term| *term = signs.reduced(*term));
            conditions.extend(signs.conditions);
            conditions = self.implicant(conditions, &left, model);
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

    /// Comparisons without an `if` that hold in the model and imply a formula.
    pub fn comparisons_behind(&mut self, formula: Formula, model: &mut Model) -> Vec<Formula> {
        let variables = self.unknowns_in(formula.node());
        let mut found = self.implicant(vec![formula], &variables, model);
        found.sort_unstable();
        found.dedup();
        found.retain(|&comparison| comparison != TRUE);
        found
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
                        .collect::<Vec<_>>()
                        .into_iter()
                        .min_by_key(|part| (depends(part.node()), self.degree_in(part.node(), variables)));
                    pending.extend(failing.map(not));
                }
                Node::Atom(mut linear) if depends(literal.node()) || self.terms.is_nonlinear(literal.node()) => {
                    // An `if` that stays would end up inside products.
                    let (mut resolved, is_curved) = (false, self.terms.is_nonlinear(literal.node()));
                    while let Some((at, condition, then, otherwise)) =
                        linear.parts.iter().enumerate().find_map(|(at, (part, _))| {
                            if let (Node::If(condition, then, otherwise), true) =
                                (self.terms.node(*part), is_curved || depends(*part))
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
        let (curved, mut found): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|literal| self.terms.is_nonlinear(literal.node()));
        let mut signs = Signs::new(&mut self.terms, model);
        curved.into_iter().for_each(|literal| signs.restate(literal));
        found.extend(signs.conditions);
        found
    }

    /// The lower and the upper bounds that some inequalities and its type put on a variable.
    fn bounds(&mut self, variable: Id, conditions: &[Formula], model: &mut Model) -> [Vec<Bound>; 2] {
        let mut bounds = [Vec::new(), Vec::new()];
        for literal in conditions.iter().copied().chain(self.type_bounds(variable)) {
            let Node::Atom(linear) = self.terms.node(literal.node()) else { continue };
            if linear.parts.iter().any(
                |(part, _)| matches!(self.terms.node(*part), Node::Product(factors) if factors.contains(&variable)),
            ) {
                if let Some((is_upper, bound)) = self.fractional_bound(variable, literal, model) {
                    bounds[usize::from(is_upper)].push(bound);
                }
                continue;
            }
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

    /// The bound of an inequality that is linear in a variable whose coefficient varies, and whether it is an upper one.
    fn fractional_bound(&mut self, variable: Id, literal: Formula, model: &mut Model) -> Option<(bool, Bound)> {
        let inequality = self.terms.as_inequality(literal)?;
        let [constant, slope] = &Polynomial::of_sum(&self.terms, &inequality.sum).coefficients(variable)[..] else {
            return None;
        };
        let rate = Signs::new(&mut self.terms, model).value(slope);
        let term = Fraction { top: -constant, bottom: slope.clone() }.term(&mut self.terms);
        let bound = Bound { term, strict: inequality.strict, value: self.value(model, term) };
        (!rate.is_zero() && !self.mentions(term, &[variable])).then_some((rate < Rational::ZERO, bound))
    }

    /// A turning point or an end that meets a formula with curves, even if by other conditions than these.
    fn plain_point(&mut self, variable: Id, formula: Formula, conditions: &[Formula], model: &mut Model) -> Option<Id> {
        if self.terms.range(variable).integer
            || self.degree_in(formula.node(), &[variable]) < 2 && self.curves(variable, conditions).is_empty()
        {
            return None;
        }
        // The best point may lie on another piece of a payoff than the model's.
        let atoms = self.terms.dependents([formula.node()], &[variable]).into_iter();
        let atoms = atoms.filter(|&id| matches!(self.terms.node(id), Node::Atom(_))).map(Formula::of);
        let literals = atoms.map(|atom| atom.negated_if(!self.holds(model, atom))).collect();
        let everywhere = self.implicant(literals, &[variable], model);
        let mut points = Vec::new();
        for conditions in [conditions, &everywhere] {
            let curves = self.curves(variable, conditions);
            points.extend(self.turning_points(variable, &curves, model));
            points.extend(self.bounds(variable, conditions, model).concat().into_iter().map(|bound| bound.term));
        }
        points.into_iter().find(|&point| {
            let instance = self.replace(formula, &[variable], &[point]);
            self.holds(model, instance)
        })
    }

    /// Terms to try where curves constrain a variable: their turning points, its ends, and points near to and far from those.
    fn on_curves(
        &mut self,
        variable: Id,
        curves: &[Polynomial],
        ends: [&Option<Bound>; 2],
        model: &mut Model,
    ) -> Vec<Id> {
        let mut points = self.turning_points(variable, curves, model);
        let mut ends: Vec<_> = ends
            .into_iter()
            .zip([1, -1])
            .filter_map(|(end, direction)| Some((end.as_ref()?.term, direction)))
            .collect();
        points.extend(ends.iter().map(|(end, _)| end));
        let half = Rational::ONE / Rational::from(2);
        let mut landmarks: Vec<_> = ends.iter().map(|&(end, _)| end).collect();
        if let [low, high] = landmarks[..] {
            points.push(self.terms.sum(Rational::ZERO, [(low, half.clone()), (high, half.clone())]));
        }
        ends.extend(
            points
                .first()
                .filter(|_| ends.is_empty())
                .into_iter()
                .flat_map(|&turn| [(turn, 1), (turn, -1)])
                .collect::<Vec<_>>(),
        );
        let roots: Vec<_> = curves.iter().flat_map(|curve| self.roots(variable, curve, model)).collect();
        points.extend(&roots);
        for (end, direction) in ends {
            for curve in curves {
                points.extend(self.near_and_far(variable, curve, end, direction, model));
            }
        }
        // No quadratic changes its sign between the nearest landmarks on either side.
        landmarks.extend(roots);
        landmarks.sort_by_cached_key(|&landmark| self.value(model, landmark));
        let value = self.value(model, variable);
        let above = landmarks.partition_point(|&landmark| self.value(model, landmark) < value);
        if let Some(&[low, high]) = landmarks.get(above.wrapping_sub(1)..above + 1) {
            points.push(self.terms.sum(Rational::ZERO, [(low, half.clone()), (high, half)]));
        }
        if !self.terms.range(variable).integer {
            return points;
        }
        let rounded: Vec<_> = points.into_iter().map(|point| self.terms.floor(point)).collect();
        rounded.into_iter().flat_map(|point| [point, self.shifted(point, 1)]).collect()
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
        let (half, curves) = (Rational::ONE / Rational::from(2), self.curves(variable, conditions));
        let on_curves =
            if curves.is_empty() { Vec::new() } else { self.on_curves(variable, &curves, [&low, &high], model) };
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
        for attempt in 0..on_curves.len() + tuning::LONGEST_PERIOD {
            let distance = attempt.saturating_sub(on_curves.len()) as i64;
            let term = on_curves.get(attempt).copied().unwrap_or_else(|| self.shifted(first, direction * distance));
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
