//! The text of a formula, and the printer's entry points.

use super::numbers::common_denominator;
use super::printer::{Binding, Printer, Text};
use crate::smt::polynomials::polynomial::Polynomial;
use crate::smt::terms::{Formula, Id, Node};
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::{Kind, Type};

/// `polynomial sign 0`, where the sign is `>=`, `>`, `==` or `!=`.
#[derive(Clone)]
struct Relation {
    polynomial: Polynomial,
    sign: &'static str,
}

/// A comparison with the variable of interest on the left.
struct Solved {
    left: Text,
    sign: &'static str,
    right: Text,
}

enum Part {
    Whole(Text),
    Comparison(Solved),
}

fn mirrored(sign: &str) -> &'static str {
    match sign {
        ">=" => "<=",
        ">" => "<",
        "<=" => ">=",
        "<" => ">",
        "==" => "==",
        _ => "!=",
    }
}

impl Printer<'_, '_> {
    pub fn number(&mut self, term: Id) -> String {
        self.prepare(term, Self::write);
        self.known(term).text.clone()
    }

    pub fn formula(&mut self, formula: Formula) -> String {
        self.condition(formula).text
    }

    pub fn condition(&mut self, formula: Formula) -> Text {
        self.prepare(formula.node(), Self::write);
        self.shown[&(formula.node(), formula.is_negated())].clone()
    }

    /// A number as a value of a type, with the names of its truth values or of its enum.
    pub fn value(&mut self, term: Id, ty: &Type) -> Text {
        self.prepare(term, Self::write);
        self.typed(term, ty, 16)
    }

    fn typed(&self, term: Id, ty: &Type, depth: usize) -> Text {
        let is_bool = ty.domain.kind == Kind::Bool;
        if let Some(name) = self.terms.as_constant(term).and_then(|value| self.named_value(value, ty)) {
            return Text::new(Binding::Atom, name);
        }
        match *self.terms.node(term) {
            Node::If(condition, then, otherwise)
                if (is_bool || ty.enumeration.is_some()) && depth > 0 && !self.known(term).text.starts_with('#') =>
            {
                let branches = [then, otherwise].map(|branch| self.typed(branch, ty, depth - 1));
                match [&branches[0].text[..], &branches[1].text[..]] {
                    ["true", "false"] | ["false", "true"] => {
                        self.shown[&(condition.node(), branches[0].text == "false")].clone()
                    }
                    _ => self.conditional(condition, branches),
                }
            }
            Node::Unknown(_) if self.names.get(&term).is_some_and(|name| name.ty.domain.kind == Kind::Bool) => {
                self.known(term).clone()
            }
            _ if is_bool => Text::new(Binding::Comparison, format!("{} >= 1", self.known(term).within(Binding::Sum))),
            _ => self.known(term).clone(),
        }
    }

    fn write(&mut self, id: Id, negated: bool) -> Text {
        match self.terms.node(id).clone() {
            Node::Atom(_) => self.junction(&[Formula::of(id).negated_if(negated)], false),
            Node::All(parts) => self.junction(&parts, negated),
            _ => self.write_number(id),
        }
    }

    fn relation(&self, formula: Formula) -> Option<Relation> {
        let inequality = self.terms.as_inequality(formula)?;
        Some(Relation {
            polynomial: Polynomial::of_sum(self.terms, &inequality.sum),
            sign: if inequality.strict { ">" } else { ">=" },
        })
    }

