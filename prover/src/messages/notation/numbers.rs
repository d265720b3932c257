//! The text of a number.

use super::printer::{Binding, Printer, Text};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::terms::{Formula, Id, Node};
use dashu_base::Abs;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Kind, Type};
use std::collections::{BTreeMap, BTreeSet};

/// The least positive integer that makes all of a polynomial's multiples whole.
pub fn common_denominator(polynomial: &Polynomial) -> Rational {
    polynomial
        .0
        .values()
        .fold(Rational::ONE, |scale, multiple| Rational::from((multiple * &scale).denominator().clone()) * scale)
}

impl Printer<'_, '_> {
    pub(super) fn known(&self, id: Id) -> &Text {
        &self.shown[&(id, false)]
    }

    pub(super) fn write_number(&mut self, id: Id) -> Text {
        match self.terms.node(id).clone() {
            Node::Unknown(_) => {
                self.is_source &= self.names.contains_key(&id);
                Text::new(Binding::Atom, self.names.get(&id).map_or("?", |name| &name.text))
            }
            Node::Reciprocal(divisor) => {
                Text::new(Binding::Product, format!("1 / {}", self.known(divisor).within(Binding::Atom)))
            }
            Node::Root(inner) => Text::new(Binding::Atom, format!("sqrt({})", self.known(inner).text)),
            Node::Floor(inner) => match self.as_quotient(inner) {
                Some((dividend, divisor)) => {
                    Text::new(Binding::Product, format!("{} div {divisor}", dividend.within(Binding::Product)))
                }
                None => {
                    self.is_source = false;
                    Text::new(Binding::Atom, format!("floor({})", self.known(inner).text))
                }
            },
            Node::If(condition, then, otherwise) => self.extreme(condition, then, otherwise).unwrap_or_else(|| {
                self.conditional(condition, [then, otherwise].map(|branch| self.known(branch).clone()))
            }),
            _ => self.polynomial(&Polynomial::of(self.terms, id)),
        }
    }

    /// A sum of integers with fractions for multiples, as a whole sum over a whole number.
    fn as_quotient(&self, term: Id) -> Option<(Text, Rational)> {
        let polynomial = Polynomial::of(self.terms, term);
        let divisor = common_denominator(&polynomial);
        let is_whole = polynomial.variables().into_iter().all(|variable| self.terms.range(variable).integer);
        is_whole.then(|| (self.polynomial(&polynomial.scaled(&divisor)), divisor))
    }

    pub(super) fn conditional(&self, condition: Formula, [then, otherwise]: [Text; 2]) -> Text {
        let swaps = then.binding == Binding::If && otherwise.binding != Binding::If;
        let (then, otherwise) = if swaps { (otherwise, then) } else { (then, otherwise) };
        let condition = self.shown[&(condition.node(), condition.is_negated() != swaps)].within(Binding::Or);
        Text::new(Binding::If, format!("if {condition} then {} else {}", then.within(Binding::Or), otherwise.text))
    }

    /// An `if` that compares its own branches.
    fn extreme(&self, condition: Formula, then: Id, otherwise: Id) -> Option<Text> {
        let (inequality, gap) = (
            self.terms.as_inequality(condition)?,
            &Polynomial::of(self.terms, then) - &Polynomial::of(self.terms, otherwise),
        );
        let tested = Polynomial::of_sum(self.terms, &inequality.sum);
        let strictly = self.terms.range(condition.node()).integer.then(|| &tested + &Polynomial::constant(1));
        let ratio = [tested].into_iter().chain(strictly).find_map(|tested| gap.divided_by(&tested)?.as_constant())?;
        let name = if ratio > Rational::ZERO { "max" } else { "min" };
        Some(Text::new(Binding::Atom, format!("{name}({}, {})", self.known(then).text, self.known(otherwise).text)))
    }

    pub(super) fn polynomial(&self, polynomial: &Polynomial) -> Text {
        let expanded = self.expanded(polynomial);
        self.factored(polynomial).filter(|factored| factored.text.len() < expanded.text.len()).unwrap_or(expanded)
    }

    /// Monomials with the same reciprocals stand over one divisor.
    fn expanded(&self, polynomial: &Polynomial) -> Text {
        let mut over = BTreeMap::<Vec<Id>, Polynomial>::new();
        for (monomial, multiple) in &polynomial.0 {
            let (divisors, rest) =
                monomial.iter().partition(|&&factor| matches!(self.terms.node(factor), Node::Reciprocal(_)));
            over.entry(divisors).or_default().0.insert(rest, multiple.clone());
        }
        if over.len() < 2 {
            return over
                .pop_first()
                .map_or(Text::new(Binding::Atom, "0"), |(divisors, top)| self.fraction(top, &divisors));
        }
        let part = |(divisors, top): (Vec<Id>, Polynomial)| {
            let is_negative = !divisors.is_empty() && top.0.values().all(|multiple| *multiple < Rational::ZERO);
            let text = self.fraction(if is_negative { -&top } else { top }, &divisors);
            (is_negative, Text { binding: Binding::Product, ..text })
        };
        joined(over.into_iter().map(part).collect())
    }

