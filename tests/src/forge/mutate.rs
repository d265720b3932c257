//! Random edits of a certificate with tables. Most keep it well-formed, so that they reach the rules.

use super::{Forgery, Outcome, Record, Row, Tables, UNSET, WORST, derivation_of};
use crate::random::Dice;
use mpl_cert_format::certificate::{ByteBuf, Derivation, Evidence, FiniteProof, Predicate, Refutation, Rule};
use mpl_cert_format::program::{Cell, Program, Role};
use quickcheck::Gen;

impl Forgery {
    /// Edits a few rows, bounds or records of one claim, whose tables must be well-formed.
    pub fn mutate_tables(&mut self, g: &mut Gen) {
        let program = self.program();
        let Some((claim, evidence)) = any(g, &mut self.certificate.claims) else { return };
        let program = program.for_claim(*claim);
        Tables::edit(&program, evidence, |tables| {
            for _ in 0..g.between(1, 3) {
                let Some(part) = any(g, &mut tables.parts) else { return };
                let Some(records) = any(g, &mut part.tables) else { return };
                match any(g, records) {
                    Some(record) if g.percent(90) => mutate_record(g, &program, record),
                    _ => remove(g, records),
                }
            }
        });
    }

    /// Edits a derivation, a list of cells or a case, or moves evidence to another claim.
    pub fn mutate_structure(&mut self, g: &mut Gen) {
        let program = self.program();
        let Some((claim, evidence)) = any(g, &mut self.certificate.claims) else { return };
        match (g.below(8), evidence) {
            (0, _) => {
                *claim = g.below(program.claims.len());
                self.certificate.claims.sort_by_key(|(claim, _)| *claim);
                self.certificate.claims.dedup_by_key(|(claim, _)| *claim);
            }
            (1, Evidence::Finite(proof)) => remove(g, &mut proof.parts),
            (2, Evidence::Finite(proof)) => toggle(g, &program, &mut proof.starts),
            (3, Evidence::Finite(proof)) => toggle(g, &program, &mut proof.fixed),
            (1, Evidence::Refutation(refutation)) => remove(g, &mut refutation.case),
            (2 | 3, Evidence::Refutation(refutation)) => {
                any(g, &mut refutation.case).into_iter().for_each(|(_, value)| *value = g.between(-1, 3).to_string());
            }
            (4, Evidence::Finite(FiniteProof { columns, .. }) | Evidence::Refutation(Refutation { columns, .. })) => {
                any(g, columns).into_iter().for_each(|cells| toggle(g, &program, cells));
            }
            (_, evidence) => mutate_derivation(g, &program, derivation_of(evidence)),
        }
    }

    /// Edits one byte of some packed tables.
    pub fn mutate_bytes(&mut self, g: &mut Gen) {
        let bytes: Option<&mut ByteBuf> = match any(g, &mut self.certificate.claims) {
            Some((_, Evidence::Finite(proof))) => any(g, &mut proof.parts),
            Some((_, Evidence::Refutation(refutation))) => Some(&mut refutation.records),
            _ => None,
        };
        let Some(bytes) = bytes.filter(|bytes| !bytes.is_empty()) else { return };
        let at = g.below(bytes.len());
        match g.below(6) {
            0 => drop(bytes.remove(at)),
            1 => bytes.insert(at, g.below(4) as u8),
            2 => bytes[at] = bytes[at].wrapping_add(1),
            3 => bytes[at] = bytes[at].wrapping_sub(1),
            _ => bytes[at] ^= 1 << g.below(8),
        }
    }
}

fn mutate_record(g: &mut Gen, program: &Program, Record { state, rows, bounds, .. }: &mut Record) {
    match (g.below(10), any(g, rows), any(g, bounds)) {
        (0, ..) => remove(g, rows),
        (1, Some(row), _) => row.witness = g.below(4) as u64,
        (2, Some(row), _) => row.rank = g.below(4) as u64,
        (3, Some(row), _) => row.outcome = outcome(g, program),
        (4, _, Some((stage, _))) => *stage = g.between(1, 4) as u64,
        (5, _, Some((_, set))) => remove(g, set),
        (6, _, Some((_, set))) => set.push(outcome(g, program)),
        (7, ..) => *bounds = vec![(g.between(1, 9) as u64, rows.iter().map(|row| row.outcome.clone()).collect())],
        (8, ..) => any(g, state).into_iter().for_each(|cell| *cell = UNSET),
        _ => rows.push(Row { outcome: outcome(g, program), witness: g.below(4) as u64, rank: g.pick(&[0, 2, 9]) }),
    }
    rows.sort_by_key(|row| row.outcome.clone());
    rows.dedup_by_key(|row| row.outcome.clone());
    for (_, set) in bounds {
        set.sort();
        set.dedup();
    }
}

fn mutate_derivation(g: &mut Gen, program: &Program, Derivation { steps, predicates }: &mut Derivation) {
    use Rule::*;
    let (step_count, predicate_count, statements) = (steps.len(), predicates.len(), program.statements.len());
    let Some((step, predicate)) = any(g, steps).zip(any(g, predicates)) else { return };
    match (g.below(9), predicate) {
        (0, _) => step.pre = g.below(predicate_count + 1),
        (1, _) => step.post = g.below(predicate_count + 1),
        (2, _) => step.statement = g.below(statements + 1),
        (3, _) => step.rule = g.pick(&[Skip, Assignment, Run, Choice, Composition, If, While, Consequence]),
        (4, _) => any(g, &mut step.premises).into_iter().for_each(|premise| *premise = g.below(step_count + 1)),
        (5, _) => remove(g, steps),
        (_, Predicate::Split(_, next)) => next.reverse(),
        (_, Predicate::After(statement, _)) => *statement = g.below(statements + 1),
        (_, leaf) => *leaf = g.pick(&[Predicate::Post, Predicate::Cut(0), Predicate::Cut(1)]),
    }
}

fn outcome(g: &mut Gen, program: &Program) -> Outcome {
    if program.endless_worst && g.percent(20) {
        return WORST;
    }
    let value = |cell: &Cell| {
        let [low, high] = [cell.domain.low, cell.domain.high].map(|end| end.and_then(|word| word.small()));
        g.between(low.unwrap_or(-1), high.unwrap_or(3))
    };
    Some(program.cells_of(Role::Outcome).iter().map(value).collect())
}

/// Adds a cell to an ascending list, or takes it out.
fn toggle(g: &mut Gen, program: &Program, cells: &mut Vec<usize>) {
    let cell = g.below(program.cells.len() + 1);
    match cells.binary_search(&cell) {
        Ok(at) => drop(cells.remove(at)),
        Err(at) => cells.insert(at, cell),
    }
}

pub(super) fn any<'i, T>(g: &mut Gen, items: &'i mut [T]) -> Option<&'i mut T> {
    items.get_mut(g.below(items.len().max(1)))
}

pub(super) fn remove<T>(g: &mut Gen, items: &mut Vec<T>) {
    if !items.is_empty() {
        items.remove(g.below(items.len()));
    }
}