    /// A conjunction, or its negation. Two halves of an equation are joined, and so are two bounds on a variable.
    fn junction(&mut self, parts: &[Formula], negated: bool) -> Text {
        let (mut written, mut left) = (Vec::new(), parts.to_vec());
        left.sort_by_cached_key(|&part| self.place_in_a_list(part));
        while !left.is_empty() {
            let part = left.remove(0);
            let Some(holds) = self.relation(part) else {
                written.push(Part::Whole(self.shown[&(part.node(), part.is_negated() != negated)].clone()));
                continue;
            };
            let is_other_half = |other: &Formula| {
                self.relation(*other).is_some_and(|other| other.sign == ">=" && other.polynomial == -&holds.polynomial)
            };
            let relation = match left.iter().position(is_other_half).filter(|_| holds.sign == ">=") {
                Some(other) => {
                    left.remove(other);
                    Relation { sign: if negated { "!=" } else { "==" }, ..holds }
                }
                None => self.relation(part.negated_if(negated)).unwrap_or(holds),
            };
            match self.of_a_small_variable(&relation).or_else(|| self.of_a_remainder(&relation)) {
                Some(text) => written.push(Part::Whole(text)),
                None => written.push(Part::Comparison(self.solved(relation))),
            }
        }
        let mut texts = chained(written, !negated);
        let (symbol, binding, empty) =
            if negated { (" || ", Binding::Or, "false") } else { (" && ", Binding::And, "true") };
        if texts.len() < 2 {
            return texts.pop().unwrap_or(Text::new(Binding::Atom, empty));
        }
        Text::new(binding, texts.iter().map(|text| text.within(binding)).collect::<Vec<_>>().join(symbol))
    }

    /// Comparisons stand in the order in which the variables that they are about are declared.
    fn place_in_a_list(&self, part: Formula) -> Id {
        let variables = self.relation(part).map(|relation| relation.polynomial.variables()).unwrap_or_default();
        let interest = |variable: &Id| self.names.get(variable).map_or(0, |name| name.interest);
        variables.into_iter().rev().max_by_key(interest).unwrap_or(Id::MAX)
    }

    /// A comparison of `x mod 4` with a constant.
    fn of_a_remainder(&self, Relation { polynomial, sign }: &Relation) -> Option<Text> {
        let mut rest = polynomial.clone();
        let [(is_subtracted, remainder)] = &self.remainders(&mut rest)[..] else { return None };
        let constant = rest.as_constant()?;
        let (sign, value) = if *is_subtracted { (mirrored(sign), constant) } else { (*sign, -constant) };
        let (sign, remainder, value) = match sign {
            "<=" | "==" if value.is_zero() => self.unshifted("==", polynomial)?,
            "!=" if value.is_zero() => self.unshifted("!=", polynomial)?,
            ">=" if value.is_one() => self.unshifted("!=", polynomial)?,
            _ => (sign, remainder.text.clone(), value),
        };
        Some(Text::new(Binding::Comparison, format!("{remainder} {sign} {value}")))
    }

    /// `(x - 1) mod 4 == 0` is `x mod 4 == 1`.
    fn unshifted(&self, sign: &'static str, polynomial: &Polynomial) -> Option<(&'static str, String, Rational)> {
        let rounded = |variable| if let Node::Floor(inner) = self.terms.node(variable) { Some(*inner) } else { None };
        let mut quotient = Polynomial::of(self.terms, polynomial.variables().into_iter().rev().find_map(rounded)?);
        let divisor = common_denominator(&quotient);
        let shift = -quotient.0.remove(&Vec::new()).unwrap_or_default();
        let remainder = format!("{} mod {divisor}", self.polynomial(&quotient.scaled(&divisor)).within(Binding::Atom));
        Some((sign, remainder, (&shift - Rational::from(shift.floor())) * divisor))
    }

    /// A truth value by its name alone; and a bound that leaves an integer one value, or all but one, as that value.
    fn of_a_small_variable(&self, Relation { polynomial, sign }: &Relation) -> Option<Text> {
        let variable = polynomial
            .variables()
            .pop_first()
            .filter(|_| polynomial.variables().len() == 1 && polynomial.total_degree() == 1)?;
        let (name, range) = (self.names.get(&variable)?, self.terms.range(variable));
        let [constant, multiple] = &polynomial.coefficients(variable)[..] else { return None };
        let (edge, rises) =
            (-constant.as_constant()? / multiple.as_constant()?, multiple.as_constant()? > Rational::ZERO);
        let (near, far) = if rises { (&range.high, &range.low) } else { (&range.low, &range.high) };
        let beyond = &edge + Rational::from(if rises { -1 } else { 1 });
        let has_names = name.ty.enumeration.is_some() || name.ty.domain.kind == Kind::Bool;
        let (sign, value) = match *sign {
            _ if !range.integer => return None,
            "==" | "!=" => (*sign, edge),
            _ if near.as_ref() == Some(&edge) => ("==", edge),
            _ if far.as_ref() == Some(&beyond) && has_names => ("!=", beyond),
            _ if has_names => (if rises { ">=" } else { "<=" }, edge),
            _ => return None,
        };
        if name.ty.domain.kind == Kind::Bool {
            let is_true = (sign == "==") == value.is_one();
            return Some(if is_true {
                Text::new(Binding::Atom, &name.text)
            } else {
                Text::new(Binding::Comparison, format!("!{}", name.text))
            });
        }
        let value = self.named_value(&value, name.ty).unwrap_or(value.to_string());
        Some(Text::new(Binding::Comparison, format!("{} {sign} {value}", name.text)))
    }

