//! How an agent compares two outcomes, given the values that the keys of its order take at each.

use mpl_cert_format::number::{Numbers, Word};
use mpl_cert_format::program::Order;
use std::cmp::Ordering;

/// How the first of two outcomes stands to the second.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Worse,
    Tied,
    Better,
    Incomparable,
}

impl Standing {
    #[inline(always)]
    pub fn is_at_least_as_good(self) -> bool {
        matches!(self, Standing::Tied | Standing::Better)
    }
}

#[inline(always)]
pub fn compare(order: &Order, a: &[Word], b: &[Word], numbers: &Numbers) -> Standing {
    match order {
        Order::Key(key) => match numbers.compare(a[*key], b[*key]) {
            Ordering::Less => Standing::Worse,
            Ordering::Equal => Standing::Tied,
            Ordering::Greater => Standing::Better,
        },
        Order::Lex(parts) => compare_lex(parts, a, b, numbers),
        Order::All(parts) => compare_all(parts, a, b, numbers),
    }
}

/// The first part that is no tie decides.
fn compare_lex(parts: &[Order], a: &[Word], b: &[Word], numbers: &Numbers) -> Standing {
    let mut standings = parts.iter().map(|part| compare(part, a, b, numbers));
    standings.find(|&standing| standing != Standing::Tied).unwrap_or(Standing::Tied)
}

/// The parts that are no tie must agree.
fn compare_all(parts: &[Order], a: &[Word], b: &[Word], numbers: &Numbers) -> Standing {
    let mut so_far = Standing::Tied;
    for part in parts {
        match compare(part, a, b, numbers) {
            Standing::Tied => {}
            standing if so_far == Standing::Tied || so_far == standing => so_far = standing,
            _ => return Standing::Incomparable,
        }
    }
    so_far
}
