//! Decides a conjunction of polynomial inequalities, with a rational model or with the axioms that refute it.
//!
//! Variables get values one by one. Where none fits, dividing one inequality by another gives a new one of lower degree
//! that the earlier values break. A sign that such a step needs is a case to split on. Each step is a few products of
//! inequalities, so the kernel can follow it; the method gives up where only an irrational value would fit.

use super::definitions::Instance;
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::polynomials::roots::{Univariate, sample_points};
use crate::smt::terms::{FALSE, Formula, Id, Node, TRUE, Terms};
use crate::tuning;
use mpl_cert_format::formulas::Axiom;
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// With these axioms, and a case for each side of these atoms, linear reasoning refutes some inequalities.
#[derive(Clone, Default)]
pub struct Recipe {
    pub axioms: Vec<Instance>,
    pub atoms: Vec<Formula>,
}

pub enum Verdict {
    Model(BTreeMap<Id, Rational>),
    Refuted(Vec<Formula>, Recipe),
    Unknown { irrational: Option<String> },
}

struct Fact {
    formula: Formula,
    polynomial: Polynomial,
    strict: bool,
    /// What it follows from, with the axioms. An input or a case has neither.
    parents: Vec<usize>,
    axioms: Vec<Instance>,
    /// Two polynomials whose product it is, if it has factors.
    factors: Option<[Polynomial; 2]>,
}

/// What is taken to hold in one case.
#[derive(Clone, Default)]
struct Branch {
    active: Vec<usize>,
    /// These and the facts that have been replaced by simpler ones, by their formulas.
    known: BTreeMap<Formula, usize>,
    /// Variables that stand only in an equation of their own.
    solved: Vec<Id>,
}

impl Branch {
    /// A fact that an equation has replaced may be needed again, once that equation is itself simplified.
    fn activate(&mut self, fact: usize) {
        if !self.active.contains(&fact) {
            self.active.push(fact);
        }
    }
}

enum Outcome {
    Model,
    /// The facts that the contradiction rests on.
    Refuted(BTreeSet<usize>),
    Unknown,
}

/// What to do about a variable for which no value fits.
enum Step {
    Split(Formula),
    Derive(Derivation),
}

struct Derivation {
    formula: Formula,
    parents: Vec<usize>,
    /// Signs that it rests on besides.
    guards: Vec<Formula>,
    axioms: Vec<Instance>,
    /// Whether it says all that its first parent does.
    replaces: bool,
}

/// Two facts that say that a polynomial is zero, and a variable that they can be solved for.
struct Equation {
    halves: [usize; 2],
    variable: Id,
    /// Its coefficient in the first half.
    leading: Polynomial,
    is_reciprocal: bool,
}

/// A fact, as a condition on the one variable that has no value yet.
#[derive(Clone)]
struct Condition {
    fact: usize,
    curve: Univariate,
    strict: bool,
}

impl Condition {
    fn holds(&self, at: &Rational) -> bool {
        let value = self.curve.value(at);
        value > Rational::ZERO || !self.strict && value.is_zero()
    }

    fn degree(&self) -> usize {
        self.curve.0.len() - 1
    }
}

struct Search<'s, 'p> {
    terms: &'s mut Terms<'p>,
    facts: Vec<Fact>,
    values: BTreeMap<Id, Rational>,
    steps: usize,
    /// A polynomial with no rational root, of which a root was needed.
    irrational: Option<String>,
    /// The place of each variable in the order in which they get values.
    order: BTreeMap<Id, usize>,
}

