//! Builds formulas in normal form: inequalities, and conjunctions as sets.

use super::ranges::Range;
use super::terms::{FALSE, Formula, Id, Linear, Node, TRUE, Terms};
use crate::failure::Checked;
use dashu_base::Abs;
use mpl_cert_format::number::Rational;

/// That a sum is not negative or, if strict, that it is positive.
pub struct Inequality {
    pub sum: Linear,
    pub strict: bool,
}

impl Terms {
    /// `sum >= 0`, scaled to coprime integer multiples. A sum of integers is at least `-c` exactly if it is at least
    /// `-floor(c)`, so there the constant is rounded.
    pub fn atom(&mut self, sum: Linear) -> Checked<Formula> {
        if sum.parts.is_empty() {
            return Ok(Formula::constant(sum.constant >= Rational::ZERO));
        }
        let mut sum = self.with_coprime_multiples(sum)?;
        if !self.are_integers(&sum.parts) {
            return self.intern(Node::Atom(sum)).map(Formula::of);
        }
        sum.constant = sum.constant.floor().into();
        // An integer atom and its complement share one node, so either may stand for both.
        if sum.parts[0].1 < Rational::ZERO {
            return Ok(!Formula::of(self.intern(Node::Atom(integer_complement(sum)))?));
        }
        self.intern(Node::Atom(sum)).map(Formula::of)
    }

    fn with_coprime_multiples(&mut self, sum: Linear) -> Checked<Linear> {
        let mut scale = Rational::ONE / sum.parts[0].1.clone().abs();
        for (_, multiple) in &sum.parts[1..] {
            scale *= Rational::from((multiple * &scale).denominator().clone());
            self.meter.number(&scale)?;
        }
        if scale.is_one() {
            return Ok(sum);
        }
        let parts = sum.parts.into_iter().map(|(part, multiple)| (part, multiple * &scale));
        self.linear(sum.constant * &scale, parts)
    }

    /// What a formula says, if it is an atom or the negation of one.
    pub fn as_inequality(&self, formula: Formula) -> Option<Inequality> {
        let Node::Atom(sum) = self.node(formula.node()) else { return None };
        Some(if !formula.is_negated() {
            Inequality { sum: sum.clone(), strict: false }
        } else if self.range(formula.node()).integer {
            Inequality { sum: integer_complement(sum.clone()), strict: false }
        } else {
            Inequality { sum: negated(sum.clone()), strict: true }
        })
    }

    /// `sum >= 0`, with no atom where the sum's range or one condition decides it.
    pub fn non_negative(&mut self, sum: Linear) -> Checked<Formula> {
        if let [(part, multiple)] = &sum.parts[..]
            && let Node::If(condition, then, otherwise) = *self.node(*part)
            && let (Some(then), Some(otherwise)) = (self.as_constant(then), self.as_constant(otherwise))
        {
            let holds = |value| multiple * value + &sum.constant >= Rational::ZERO;
            return Ok(match (holds(then), holds(otherwise)) {
                (true, true) => TRUE,
                (true, false) => condition,
                (false, true) => !condition,
                (false, false) => FALSE,
            });
        }
        match self.range_of_sum(&sum)? {
            Range { low: Some(low), .. } if low >= Rational::ZERO => Ok(TRUE),
            Range { high: Some(high), .. } if high < Rational::ZERO => Ok(FALSE),
            _ => self.atom(sum),
        }
    }

    pub fn at_least(&mut self, left: Id, right: Id) -> Checked<Formula> {
        // Only a short cut, for long chains of conditions: the range of the difference would give the same answer.
        if let Some(truth) = self.range(left).is_at_least(self.range(right)) {
            return self.meter.spend(1).map(|()| Formula::constant(truth));
        }
        let difference = self.linear(Rational::ZERO, [(left, Rational::ONE), (right, Rational::NEG_ONE)])?;
        self.non_negative(difference)
    }

    pub fn above(&mut self, left: Id, right: Id) -> Checked<Formula> {
        Ok(!self.at_least(right, left)?)
    }

    pub fn equal(&mut self, left: Id, right: Id) -> Checked<Formula> {
        let both = [self.at_least(left, right)?, self.at_least(right, left)?];
        self.all(both)
    }

    /// That a cell of type `bool` is true.
    pub fn truth(&mut self, term: Id) -> Checked<Formula> {
        let one = self.constant(1)?;
        self.at_least(term, one)
    }

    /// The formulas of which one is the conjunction: its parts, or else itself alone.
    pub fn conjuncts<'t>(&'t self, formula: &'t Formula) -> &'t [Formula] {
        match self.node(formula.node()) {
            Node::All(parts) if !formula.is_negated() => parts,
            _ => std::slice::from_ref(formula),
        }
    }

    pub fn all(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Checked<Formula> {
        let mut parts = Vec::new();
        for formula in formulas {
            let count = self.conjuncts(&formula).len();
            self.meter.spend(count / 8)?;
            self.meter.room_for((parts.len() + count) / 2)?;
            parts.extend_from_slice(self.conjuncts(&formula));
        }
        parts.sort_unstable();
        parts.dedup();
        if self.contradict_themselves(&parts)? {
            return Ok(FALSE);
        }
        match parts[..] {
            [] => Ok(TRUE),
            [only] => Ok(only),
            _ => self.intern(Node::All(parts)).map(Formula::of),
        }
    }

    /// Whether a sorted set holds some formula, and all the conjuncts of its negation.
    fn contradict_themselves(&mut self, parts: &[Formula]) -> Checked<bool> {
        for &part in parts {
            let negation = !part;
            let conjuncts = self.conjuncts(&negation);
            let present = conjuncts.iter().take_while(|conjunct| parts.binary_search(conjunct).is_ok()).count();
            if present == conjuncts.len() {
                return Ok(true);
            }
            self.meter.spend(present / 4)?;
        }
        Ok(false)
    }

    pub fn any(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Checked<Formula> {
        Ok(!self.all(formulas.into_iter().map(|formula| !formula))?)
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Checked<Formula> {
        self.any([!premise, conclusion])
    }

    /// `if condition then then else otherwise`, of formulas.
    pub fn branch(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Checked<Formula> {
        if then == otherwise {
            return Ok(then);
        }
        let either = [self.all([condition, then])?, self.all([!condition, otherwise])?];
        self.any(either)
    }
}

fn negated(sum: Linear) -> Linear {
    Linear { constant: -sum.constant, parts: sum.parts.into_iter().map(|(part, multiple)| (part, -multiple)).collect() }
}

/// Over integers, `s >= 0` fails exactly if `-s - 1 >= 0`.
fn integer_complement(sum: Linear) -> Linear {
    negated(Linear { constant: sum.constant + Rational::ONE, parts: sum.parts })
}
