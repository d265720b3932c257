//! Terms and formulas of linear arithmetic, each stored once and simplified as it is built.

use crate::failure::{Checked, require};
use crate::format1::evidence::Literal;
use dashu_base::Abs;
use mpl_cert_format::limits::{Limit, Limits};
use mpl_cert_format::number::{Operator, Rational, machine_words};

/// The number of a node that stands for a number.
pub type Id = u32;

pub const TRUE: Literal = 0;
pub const FALSE: Literal = 1;
/// An integer factor or divisor with at most this many values splits into cases.
const MOST_CASES: usize = 32;

pub fn not(literal: Literal) -> Literal {
    literal ^ 1
}

/// A constant plus multiples of nodes that are not sums, ascending and with no zero multiple.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub constant: Rational,
    pub parts: Vec<(Id, Rational)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Its own number tells it from all others.
    Variable(Id),
    Sum(Linear),
    Floor(Id),
    If(Literal, Id, Id),
    /// A product or quotient of unknowns, of which nothing is assumed.
    Opaque(Operator, Id, Id),
    /// The sum is not negative. Its multiples are coprime integers; over integers, so is its constant.
    Atom(Linear),
    All(Vec<Literal>),
}

/// What holds of a node's value by construction. For an atom, this is about its sum.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub integer: bool,
    pub low: Option<Rational>,
    pub high: Option<Rational>,
}

#[derive(Clone)]
pub struct Terms {
    pub nodes: Vec<Node>,
    pub ranges: Vec<Range>,
    numbers: foldhash::HashMap<Node, Id>,
    pub limits: Limits,
    pub work: usize,
    /// The room, in cells, that the nodes and the evaluator's results may take.
    pub(super) size: usize,
    too_many_digits: bool,
}

impl Terms {
    pub fn new(limits: Limits, work: usize) -> Terms {
        let (nodes, ranges, numbers) = Default::default();
        let mut terms = Terms { nodes, ranges, numbers, limits, work, size: 0, too_many_digits: false };
        terms.node(Node::All(Vec::new()), Range::default());
        terms
    }

    /// Symbolic steps are slow, so each counts as many steps of work.
    pub fn spend(&mut self, steps: usize) -> Checked<()> {
        (self.work, self.size) = (self.work + 64 * steps, self.size + steps);
        require(!self.too_many_digits, Limit::Digits)?;
        require(self.size <= self.limits.cells, Limit::Cells)?;
        require(self.work <= self.limits.work, Limit::Work)
    }

    /// Past a limit, new terms cost nothing and are wrong. That is safe, because [`Terms::spend`] fails from then on.
    fn is_past_limit(&self) -> bool {
        self.too_many_digits || self.size > self.limits.cells || self.work > self.limits.work
    }