    fn fraction(&self, mut top: Polynomial, reciprocals: &[Id]) -> Text {
        let mut divisors = Vec::new();
        for &reciprocal in reciprocals {
            let Node::Reciprocal(divisor) = *self.terms.node(reciprocal) else { continue };
            // `1 / (d - 1)` is written with `1 - d`, as people write a discount.
            let divisor = Polynomial::of(self.terms, divisor);
            let turns = divisor.0.get(&Vec::new()).is_some_and(|constant| *constant < Rational::ZERO)
                && divisor.total_degree() > 0;
            top = if turns { -&top } else { top };
            divisors.push(self.polynomial(&if turns { -&divisor } else { divisor }).within(Binding::Atom));
        }
        let scale = common_denominator(&top);
        let is_shared = top.0.len() == 1
            || top.0.values().filter(|multiple| !multiple.is_int()).count() > 1
            || !divisors.is_empty();
        if !scale.is_one() && is_shared {
            top = top.scaled(&scale);
            divisors.insert(0, scale.to_string());
        }
        let sizes: BTreeSet<_> = top.0.values().map(|multiple| multiple.clone().abs()).collect();
        let top = match sizes
            .first()
            .filter(|size| sizes.len() == 1 && top.0.len() > 1 && !size.is_one() && !divisors.is_empty())
        {
            Some(size) => Text::new(
                Binding::Product,
                format!("{size} * ({})", self.plain_sum(top.scaled(&(Rational::ONE / size))).text),
            ),
            None => self.plain_sum(top),
        };
        match &divisors[..] {
            [] => top,
            [only] => Text::new(Binding::Product, format!("{} / {only}", top.within(Binding::Product))),
            _ => Text::new(Binding::Product, format!("{} / ({})", top.within(Binding::Product), divisors.join(" * "))),
        }
    }

    pub(super) fn plain_sum(&self, mut polynomial: Polynomial) -> Text {
        let mut summands = self.remainders(&mut polynomial);
        let mut monomials: Vec<_> = polynomial.0.into_iter().collect();
        monomials.sort_by_key(|(monomial, _)| {
            (monomial.is_empty(), monomial.len(), monomial.iter().rev().copied().collect::<Vec<_>>())
        });
        for (monomial, multiple) in monomials {
            let (size, is_alone) = (multiple.clone().abs(), monomial.len() == 1 && multiple.clone().abs().is_one());
            let mut factors: Vec<_> =
                monomial.iter().rev().map(|&factor| self.known(factor).within(Binding::Atom)).collect();
            if !size.numerator().is_one() || factors.is_empty() {
                factors.insert(0, size.numerator().to_string());
            }
            let over = if size.is_int() { String::new() } else { format!(" / {}", size.denominator()) };
            let binding = if factors.len() == 1 && size.is_int() { Binding::Atom } else { Binding::Product };
            let text = if is_alone {
                self.known(monomial[0]).clone()
            } else {
                Text::new(binding, factors.join(" * ") + &over)
            };
            summands.push((multiple < Rational::ZERO, text));
        }
        joined(summands)
    }

    /// Takes each `x - 4 * (x div 4)` out of a polynomial, and returns it as `x mod 4`, if that leaves fewer summands.
    pub(super) fn remainders(&self, polynomial: &mut Polynomial) -> Vec<(bool, Text)> {
        let mut found = Vec::new();
        // The outermost quotient comes first, since its remainder may take in the others.
        for monomial in polynomial.0.clone().into_keys().rev() {
            let (&[factor], Some(multiple)) = (&monomial[..], polynomial.0.get(&monomial).cloned()) else { continue };
            let Node::Floor(inner) = *self.terms.node(factor) else { continue };
            let Some((dividend, divisor)) =
                self.as_quotient(inner).filter(|(_, divisor)| multiple.clone().abs() == *divisor)
            else {
                continue;
            };
            let whole = (&Polynomial::variable(factor) - &Polynomial::of(self.terms, inner)).scaled(&multiple);
            let (rest, length) =
                (&*polynomial - &whole, |sum: &Polynomial| sum.0.keys().filter(|own| !own.is_empty()).count());
            if length(&rest) + 1 < length(polynomial) {
                *polynomial = rest;
                let text = format!("{} mod {divisor}", dividend.within(Binding::Atom));
                found.push((multiple > Rational::ZERO, Text::new(Binding::Product, text)));
            }
        }
        found
    }

    /// A constant by its name in a type, if it has one.
    pub(super) fn named_value(&self, value: &Rational, ty: &Type) -> Option<String> {
        let position = usize::try_from(value.floor()).ok().filter(|_| value.is_int())?;
        match ty.enumeration {
            Some(names) => self.terms.evaluator.program.enums[names].get(position.checked_sub(1)?).cloned(),
            None => (ty.domain.kind == Kind::Bool).then(|| (position > 0).to_string()),
        }
    }
}

/// Summands, each with whether it is subtracted. Those that are added come first.
fn joined(mut summands: Vec<(bool, Text)>) -> Text {
    summands.sort_by_key(|(is_negative, _)| *is_negative);
    match &summands[..] {
        [] => Text::new(Binding::Atom, "0"),
        [(false, only)] => only.clone(),
        _ => {
            let mut text = String::new();
            for (is_negative, summand) in &summands {
                text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())][usize::from(*is_negative)];
                // A leading minus would bind more tightly than `div` and `mod`.
                let is_rounded = summand.text.contains(" div ") || summand.text.contains(" mod ");
                text += &summand.within(if text == "-" && is_rounded { Binding::Atom } else { Binding::Product });
            }
            Text::new(Binding::Sum, text)
        }
    }
}