/// `values` are tried first.
pub fn decide(terms: &mut Terms, inequalities: &[Formula], values: BTreeMap<Id, Rational>) -> Verdict {
    let mut search = Search { terms, facts: Vec::new(), values, steps: 0, irrational: None, order: BTreeMap::new() };
    let mut branch = Branch::default();
    inequalities.iter().for_each(|&formula| _ = search.add(&mut branch, formula, Vec::new(), Vec::new()));
    let inputs = search.facts.len();
    let outcome = search.solve(branch);
    match outcome {
        Outcome::Model => Verdict::Model(search.values),
        Outcome::Unknown => Verdict::Unknown { irrational: search.irrational },
        Outcome::Refuted(used) => {
            let facts = || used.iter().map(|&fact| &search.facts[fact]);
            let axioms = facts().flat_map(|fact| fact.axioms.clone()).collect();
            let core = used.range(..inputs).map(|&fact| search.facts[fact].formula).collect();
            Verdict::Refuted(core, Recipe { axioms, atoms: facts().map(|fact| fact.formula).collect() })
        }
    }
}

impl Search<'_, '_> {
    fn add(&mut self, branch: &mut Branch, formula: Formula, parents: Vec<usize>, axioms: Vec<Instance>) -> usize {
        if let Some(&known) = branch.known.get(&formula) {
            if formula != TRUE {
                branch.activate(known);
            }
            return known;
        }
        let (polynomial, strict) = match self.terms.as_inequality(formula) {
            Some(inequality) => (Polynomial::of_sum(self.terms, &inequality.sum), inequality.strict),
            None => (Polynomial::default(), formula == FALSE),
        };
        self.terms.add_work(1500 * (1 + polynomial.0.len() * polynomial.total_degree()));
        let factors = polynomial.proper_factor().and_then(|factor| Some([polynomial.divided_by(&factor)?, factor]));
        self.facts.push(Fact { formula, polynomial, strict, parents, axioms, factors });
        branch.known.insert(formula, self.facts.len() - 1);
        branch.active.extend((formula != TRUE).then_some(self.facts.len() - 1));
        self.facts.len() - 1
    }

    fn refuted_by(&self, mut pending: Vec<usize>) -> Outcome {
        let mut used = BTreeSet::new();
        while let Some(fact) = pending.pop() {
            if used.insert(fact) {
                pending.extend(&self.facts[fact].parents);
            }
        }
        Outcome::Refuted(used)
    }

    fn solve(&mut self, mut branch: Branch) -> Outcome {
        loop {
            self.steps += 1;
            if let Some(&fact) = branch.known.get(&FALSE) {
                return self.refuted_by(vec![fact]);
            }
            let is_too_long = |&fact: &usize| self.facts[fact].polynomial.0.len() > tuning::MOST_MONOMIALS;
            if self.steps > tuning::MOST_STEPS_ON_PRODUCTS
                || branch.active.iter().any(is_too_long)
                || self.terms.is_spent()
            {
                return Outcome::Unknown;
            }
            match self.use_an_equation(&mut branch) {
                Ok(()) => continue,
                Err(Some(sign)) => return self.split(branch, sign),
                Err(None) => {}
            }
            let step = match branch.active.iter().find_map(|&fact| self.without_a_factor(&branch, fact)) {
                None => match self.assign(&branch) {
                    Some((variable, conditions)) => self.step(&branch, variable, conditions),
                    None => return Outcome::Model,
                },
                step => step,
            };
            match step {
                None => return Outcome::Unknown,
                Some(Step::Split(formula)) => return self.split(branch, formula),
                Some(Step::Derive(Derivation { formula, mut parents, guards, axioms, replaces })) => {
                    for guard in guards.into_iter().filter(|&guard| guard != TRUE) {
                        let Some(&fact) = branch.known.get(&guard) else { return self.split(branch, guard) };
                        parents.push(fact);
                    }
                    if replaces {
                        parents[1..].iter().for_each(|&guard| branch.activate(guard));
                        branch.active.retain(|&fact| fact != parents[0]);
                    }
                    self.add(&mut branch, formula, parents, axioms);
                }
            }
        }
    }

    fn split(&mut self, branch: Branch, formula: Formula) -> Outcome {
        if branch.known.contains_key(&formula) || branch.known.contains_key(&!formula) {
            return Outcome::Unknown;
        }
        let mut all_used = Some(BTreeSet::new());
        for side in [formula, !formula] {
            let mut own = branch.clone();
            let case = self.add(&mut own, side, Vec::new(), Vec::new());
            match self.solve(own) {
                Outcome::Refuted(used) if used.contains(&case) => all_used.iter_mut().for_each(|all| all.extend(&used)),
                Outcome::Unknown => all_used = None,
                settled => return settled,
            }
        }
        all_used.map_or(Outcome::Unknown, Outcome::Refuted)
    }

