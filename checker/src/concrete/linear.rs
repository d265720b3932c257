//! Bounds on unknown integers that follow from a linear comparison, such as a budget.

use super::hints::Hint;
use super::{Machine, Query};
use crate::failure::Checked;
use mpl_cert_format::number::{Operator, Rational, Word};
use mpl_cert_format::program::{Comparison, Expr, Fold, Kind, Node};

const MOST_UNKNOWN: usize = 64;

/// The multiple of each unknown cell, and then a constant. `None` stands for what is not linear.
type Linear = Option<Vec<Word>>;

impl Machine<'_> {
    pub(super) fn note_bounds(&mut self, query: &Query, comparison: Comparison, sides: [&Expr; 2]) -> Checked<()> {
        let count = query.unknown.len();
        if count > MOST_UNKNOWN || query.unknown.iter().all(|cell| cell.domain.high.is_some()) {
            return Ok(());
        }
        let (left, right) = (self.linear(query, sides[0])?, self.linear(query, sides[1])?);
        let Some(difference) = self.combine(Operator::Subtract, left, right)? else { return Ok(()) };
        for sign in [(!comparison.greater).then_some(1), (!comparison.less).then_some(-1)].into_iter().flatten() {
            // This sum is not positive, so each of its terms is at most what the others leave at their least.
            let sum: Vec<_> =
                difference.iter().map(|&word| self.memory.numbers.value(word) * Rational::from(sign)).collect();
            let terms = || query.unknown.iter().zip(&sum).enumerate().filter(|(_, (_, multiple))| !multiple.is_zero());
            for (position, (_, multiple)) in terms().filter(|(_, (cell, _))| cell.domain.kind != Kind::Real) {
                let mut others = terms().filter(|(other, _)| *other != position);
                let least = others.try_fold(sum[count].clone(), |least, (_, (cell, multiple))| {
                    let end = if *multiple > Rational::ZERO { cell.domain.low } else { cell.domain.high };
                    Some(least + multiple * self.memory.numbers.value(end?))
                });
                self.spend(16 * count)?;
                let Some(least) = least else { continue };
                let end = self.memory.numbers.intern((-least / multiple).floor().into())?;
                self.note(if *multiple > Rational::ZERO {
                    Hint::AtMost(position, end)
                } else {
                    Hint::AtLeast(position, end)
                })?;
            }
        }
        Ok(())
    }

    fn linear(&mut self, query: &Query, expr: &Expr) -> Checked<Linear> {
        let mut words = vec![Word::ZERO; query.unknown.len() + 1];
        self.spend(16 + words.len())?;
        match &expr.node {
            Node::Arithmetic(first, rest) if !rest.iter().any(|(operator, _)| operator.divides()) => {
                rest.iter().try_fold(self.linear(query, first)?, |left, (operator, operand)| {
                    self.linear(query, operand).and_then(|right| self.combine(*operator, left, right))
                })
            }
            Node::Fold(Fold::Sum, items) => {
                let mut sum = Some(words);
                let visited = self.for_each(items, |machine, item| {
                    sum = machine
                        .linear(query, item)
                        .and_then(|item| machine.combine(Operator::Add, sum.take(), item))?;
                    Ok(true)
                });
                Ok(self.unless_pending(query, visited)?.and(sum))
            }
            _ => {
                let word = self.side(query, expr)?;
                match word.unset_slot().map(|slot| query.position(slot)) {
                    None => words[query.unknown.len()] = word,
                    Some(Some(position)) => words[position] = Word::ONE,
                    Some(None) => return Ok(None),
                }
                Ok(Some(words))
            }
        }
    }

    fn combine(&mut self, operator: Operator, left: Linear, right: Linear) -> Checked<Linear> {
        let Some((mut left, mut right)) = left.zip(right) else { return Ok(None) };
        let (last, is_zero) = (left.len() - 1, |word: &Word| *word == Word::ZERO);
        if operator == Operator::Multiply {
            let Some(factor) = [&mut left, &mut right].into_iter().find(|side| side[..last].iter().all(is_zero)) else {
                return Ok(None);
            };
            *factor = vec![factor[last]; last + 1];
        }
        let words = left.into_iter().zip(right).map(|(left, right)| self.memory.numbers.apply(operator, left, right));
        Ok(Some(words.collect::<Result<_, _>>()?))
    }
}
