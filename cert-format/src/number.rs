//! Exact numbers in one machine word: small integers stand for themselves, all others are interned.

use crate::budget::{Budget, Reservation};
use crate::limits::{Limit, Limits};
use dashu_base::{BitTest, DivEuclid, Gcd, RemEuclid, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, UBig};
use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub type Rational = dashu_ratio::RBig;

/// The content of a cell. Even: twice an integer. Odd and positive: an entry of [`Numbers`]. Odd and negative: no
/// value, with the slot that lacks one. Each number has exactly one word, so equal numbers are equal words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word(i64);

impl Word {
    pub const ZERO: Word = Word(0);
    pub const ONE: Word = Word(2);

    #[inline]
    pub fn from_integer(integer: i64) -> Option<Word> {
        integer.checked_mul(2).map(Word)
    }

    /// The word of a number that needs no table.
    pub fn of_small(value: &Rational) -> Option<Word> {
        Word::from_integer(i64::try_from(value.numerator()).ok().filter(|_| value.is_int())?)
    }

    #[inline]
    pub fn from_truth(truth: bool) -> Word {
        Word(2 * i64::from(truth))
    }

    #[inline]
    pub fn from_count(count: usize) -> Word {
        Word(2 * count as i64)
    }

    #[inline]
    pub const fn unset(slot: usize) -> Word {
        Word(!(2 * slot as i64))
    }

    #[inline]
    pub fn small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    #[inline]
    pub fn is_set(self) -> bool {
        self.unset_slot().is_none()
    }

    #[inline]
    pub fn unset_slot(self) -> Option<usize> {
        (self.0 & 1 == 1 && self.0 < 0).then_some(!self.0 as usize / 2)
    }