    /// The equations in which a variable has degree 1 and that have not been used, the simplest first.
    fn equations(&self, branch: &Branch) -> Vec<Equation> {
        let mut found = Vec::new();
        for &first in branch.active.iter().filter(|&&fact| !self.facts[fact].strict) {
            let (zero, opposite) = (&self.facts[first].polynomial, -&self.facts[first].polynomial);
            let is_opposite = |&&other: &&usize| {
                other > first && !self.facts[other].strict && self.facts[other].polynomial == opposite
            };
            let (variables, second) = (zero.variables(), branch.active.iter().find(is_opposite));
            let (Some(&second), false) = (second, branch.solved.iter().any(|solved| variables.contains(solved))) else {
                continue;
            };
            let is_integer = |variable: &Id| self.terms.range(*variable).integer;
            for &variable in variables.iter().rev().filter(|&&variable| zero.degree(variable) == 1) {
                let leading = zero.leading(variable);
                let is_unit = leading.as_constant().is_some_and(|multiple| (&multiple * &multiple).is_one());
                if !is_integer(&variable) || is_unit && variables.iter().all(is_integer) {
                    let is_reciprocal = matches!(self.terms.node(variable), Node::Reciprocal(_));
                    found.push(Equation { halves: [first, second], variable, leading, is_reciprocal });
                }
            }
        }
        found.sort_by_cached_key(|equation| {
            let zero = &self.facts[equation.halves[0]].polynomial;
            (equation.leading.as_constant().is_none(), !equation.is_reciprocal, zero.total_degree(), zero.0.len())
        });
        found
    }

    /// Solves an equation for a variable whose coefficient has a known sign. A divisor's sign is worth a split.
    fn use_an_equation(&mut self, branch: &mut Branch) -> Result<(), Option<Formula>> {
        for equation in self.equations(branch) {
            let signs = [equation.leading.positive(self.terms, true), (-&equation.leading).positive(self.terms, true)];
            if let Some(side) = signs.iter().position(|sign| *sign == TRUE || branch.known.contains_key(sign)) {
                self.eliminate(branch, &equation, side, signs[side]);
                return Ok(());
            } else if let (true, Some(sign)) =
                (equation.is_reciprocal, signs.into_iter().find(|sign| !branch.known.contains_key(&!*sign)))
            {
                return Err(Some(sign));
            }
        }
        Err(None)
    }

    /// Takes an equation's variable out of all other facts. In the half on this `side`, its coefficient is positive by `sign`.
    fn eliminate(&mut self, branch: &mut Branch, equation: &Equation, side: usize, sign: Formula) {
        let (zero, variable) = (self.facts[equation.halves[side]].polynomial.clone(), equation.variable);
        let reads =
            |&fact: &usize| !equation.halves.contains(&fact) && self.facts[fact].polynomial.degree(variable) > 0;
        let reading: Vec<_> = branch.active.iter().copied().filter(reads).collect();
        branch.active.retain(|fact| !reading.contains(fact));
        for fact in reading {
            let division = self.facts[fact].polynomial.pseudo_divide(&zero, variable);
            let mut axioms = self.scaling(self.facts[fact].formula, &zero.leading(variable), division.multiplications);
            if division.quotient.as_constant().is_none() {
                axioms.push(Axiom::Scale(zero.term(self.terms), (-&division.quotient).term(self.terms)));
            }
            let formula = division.remainder.positive(self.terms, self.facts[fact].strict);
            let parents = equation.halves.into_iter().chain([fact]).chain(branch.known.get(&sign).copied()).collect();
            self.add(branch, formula, parents, axioms);
        }
        branch.solved.push(variable);
    }

