//! The questions with which a decision tree may tell states apart: comparisons first, and then remainders.

use super::pieces::{Line, TOLERANCE};
use super::tree::Bits;
use crate::game::survey::whole_steps;
use crate::smt::terms::{Formula, Id, Terms, not};
use crate::tuning;
use mpl_cert_format::number::Operator;
use mpl_cert_format::program::{Program, Role};

/// The numbers that questions may mention.
pub struct Vocabulary {
    thresholds: Vec<i64>,
    /// The moduli that the source suggests.
    likely_moduli: Vec<i64>,
}

impl Vocabulary {
    pub fn new(program: &Program, constants: &[i64]) -> Vocabulary {
        let mut thresholds = vec![0, 1, -1, 2, -2, 3, -3];
        thresholds.extend(
            constants
                .iter()
                .rev()
                .take(12)
                .flat_map(|&constant| [constant, constant + 1, constant - 1, -constant, 1 - constant]),
        );
        let ranges = program
            .cells_of(Role::Var)
            .into_iter()
            .filter_map(|cell| cell.domain.low?.small()?.checked_add(cell.domain.high?.small()?));
        let suggested: Vec<_> = constants.iter().copied().chain(ranges).chain([2]).collect();
        let large_steps = whole_steps(program).into_iter().filter(|&step| step > tuning::LARGEST_MODULUS);
        let small_moduli = (2..=tuning::LARGEST_MODULUS).filter(|modulus| suggested.contains(modulus));
        Vocabulary { thresholds, likely_moduli: small_moduli.chain(large_steps).collect() }
    }
}

pub enum Question {
    AtLeast(Line, i64),
    Above(Line, i64),
    Equals(Line, i64),
    Remainder(Line, i64, i64),
}

impl Question {
    pub fn formula(&self, features: &[Id], terms: &mut Terms) -> Formula {
        let (Question::AtLeast(form, number)
        | Question::Above(form, number)
        | Question::Equals(form, number)
        | Question::Remainder(form, number, _)) = self;
        let (form, number) = (form.term(features, terms), terms.constant(*number));
        match self {
            Question::AtLeast(..) => terms.at_least(form, number),
            Question::Above(..) => not(terms.at_least(number, form)),
            Question::Equals(..) => terms.equal(form, number),
            Question::Remainder(_, _, remainder) => {
                let (left, right) = (terms.apply(Operator::Mod, form, number), terms.constant(*remainder));
                terms.equal(left, right)
            }
        }
    }
}

/// A linear form, whether it is an integer, and its value at each point.
struct Form(Line, bool, Vec<f64>);

pub struct Questions<'q> {
    vocabulary: &'q Vocabulary,
    forms: Vec<Form>,
    pub list: Vec<Question>,
    answers: Vec<Bits>,
    seen: foldhash::HashSet<Bits>,
    /// Where each tier that has been asked ends.
    ends: Vec<usize>,
}

impl<'q> Questions<'q> {
    pub const TIERS: usize = 3;

    /// The forms are the features, their sums and differences, and the lines of each cell with their differences.
    pub fn new(points: &[Vec<f64>], integers: &[bool], lines: &[Vec<Line>], vocabulary: &'q Vocabulary) -> Self {
        let count = integers.len();
        let varying: Vec<_> =
            (0..count).filter(|&feature| points.iter().any(|point| point[feature] != points[0][feature])).collect();
        let mut forms: Vec<_> = varying.iter().map(|&feature| Line::of(count, &[(feature, 1.0)])).collect();
        let pairs = |sign| {
            varying
                .iter()
                .enumerate()
                .flat_map(|(at, &first)| varying[..at].iter().map(move |&second| (first, second)))
                .map(move |(first, second)| Line::of(count, &[(first, 1.0), (second, sign)]))
        };
        let paired = if varying.len() <= tuning::MOST_PAIRED_FEATURES { usize::MAX } else { 0 };
        forms.extend(pairs(-1.0).take(paired));
        for own in lines {
            forms.extend(
                own.iter()
                    .enumerate()
                    .flat_map(|(at, first)| own[..at].iter().map(|second| first.minus(second)).chain([first.clone()])),
            );
        }
        forms.extend(pairs(1.0).take(paired));
        let form = |line: Line| {
            Form(line.clone(), line.is_integer(integers), points.iter().map(|point| line.at(point)).collect())
        };
        Questions {
            vocabulary,
            forms: forms.into_iter().map(form).collect(),
            list: Vec::new(),
            answers: Vec::new(),
            seen: Default::default(),
            ends: Vec::new(),
        }
    }

    /// The answers to the questions up to a tier, in the order of `list`.
    pub fn answers(&mut self, tier: usize) -> &[Bits] {
        while self.ends.len() <= tier {
            let likely = &self.vocabulary.likely_moduli;
            let asked = match self.ends.len() {
                0 => self.comparisons(),
                1 => self.remainders(likely),
                _ => self.remainders(
                    &(2..=tuning::LARGEST_MODULUS).filter(|modulus| !likely.contains(modulus)).collect::<Vec<_>>(),
                ),
            };
            for (question, answer) in asked {
                if self.seen.insert(answer.clone()) {
                    self.list.push(question);
                    self.answers.push(answer);
                }
            }
            self.ends.push(self.list.len());
        }
        &self.answers[..self.ends[tier]]
    }

    fn comparisons(&self) -> Vec<(Question, Bits)> {
        let mut asked = Vec::new();
        for &threshold in &self.vocabulary.thresholds {
            for Form(line, integer, values) in &self.forms {
                let above = |edge: f64| Bits::of(values.iter().map(|&value| value > edge));
                asked.push((Question::AtLeast(line.clone(), threshold), above(threshold as f64 - TOLERANCE)));
                asked.extend(
                    (!integer).then(|| (Question::Above(line.clone(), threshold), above(threshold as f64 + TOLERANCE))),
                );
            }
        }
        for Form(line, _, values) in &self.forms {
            asked.push((
                Question::Equals(line.clone(), 0),
                Bits::of(values.iter().map(|value| value.abs() < TOLERANCE)),
            ));
        }
        asked
    }

    fn remainders(&self, moduli: &[i64]) -> Vec<(Question, Bits)> {
        let mut asked = Vec::new();
        for &modulus in moduli {
            for Form(line, _, values) in self.forms.iter().filter(|form| form.1) {
                let remainders: Vec<_> = values.iter().map(|&value| (value as i64).rem_euclid(modulus)).collect();
                let is = |remainder| {
                    (
                        Question::Remainder(line.clone(), modulus, remainder),
                        Bits::of(remainders.iter().map(|&own| own == remainder)),
                    )
                };
                asked.extend((0..modulus).map(is));
            }
        }
        asked
    }
}