    /// This number less one, if it lies in `1..=length`.
    #[inline]
    pub fn position(self, length: usize) -> Option<usize> {
        // An odd word rotates to 2^63 or more, and so does zero after the subtraction.
        let position = (self.0 as u64).wrapping_sub(2).rotate_right(1);
        (position < length as u64).then_some(position as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
}

impl Operator {
    pub fn divides(self) -> bool {
        matches!(self, Operator::Divide | Operator::Div | Operator::Mod)
    }
}

/// The numbers that are not small integers.
#[derive(Debug, Default)]
pub struct Numbers {
    values: Vec<Rational>,
    words: foldhash::HashMap<Rational, Word>,
    /// The room that they take.
    pub cells: usize,
    effort: AtomicUsize,
    pub limits: Limits,
    reservation: Reservation,
}

/// A number is held twice, in tables that may be half empty or growing. Its record counts as four cells.
const BYTES_PER_CELL: usize = 8;
const BYTES_PER_RECORD: usize = 8 * size_of::<Rational>();

impl Clone for Numbers {
    fn clone(&self) -> Self {
        let (values, words) = (self.values.clone(), self.words.clone());
        Numbers { values, words, effort: self.effort().into(), reservation: self.budget().empty_reservation(), ..*self }
    }
}

impl Numbers {
    pub fn new(budget: &Budget) -> Numbers {
        Numbers { limits: *budget.limits(), reservation: budget.empty_reservation(), ..Numbers::default() }
    }

    /// The budget of the check that these numbers belong to.
    pub fn budget(&self) -> &Budget {
        self.reservation.budget()
    }

    fn bytes(&self) -> usize {
        self.cells * BYTES_PER_CELL + self.values.len() * BYTES_PER_RECORD
    }

    /// A clone whose bytes are reserved before it is made. Those of a plain clone are reserved once it grows.
    pub fn try_clone(&self) -> Result<Numbers, Limit> {
        let reservation = self.budget().reserve(self.bytes())?;
        Ok(Numbers { reservation, ..self.clone() })
    }

    pub fn intern(&mut self, value: Rational) -> Result<Word, Limit> {
        if let Some(word) = Word::of_small(&value).or_else(|| self.words.get(&value).copied()) {
            return Ok(word);
        }
        self.cells += 4 + machine_words(&value, &self.limits)?;
        if self.cells > self.limits.cells {
            return Err(Limit::Cells);
        }
        self.reservation.grow_to(self.bytes())?;
        let word = Word(2 * self.values.len() as i64 + 1);
        self.values.push(value.clone());
        self.words.insert(value, word);
        Ok(word)
    }

    /// Reads a number as a certificate writes it; see [`parse_canonical`].
    pub fn read(&mut self, text: &str) -> Result<Option<Word>, Limit> {
        *self.effort.get_mut() += 64 + (text.len() / 16).pow(2);
        parse_canonical(text, &self.limits)?.map(|value| self.intern(value)).transpose()
    }

    /// The value of a word, which must be set.
    pub fn value(&self, word: Word) -> Rational {
        let Some(integer) = word.small() else {
            let value = &self.values[word.0 as usize / 2];
            self.effort.store(self.effort() + 16 + (bits(value) / 64).pow(2), Relaxed);
            return value.clone();
        };
        integer.into()
    }

    /// At least the length of a word's number as text, if it is not a small integer, and otherwise 0.
    #[inline]
    pub fn text_length(&self, word: Word) -> usize {
        if word.small().is_some() || !word.is_set() { 0 } else { bits(&self.values[word.0 as usize / 2]) + 4 }
    }

    /// The steps spent on large numbers so far, which count as work.
    #[inline]
    pub fn effort(&self) -> usize {
        self.effort.load(Relaxed)
    }

    #[inline]
    pub fn compare(&self, left: Word, right: Word) -> Ordering {
        if (left.0 | right.0) & 1 == 0 { left.0.cmp(&right.0) } else { self.compare_large(left, right) }
    }

    #[cold]
    fn compare_large(&self, left: Word, right: Word) -> Ordering {
        self.value(left).cmp(&self.value(right))
    }

    /// The order of tuples: by the first place at which they differ.
    #[inline]
    pub fn compare_tuples(&self, left: &[Word], right: &[Word]) -> Ordering {
        left.iter().zip(right).find(|(a, b)| a != b).map_or(Ordering::Equal, |(&a, &b)| self.compare(a, b))
    }

    pub fn floor(&mut self, word: Word) -> Result<Word, Limit> {
        if word.small().is_some() { Ok(word) } else { self.intern(self.value(word).floor().into()) }
    }

    /// The caller rules out a negative number.
    pub fn root(&mut self, word: Word) -> Result<Word, Limit> {
        self.intern(square_root(&self.value(word)).ok_or(Limit::Irrational)?)
    }

    /// The caller rules out a zero divisor.
    #[inline(always)]
    pub fn apply(&mut self, operator: Operator, left: Word, right: Word) -> Result<Word, Limit> {
        let small = match operator {
            _ if (left.0 | right.0) & 1 == 1 => None,
            Operator::Add => left.0.checked_add(right.0),
            Operator::Subtract => left.0.checked_sub(right.0),
            Operator::Multiply => left.0.checked_mul(right.0 >> 1),
            Operator::Divide => None,
            Operator::Div => left.0.checked_div_euclid(right.0).and_then(|quotient| quotient.checked_mul(2)),
            Operator::Mod => left.0.checked_rem_euclid(right.0),
        };
        small.map_or_else(|| self.apply_large(operator, left, right), |word| Ok(Word(word)))
    }

    #[cold]
    fn apply_large(&mut self, operator: Operator, left: Word, right: Word) -> Result<Word, Limit> {
        let (left, right) = (self.value(left), self.value(right));
        self.intern(match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            Operator::Div => left.div_euclid(right).into(),
            Operator::Mod => left.rem_euclid(right),
        })
    }
}

/// `None` unless the number is the square of a fraction.
pub fn square_root(value: &Rational) -> Option<Rational> {
    let root = Rational::from_parts(value.numerator().unsigned_abs().sqrt().into(), value.denominator().sqrt());
    (&root * &root == *value).then_some(root)
}

fn bits(value: &Rational) -> usize {
    value.numerator().unsigned_abs().bit_len().max(value.denominator().bit_len())
}

/// The 64-bit words of a number whose numerator and denominator are both as long as the longer. It must be within the
/// limit on digits.
pub fn machine_words(value: &Rational, limits: &Limits) -> Result<usize, Limit> {
    let bits = bits(value);
    if bits * 3 / 10 > limits.digits { Err(Limit::Digits) } else { Ok(bits / 32) }
}

/// Reads a number as a certificate writes it: `-12` or `-1/2`, in lowest terms. Any other spelling gives `None`.
pub fn parse_canonical(text: &str, limits: &Limits) -> Result<Option<Rational>, Limit> {
    if text.len() / 3 > limits.digits {
        return Err(Limit::Digits);
    }
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let parts = numerator.parse::<IBig>().ok().zip(denominator.parse::<UBig>().ok().filter(|d| !d.is_zero()));
    Ok(parts.map(|(n, d)| Rational::from_parts(n, d)).filter(|value| value.to_string() == text))
}

/// The sum of some products. It is put in lowest terms only once, which is most of the work.
pub fn weighted_sum<'n>(products: impl IntoIterator<Item = (&'n Rational, &'n Rational)>) -> Rational {
    let (mut numerator, mut denominator) = (IBig::ZERO, UBig::ONE);
    for (left, right) in products {
        let own = left.denominator() * right.denominator();
        let common = (&denominator).gcd(&own);
        let (own_share, others_share) = (own / &common, &denominator / &common);
        numerator = numerator * &own_share + left.numerator() * right.numerator() * others_share;
        denominator *= own_share;
    }
    Rational::from_parts(numerator, denominator)
}
