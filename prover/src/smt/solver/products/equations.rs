//! Takes variables out of the facts, or lowers their degrees, by the equations among those.

use super::facts::{Branch, Ordering, Search};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::terms::{Formula, Id, Node, TRUE};
use mpl_cert_format::formulas::Axiom;
use mpl_cert_format::number::Rational;

/// Two facts that say that a polynomial is zero, and a variable that they can be solved for.
struct Equation {
    halves: [usize; 2],
    variable: Id,
    /// Its coefficient in the first half.
    leading: Polynomial,
    is_reciprocal: bool,
}

impl Search<'_, '_> {
    /// The pairs of facts that say that a polynomial is zero, unless a variable has been solved for by them.
    fn zeros(&self, branch: &Branch) -> Vec<[usize; 2]> {
        let weak = || branch.active.iter().copied().filter(|&fact| !self.facts[fact].strict);
        let pair = |first: usize| {
            let (variables, opposite) = (self.facts[first].polynomial.variables(), -&self.facts[first].polynomial);
            let second = weak().find(|&other| other > first && self.facts[other].polynomial == opposite)?;
            (!branch.solved.iter().any(|solved| variables.contains(solved))).then_some([first, second])
        };
        weak().filter_map(pair).collect()
    }

    /// Divides other facts by an equation that has a constant multiple of its newest variable's highest power.
    pub fn lower_a_degree(&mut self, branch: &mut Branch) -> bool {
        for halves in self.zeros(branch) {
            let zero = &self.facts[halves[0]].polynomial;
            let Some(variable) = zero.variables().pop_last().filter(|&variable| zero.degree(variable) > 1) else {
                continue;
            };
            let (Some(multiple), leading) = (zero.leading(variable).as_constant(), zero.leading(variable)) else {
                continue;
            };
            let equation = Equation { halves, variable, leading, is_reciprocal: false };
            if self.eliminate(branch, &equation, usize::from(multiple < Rational::ZERO), TRUE) {
                return true;
            }
        }
        false
    }

    /// The equations in which a variable has degree 1 and that have not been used, the simplest first.
    fn equations(&self, branch: &Branch) -> Vec<Equation> {
        let mut found = Vec::new();
        for [first, second] in self.zeros(branch) {
            let (zero, variables) = (&self.facts[first].polynomial, self.facts[first].polynomial.variables());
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
            // A definition comes first, and then in some orders the variable that stands in the fewest products.
            let is_defined = matches!(self.terms.node(equation.variable), Node::If(..));
            let monomials = branch.active.iter().flat_map(|&fact| self.facts[fact].polynomial.0.keys());
            let products = match self.ordering {
                Ordering::HighDegree => 0,
                _ => monomials.filter(|monomial| monomial.len() > 1 && monomial.contains(&equation.variable)).count(),
            };
            let is_fraction = equation.leading.as_constant().is_none();
            (is_fraction, !equation.is_reciprocal, !is_defined, products, zero.total_degree(), zero.0.len())
        });
        found
    }

    /// Solves an equation for a variable whose coefficient has a known sign. A divisor's sign is worth a split.
    pub fn use_an_equation(&mut self, branch: &mut Branch) -> Result<(), Option<Formula>> {
        for equation in self.equations(branch) {
            let signs = [equation.leading.positive(self.terms, true), (-&equation.leading).positive(self.terms, true)];
            if let Some(side) = signs.iter().position(|sign| *sign == TRUE || branch.known.contains_key(sign)) {
                self.eliminate(branch, &equation, side, signs[side]);
                branch.solved.push(equation.variable);
                return Ok(());
            } else if let (true, Some(sign)) =
                (equation.is_reciprocal, signs.into_iter().find(|sign| !branch.known.contains_key(&!*sign)))
            {
                return Err(Some(sign));
            }
        }
        Err(None)
    }

    /// Leaves of each other fact its remainder by an equation, and says whether any changed. In the half on this `side`,
    /// the variable's leading coefficient is positive by `sign`.
    fn eliminate(&mut self, branch: &mut Branch, equation: &Equation, side: usize, sign: Formula) -> bool {
        let (zero, variable) = (self.facts[equation.halves[side]].polynomial.clone(), equation.variable);
        let reads = |&fact: &usize| {
            !equation.halves.contains(&fact) && self.facts[fact].polynomial.degree(variable) >= zero.degree(variable)
        };
        let reading: Vec<_> = branch.active.iter().copied().filter(reads).collect();
        branch.active.retain(|fact| !reading.contains(fact));
        let is_used = !reading.is_empty();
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
        is_used
    }
}