    /// The axioms that multiply an inequality by a power of something positive.
    fn scaling(&mut self, inequality: Formula, size: &Polynomial, exponent: usize) -> Vec<Instance> {
        let positive = size.positive(self.terms, true);
        let other = |power| if power < exponent { positive } else { inequality };
        (1..=exponent).map(|power| Axiom::Product(size.power(power).positive(self.terms, true), other(power))).collect()
    }

    /// Integers and variables of a high degree get their values first, as they are the hardest to eliminate.
    fn choose_order(&mut self, branch: &Branch) {
        let polynomials = || branch.active.iter().map(|&fact| &self.facts[fact].polynomial);
        let mut variables: Vec<_> = self
            .facts
            .iter()
            .flat_map(|fact| fact.polynomial.variables())
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        variables.sort_by_cached_key(|&variable| {
            let degree = polynomials().map(|polynomial| polynomial.degree(variable)).max().unwrap_or(0);
            let is_derived = !matches!(self.terms.node(variable), Node::Unknown(_));
            (!self.terms.range(variable).integer, is_derived, std::cmp::Reverse(degree), variable)
        });
        self.order = variables.into_iter().zip(0..).collect();
    }

    /// Gives each variable a value, or else returns the first for which none fits, with the conditions on it.
    fn assign(&mut self, branch: &Branch) -> Option<(Id, Vec<Condition>)> {
        if self.order.is_empty() {
            self.choose_order(branch);
        }
        let mut levels = BTreeMap::<_, Vec<usize>>::new();
        for &fact in &branch.active {
            let level = |variable: Id| (branch.solved.contains(&variable), self.order[&variable], variable);
            let variables = self.facts[fact].polynomial.variables();
            variables.iter().for_each(|&variable| _ = levels.entry(level(variable)).or_default());
            variables
                .into_iter()
                .map(level)
                .max()
                .into_iter()
                .for_each(|last| levels.entry(last).or_default().push(fact));
            self.terms.add_work(600 * self.facts[fact].polynomial.0.len());
        }
        for ((_, _, variable), facts) in levels {
            let conditions: Vec<_> = facts.into_iter().map(|fact| self.condition(fact, variable)).collect();
            let (old, integer) = (self.values.entry(variable).or_default(), self.terms.range(variable).integer);
            if !conditions.iter().all(|condition| condition.holds(old)) {
                match fitting_value(&conditions).filter(|value| value.is_int() || !integer) {
                    Some(value) => *old = value,
                    None => return Some((variable, conditions)),
                }
            }
        }
        None
    }

    fn value(&self, polynomial: &Polynomial) -> Rational {
        polynomial.value(|variable| self.values.get(&variable).cloned().unwrap_or_default())
    }

    fn curve(&self, polynomial: &Polynomial, variable: Id) -> Univariate {
        Univariate(polynomial.coefficients(variable).iter().map(|coefficient| self.value(coefficient)).collect())
    }

    fn condition(&self, fact: usize, variable: Id) -> Condition {
        Condition { fact, curve: self.curve(&self.facts[fact].polynomial, variable), strict: self.facts[fact].strict }
    }

    fn step(&mut self, branch: &Branch, variable: Id, conditions: Vec<Condition>) -> Option<Step> {
        if let Some(fraction) = fitting_value(&conditions) {
            let above = &Polynomial::variable(variable) - &Polynomial::constant(fraction.ceil());
            return Some(Step::Split(above.positive(self.terms, false)));
        }
        let mut core = conditions.clone();
        core.sort_by_key(|condition| (condition.degree(), self.facts[condition.fact].polynomial.0.len()));
        for at in (0..core.len()).rev() {
            let dropped = core.remove(at);
            if fitting_value(&core).is_some() {
                core.insert(at, dropped);
            }
        }
        self.terms.add_work(4000 * conditions.len() * conditions.len());
        if let Some(step) = core.iter().find_map(|condition| self.simplification(branch, variable, condition)) {
            return Some(step);
        }
        let highest = core.pop()?;
        if highest.degree() == 1 {
            return self.division(branch, variable, &highest, core.first()?);
        }
        let is_equation =
            |other: &Condition| self.facts[other.fact].polynomial == -&self.facts[highest.fact].polynomial;
        if !highest.strict && core.iter().any(|other| !other.strict && is_equation(other)) {
            self.irrational =
                highest.curve.has_only_irrational_roots().then(|| highest.curve.to_string()).or(self.irrational.take());
        }
        self.for_a_curve(branch, variable, &highest, core, conditions)
    }