    /// Solves a comparison for an outcome or a move. Any other gets positive multiples on both sides.
    fn solved(&mut self, Relation { mut polynomial, mut sign }: Relation) -> Solved {
        let variables = polynomial.variables();
        self.is_source &= variables
            .iter()
            .all(|variable| self.names.get(variable).is_none_or(|name| name.ty.domain.kind != Kind::Bool));
        // Over integers, `a >= b + 1` reads better as `a > b`.
        let is_whole = variables.iter().all(|&variable| self.terms.range(variable).integer);
        if sign == ">=" && is_whole && polynomial.0.get(&Vec::new()) == Some(&Rational::NEG_ONE) {
            (polynomial, sign) = (&polynomial + &Polynomial::constant(1), ">");
        }
        let interest = |variable: &Id| self.names.get(variable).map_or(0, |name| name.interest);
        let multiple =
            |variable: Id| polynomial.leading(variable).as_constant().filter(|_| polynomial.degree(variable) == 1);
        let is_wanted =
            |&&variable: &&Id| (interest(&variable) > 1 || variables.len() == 1) && multiple(variable).is_some();
        let subject = variables.iter().rev().filter(is_wanted).max_by_key(|variable| interest(variable));
        let (left, right) =
            match subject.and_then(|&variable| Some((Polynomial::variable(variable), multiple(variable)?))) {
                Some((variable, multiple)) => {
                    sign = if multiple < Rational::ZERO { mirrored(sign) } else { sign };
                    (variable.clone(), &variable - &polynomial.scaled(&(Rational::ONE / multiple)))
                }
                None => {
                    let polynomial = polynomial.scaled(&common_denominator(&polynomial));
                    let is_left = |polynomial: &Polynomial| {
                        Polynomial(
                            polynomial
                                .0
                                .clone()
                                .into_iter()
                                .filter(|(own, multiple)| !own.is_empty() && *multiple > Rational::ZERO)
                                .collect(),
                        )
                    };
                    let polynomial = if is_left(&polynomial).is_zero() {
                        sign = mirrored(sign);
                        -&polynomial
                    } else {
                        polynomial
                    };
                    (is_left(&polynomial), &is_left(&polynomial) - &polynomial)
                }
            };
        Solved { left: self.polynomial(&left), sign, right: self.polynomial(&right) }
    }
}

/// The texts of parts. If `may_chain`, a lower and an upper bound on the same term become one chain.
fn chained(mut parts: Vec<Part>, may_chain: bool) -> Vec<Text> {
    let mut texts = Vec::new();
    while !parts.is_empty() {
        let first = match parts.remove(0) {
            Part::Comparison(first) => first,
            Part::Whole(text) => {
                texts.push(text);
                continue;
            }
        };
        let direction = |solved: &Solved| solved.sign.chars().next().filter(|first| "<>".contains(*first));
        let is_other_end = |other: &Part| {
            let Part::Comparison(other) = other else { return false };
            may_chain
                && other.left.text == first.left.text
                && direction(other).zip(direction(&first)).is_some_and(|(a, b)| a != b)
        };
        let text = |Solved { left, sign, right }: &Solved| {
            format!("{} {sign} {}", left.within(Binding::Sum), right.within(Binding::Sum))
        };
        let text = match parts.iter().position(is_other_end).map(|other| parts.remove(other)) {
            Some(Part::Comparison(other)) => {
                let (low, high) = if first.sign.starts_with('>') { (first, other) } else { (other, first) };
                format!("{} {} {}", low.right.within(Binding::Sum), mirrored(low.sign), text(&high))
            }
            _ => text(&first),
        };
        texts.push(Text::new(Binding::Comparison, text));
    }
    texts
}