    fn node(&mut self, node: Node, range: Range) -> Id {
        let size = match &node {
            Node::Sum(linear) | Node::Atom(linear) => 4 * linear.parts.len(),
            Node::All(literals) => literals.len() / 4,
            _ => 0,
        };
        if self.is_past_limit() && !self.nodes.is_empty() {
            return 0;
        }
        let ends = range.low.iter().chain(&range.high).map(|end| machine_words(end, &self.limits).unwrap_or(0) / 2);
        let size = size + ends.sum::<usize>();
        self.work += 32 * (4 + size);
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.size += 16 + size;
            self.nodes.push(node.clone());
            self.ranges.push(range);
            self.nodes.len() as Id - 1
        })
    }

    pub fn variable(&mut self, range: Range) -> Id {
        self.node(Node::Variable(self.nodes.len() as Id), range)
    }

    pub fn constant(&mut self, value: impl Into<Rational>) -> Id {
        self.sum(value.into(), [])
    }

    pub fn as_constant(&self, term: Id) -> Option<&Rational> {
        if let Node::Sum(Linear { constant, parts }) = &self.nodes[term as usize] {
            parts.is_empty().then_some(constant)
        } else {
            None
        }
    }

    pub fn linear(&mut self, mut constant: Rational, terms: impl IntoIterator<Item = (Id, Rational)>) -> Linear {
        let mut parts = Vec::new();
        for (term, factor) in terms {
            if self.is_past_limit() {
                break;
            } else if let Node::Sum(inner) = &self.nodes[term as usize] {
                constant += &factor * &inner.constant;
                // The products are checked only later, so their room counts now.
                self.size += inner.parts.len() * (machine_words(&factor, &self.limits).unwrap_or(0) / 2);
                parts.extend(inner.parts.iter().map(|(part, multiple)| (*part, &factor * multiple)));
            } else {
                parts.push((term, factor));
            }
            self.size += if parts.len() > self.limits.cells / 8 { parts.len() * 8 } else { 0 };
            if self.is_too_large(&constant) {
                return Linear::default();
            }
        }
        self.work += 64 * parts.len();
        parts.sort_by_key(|(part, _)| *part);
        parts.dedup_by(|next, kept| {
            if next.0 == kept.0 && !self.is_too_large(&kept.1) {
                kept.1 += &next.1;
            }
            next.0 == kept.0
        });
        parts.retain(|(_, multiple)| !self.is_too_large(multiple) && !multiple.is_zero());
        Linear { constant, parts }
    }

    fn is_too_large(&mut self, value: &Rational) -> bool {
        match machine_words(value, &self.limits) {
            _ if self.is_past_limit() => {}
            Ok(words) => (self.size, self.work) = (self.size + words / 4, self.work + words * words),
            Err(_) => self.too_many_digits = true,
        }
        self.is_past_limit()
    }

    fn range(&self, linear: &Linear) -> Range {
        let mut range = Range {
            integer: linear.constant.is_int(),
            low: Some(linear.constant.clone()),
            high: Some(linear.constant.clone()),
        };
        for (part, multiple) in &linear.parts {
            let Range { integer, low, high } = &self.ranges[*part as usize];
            let (low, high) = if *multiple > Rational::ZERO { (low, high) } else { (high, low) };
            let add = |sum: Option<Rational>, end: &Option<Rational>| {
                Some(sum? + multiple * end.as_ref()?)
                    .filter(|sum| machine_words(sum, &self.limits).is_ok_and(|words| words < 8))
            };
            range = Range {
                integer: range.integer && *integer && multiple.is_int(),
                low: add(range.low, low),
                high: add(range.high, high),
            };
        }
        range
    }

    pub fn sum(&mut self, constant: Rational, terms: impl IntoIterator<Item = (Id, Rational)>) -> Id {
        let linear = self.linear(constant, terms);
        match &linear.parts[..] {
            [(part, multiple)] if multiple.is_one() && linear.constant.is_zero() => *part,
            _ => {
                let range = self.range(&linear);
                self.node(Node::Sum(linear), range)
            }
        }
    }

    pub fn floor(&mut self, term: Id) -> Id {
        let Range { integer, low, high } = &self.ranges[term as usize];
        let round = |end: &Option<Rational>| end.as_ref().map(|end| Rational::from(end.floor()));
        match self.as_constant(term) {
            _ if *integer => term,
            Some(value) => self.constant(value.floor()),
            None => self.node(Node::Floor(term), Range { integer: true, low: round(low), high: round(high) }),
        }
    }

    pub fn select(&mut self, condition: Literal, then: Id, otherwise: Id) -> Id {
        let (a, b) = (&self.ranges[then as usize], &self.ranges[otherwise as usize]);
        let low = a.low.as_ref().zip(b.low.as_ref()).map(|(a, b)| a.min(b).clone());
        let high = a.high.as_ref().zip(b.high.as_ref()).map(|(a, b)| a.max(b).clone());
        match condition {
            _ if condition == TRUE || then == otherwise => then,
            _ if condition % 2 == 1 => self.select(not(condition), otherwise, then),
            _ => self.node(Node::If(condition, then, otherwise), Range { integer: a.integer && b.integer, low, high }),
        }
    }

    /// The values of an integer term, if there are at most `most`.
    pub fn values(&self, term: Id, most: usize) -> Option<std::ops::RangeInclusive<i64>> {
        let Range { integer: true, low: Some(low), high: Some(high) } = &self.ranges[term as usize] else {
            return None;
        };
        let (low, high) = (i64::try_from(low.ceil()).ok()?, i64::try_from(high.floor()).ok()?);
        (high.abs_diff(low) < most as u64).then_some(low..=high)
    }

    /// `div` and `mod` are Euclidean. A quotient by zero is 0 here; the evaluator reports the fault.
    pub fn apply(&mut self, operator: Operator, left: Id, right: Id) -> Id {
        let (zero, one) = (Rational::ZERO, Rational::ONE);
        let splits = |term| self.values(term, MOST_CASES);
        match (operator, self.as_constant(right).cloned()) {
            (Operator::Add, _) => self.sum(zero, [(left, one.clone()), (right, one)]),
            (Operator::Subtract, _) => self.sum(zero, [(left, one.clone()), (right, -one)]),
            (Operator::Multiply, Some(factor)) => self.sum(zero, [(left, factor)]),
            (Operator::Divide | Operator::Div, Some(divisor)) if divisor.is_zero() => self.constant(0),
            (Operator::Divide, Some(divisor)) => self.sum(zero, [(left, one / divisor)]),
            (Operator::Div, Some(divisor)) => {
                let quotient = self.sum(zero.clone(), [(left, one / divisor.clone().abs())]);
                let quotient = self.floor(quotient);
                self.sum(zero, [(quotient, divisor.signum())])
            }
            (Operator::Mod, Some(divisor)) => {
                let quotient = self.apply(Operator::Div, left, right);
                self.sum(zero, [(left, one), (quotient, -divisor)])
            }
            (Operator::Multiply, None)
                if self.as_constant(left).is_some()
                    || splits(right).is_none() && (splits(left).is_some() || left > right) =>
            {
                self.apply(operator, right, left)
            }
            (_, None) => {
                let Some(values) = splits(right) else {
                    let integer = operator != Operator::Divide
                        && self.ranges[left as usize].integer
                        && self.ranges[right as usize].integer;
                    return self.node(Node::Opaque(operator, left, right), Range { integer, low: None, high: None });
                };
                let cases = values.map(|value| self.constant(value)).collect::<Vec<_>>();
                let cases = cases
                    .into_iter()
                    .map(|value| (self.at_least(value, right), self.apply(operator, left, value)))
                    .collect();
                self.first_of(cases)
            }
        }
    }

    /// The term of the first case whose condition holds, or else that of the last case.
    pub fn first_of(&mut self, cases: Vec<(Literal, Id)>) -> Id {
        let folded =
            cases.into_iter().rev().reduce(|(_, rest), (condition, term)| (TRUE, self.select(condition, term, rest)));
        folded.map_or_else(|| self.constant(0), |(_, term)| term)
    }

    /// `linear >= 0`, in normal form but not simplified. Over integers the constant is rounded down.
    pub fn atom(&mut self, Linear { constant, parts }: Linear) -> Literal {
        let Some((_, first)) = parts.first() else { return Literal::from(constant < Rational::ZERO) };
        let integer = parts.iter().all(|(part, _)| self.ranges[*part as usize].integer);
        let flipped = integer && *first < Rational::ZERO;
        let mut scale = Rational::ONE / first.clone().abs();
        for (_, multiple) in &parts {
            if !self.is_too_large(&scale) {
                scale *= Rational::from((multiple * &scale).denominator().clone());
            }
        }
        let constant = if integer { (constant * &scale).floor().into() } else { constant * &scale };
        // Over integers, `s >= 0` is the negation of `-s - 1 >= 0`.
        let (constant, scale) = if flipped { (-constant - Rational::ONE, -scale) } else { (constant, scale) };
        let linear = self.linear(constant, parts.into_iter().map(|(part, multiple)| (part, multiple * &scale)));
        2 * self.node(Node::Atom(linear), Range { integer, low: None, high: None }) + Literal::from(flipped)
    }

    pub fn non_negative(&mut self, linear: Linear) -> Literal {
        if let [(part, multiple)] = &linear.parts[..]
            && let Node::If(condition, then, otherwise) = self.nodes[*part as usize]
            && let (Some(then), Some(otherwise)) = (self.as_constant(then), self.as_constant(otherwise))
        {
            let holds = |value| multiple * value + &linear.constant >= Rational::ZERO;
            return [[FALSE, not(condition)], [condition, TRUE]][usize::from(holds(then))]
                [usize::from(holds(otherwise))];
        }
        match self.range(&linear) {
            Range { low: Some(low), .. } if low >= Rational::ZERO => TRUE,
            Range { high: Some(high), .. } if high < Rational::ZERO => FALSE,
            _ => self.atom(linear),
        }
    }

    pub fn at_least(&mut self, left: Id, right: Id) -> Literal {
        let difference = self.linear(Rational::ZERO, [(left, Rational::ONE), (right, Rational::NEG_ONE)]);
        self.non_negative(difference)
    }

    pub fn equal(&mut self, left: Id, right: Id) -> Literal {
        let both = [self.at_least(left, right), self.at_least(right, left)];
        self.all(both)
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        let mut literals: Vec<_> = literals.into_iter().filter(|&literal| literal != TRUE).collect();
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [FALSE, ..] => FALSE,
            [only] => only,
            _ if literals.windows(2).any(|pair| pair[0] == not(pair[1])) => FALSE,
            _ => 2 * self.node(Node::All(literals), Range::default()),
        }
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        not(self.all(literals.into_iter().map(not)))
    }

    pub fn truth(&mut self, term: Id) -> Literal {
        let one = self.constant(1);
        self.at_least(term, one)
    }

    pub fn indicator(&mut self, literal: Literal) -> Id {
        let (one, zero) = (self.constant(1), self.constant(0));
        self.select(literal, one, zero)
    }
}