    /// Splits a curve where it turns, and then divides it by the bound at which it is highest.
    fn for_a_curve(
        &mut self,
        branch: &Branch,
        variable: Id,
        curve: &Condition,
        core: Vec<Condition>,
        all: Vec<Condition>,
    ) -> Option<Step> {
        let lines: Vec<_> = all.into_iter().filter(|line| line.degree() == 1 && !line.curve.0[1].is_zero()).collect();
        let root = |line: &Condition| -&line.curve.0[0] / &line.curve.0[1];
        let side = |rising: bool| lines.iter().filter(move |line| (line.curve.0[1] > Rational::ZERO) == rising);
        let (low, high) = (
            side(true).max_by_key(|line| (root(line), line.strict)),
            side(false).min_by_key(|line| (root(line), !line.strict)),
        );
        let mut divisors: Vec<_> = low.into_iter().chain(high).cloned().collect();
        divisors.sort_by_cached_key(|line| -curve.curve.value(&root(line)));

        let slope = self.facts[curve.fact].polynomial.derivative(variable);
        let rises = slope.positive(self.terms, false);
        let may_have = |slope: &Polynomial| {
            let condition = Condition { fact: curve.fact, curve: self.curve(slope, variable), strict: true };
            fitting_value(&[&divisors[..], &[condition]].concat()).is_some()
        };
        let is_split = branch.known.contains_key(&rises) || branch.known.contains_key(&!rises);
        let is_convex = curve.degree() == 2 && curve.curve.0[2] > Rational::ZERO;
        let curves: Vec<_> = core.into_iter().filter(|other| other.degree() > 1).collect();
        if !is_split && !is_convex && curves.is_empty() && may_have(&slope) && may_have(&-&slope) {
            return Some(Step::Split(rises));
        }
        let slopes = [rises, !rises].into_iter().filter_map(|side| branch.known.get(&side));
        let slopes: Vec<_> = slopes
            .map(|&fact| self.condition(fact, variable))
            .filter(|slope| slope.curve.0.last().is_some_and(|top| !top.is_zero()))
            .collect();
        let step = curves
            .iter()
            .chain(&divisors)
            .chain(&slopes)
            .find_map(|divisor| self.division(branch, variable, curve, divisor));
        step.or((!is_split).then_some(Step::Split(rises)))
    }

    /// Takes a factor whose sign is known out of a fact.
    fn without_a_factor(&mut self, branch: &Branch, fact: usize) -> Option<Step> {
        let ([first, second], strict) = (self.facts[fact].factors.clone()?, self.facts[fact].strict);
        for (factor, rest) in [(&first, &second), (&second, &first)] {
            let signs =
                [(factor.positive(self.terms, true), rest.clone()), ((-factor).positive(self.terms, true), -rest)];
            if let Some((sign, rest)) = signs.iter().find(|(sign, _)| branch.known.contains_key(sign)) {
                let same_sign = rest.positive(self.terms, strict);
                return Some(replaced(fact, same_sign, vec![*sign], Axiom::Product(*sign, !same_sign)));
            }
            let is_zero = signs.map(|(sign, _)| !sign);
            if is_zero.iter().all(|half| branch.known.contains_key(half)) {
                let axiom = Axiom::Scale(factor.term(self.terms), (-rest).term(self.terms));
                return Some(replaced(fact, TRUE.negated_if(strict), is_zero.into(), axiom));
            }
        }
        None
    }

