//! What to derive, or what to split on, where no value fits a variable.

use super::facts::{Branch, Derivation, Fact, Search, Step};
use super::values::{Condition, fitting_value, irrational_value};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::solver::definitions::Instance;
use crate::smt::terms::{Formula, Id, TRUE};
use mpl_cert_format::formulas::Axiom;
use mpl_cert_format::number::Rational;

impl Search<'_, '_> {
    pub fn step(&mut self, branch: &Branch, variable: Id, conditions: Vec<Condition>) -> Option<Step> {
        if let Some(fraction) = fitting_value(&conditions) {
            // Where only its distance from another integer matters, one split on that stands for endless ones.
            let facts = || conditions.iter().map(|condition| &self.facts[condition.fact].polynomial);
            let is_partner = |&other: &Id| {
                let agree = facts().filter(|fact| (&fact.derivative(variable) + &fact.derivative(other)).is_zero());
                self.terms.range(other).integer && agree.count() > 1
            };
            let partner =
                facts().flat_map(Polynomial::variables).find(is_partner).map(Polynomial::variable).unwrap_or_default();
            let distance = fraction - self.value(&partner);
            let least = Polynomial::constant(distance.ceil());
            let above = &(&Polynomial::variable(variable) - &partner) - &least;
            // The side towards zero comes first, or the search may climb for ever past a small model.
            return Some(Step::Split(above.positive(self.terms, false).negated_if(distance > Rational::ZERO)));
        }
        let (mut core, is_real) = (conditions.clone(), !self.terms.range(variable).integer);
        core.sort_by_key(|condition| (condition.degree(), self.facts[condition.fact].polynomial.0.len()));
        for at in (0..core.len()).rev() {
            let dropped = core.remove(at);
            if fitting_value(&core).or_else(|| irrational_value(&core).filter(|_| is_real)).is_some() {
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
        if core.is_empty()
            && let Some(step) = self.discriminant(branch, variable, &highest)
        {
            return Some(step);
        }
        self.for_a_curve(branch, variable, &highest, core, conditions)
    }

    /// A parabola that opens downward reaches zero only if its discriminant is not negative.
    fn discriminant(&mut self, branch: &Branch, variable: Id, curve: &Condition) -> Option<Step> {
        let Fact { formula: holds, polynomial, strict, .. } = &self.facts[curve.fact];
        let [c, b, a] = &polynomial.coefficients(variable)[..] else { return None };
        let formula = (&(b * b) - &(a * c).scaled(&4.into())).positive(self.terms, *strict);
        let (opens_down, slope) = ((-a).positive(self.terms, true), polynomial.derivative(variable).term(self.terms));
        let mut axioms = vec![Axiom::Square(slope)];
        axioms.extend((opens_down != TRUE).then_some(Axiom::Product(opens_down, *holds)));
        let is_new = !branch.known.contains_key(&formula) && !branch.known.contains_key(&!opens_down);
        let derivation =
            Derivation { formula, parents: vec![curve.fact], guards: vec![opens_down], axioms, replaces: false };
        (is_new && curve.curve.0[2] < Rational::ZERO).then_some(Step::Derive(derivation))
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
            let condition = Condition { curve: self.curve(slope, variable), strict: true, ..*curve };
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
    pub fn without_a_factor(&mut self, branch: &Branch, fact: usize) -> Option<Step> {
        let (factors, strict) = (self.facts[fact].factors.clone(), self.facts[fact].strict);
        for (factor, rest) in factors.iter() {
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

    /// Asks for the sign of a factor that stands twice in a weak inequality, which often says that it is zero.
    pub fn about_a_square(&mut self, branch: &Branch, fact: usize) -> Option<Step> {
        let factors = Some(self.facts[fact].factors.clone()).filter(|_| !self.facts[fact].strict)?;
        let (factor, _) = factors.iter().find(|(factor, rest)| rest.divided_by(factor).is_some())?;
        let signs = [factor.positive(self.terms, true), (-factor).positive(self.terms, true)];
        signs.into_iter().find(|sign| !branch.known.contains_key(&!*sign)).map(Step::Split)
    }

    /// Asks for the sign of a fact's factor, or takes a leading coefficient that is zero out of it.
    fn simplification(&mut self, branch: &Branch, variable: Id, condition: &Condition) -> Option<Step> {
        let factors = self.facts[condition.fact].factors.iter().map(|(factor, _)| factor);
        if let Some(factor) = factors.min_by_key(|factor| (factor.degree(variable), factor.0.len())).cloned() {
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