    /// Asks for the sign of a fact's factor, or takes a leading coefficient that is zero out of it.
    fn simplification(&mut self, branch: &Branch, variable: Id, condition: &Condition) -> Option<Step> {
        if let Some(factors) = self.facts[condition.fact].factors.clone() {
            let factor = factors.into_iter().min_by_key(|factor| (factor.degree(variable), factor.0.len()))?;
            let factor =
                if factor.degree(variable) == 0 && self.value(&factor) < Rational::ZERO { -&factor } else { factor };
            let signs = [factor.positive(self.terms, true), (-&factor).positive(self.terms, true)];
            return signs.into_iter().find(|sign| !branch.known.contains_key(&!*sign)).map(Step::Split);
        }
        condition.curve.0.last().filter(|leading| leading.is_zero())?;
        let whole = self.facts[condition.fact].polynomial.clone();
        let (leading, power) = (whole.leading(variable), Polynomial::variable(variable).power(condition.degree()));
        let shorter = (&whole - &(&leading * &power)).positive(self.terms, condition.strict);
        let is_zero = vec![leading.positive(self.terms, false), (-&leading).positive(self.terms, false)];
        Some(replaced(
            condition.fact,
            shorter,
            is_zero,
            Axiom::Scale(leading.term(self.terms), (-&power).term(self.terms)),
        ))
    }

    /// If `scale * dividend == quotient * divisor + remainder` and the quotient is not positive, then the remainder is
    /// at least as large as the dividend. `None` if this has been tried.
    fn division(&mut self, branch: &Branch, variable: Id, dividend: &Condition, divisor: &Condition) -> Option<Step> {
        let (upper, lower) = (&self.facts[dividend.fact], &self.facts[divisor.fact]);
        let (dividend_holds, divisor_holds, leading) =
            (upper.formula, lower.formula, lower.polynomial.leading(variable));
        let division = upper.polynomial.pseudo_divide(&lower.polynomial, variable);
        let sign = self.value(&leading).signum();
        let (size, sign) = (leading.scaled(&sign), sign.pow(division.multiplications as isize));
        let (excess, remainder) = (division.quotient.scaled(&-&sign), division.remainder.scaled(&sign));

        let is_fixed = excess.degree(variable) == 0;
        if is_fixed && self.value(&excess) <= Rational::ZERO {
            // Where the remainder has one sign, one of the two facts implies the other.
            let ordered = remainder.positive(self.terms, false);
            let is_new = ordered.node() != TRUE.node()
                && !branch.known.contains_key(&ordered)
                && !branch.known.contains_key(&!ordered);
            return is_new.then_some(Step::Split(ordered));
        }
        let gains_strictness = divisor.strict && !dividend.strict;
        let mut guards = vec![excess.positive(self.terms, gains_strictness || is_fixed)];
        let mut axioms = Vec::from_iter((guards[0] != TRUE).then_some(Axiom::Product(divisor_holds, guards[0])));
        if division.multiplications > 0 {
            guards.insert(0, size.positive(self.terms, true));
            axioms.extend(self.scaling(dividend_holds, &size, division.multiplications));
        }
        let formula = remainder.positive(self.terms, dividend.strict || gains_strictness);
        let is_tried =
            branch.known.contains_key(&formula) || guards.iter().any(|guard| branch.known.contains_key(&!*guard));
        let parents = vec![dividend.fact, divisor.fact];
        (!is_tried).then_some(Step::Derive(Derivation { formula, parents, guards, axioms, replaces: false }))
    }
}

fn replaced(fact: usize, formula: Formula, guards: Vec<Formula>, axiom: Instance) -> Step {
    Step::Derive(Derivation { formula, parents: vec![fact], guards, axioms: vec![axiom], replaces: true })
}

/// A simple value that meets all the conditions; an integer, if one does.
fn fitting_value(conditions: &[Condition]) -> Option<Rational> {
    let landmarks = conditions.iter().flat_map(|condition| condition.curve.landmarks()).collect();
    sample_points(landmarks).into_iter().find(|point| conditions.iter().all(|condition| condition.holds(point)))
}
