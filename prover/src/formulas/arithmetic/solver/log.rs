//! Where each clause came from, and the part of that history that a refutation needs.

use super::sat::{ClauseId, Lit, Sat};
use mpl_cert_format::certificate::{Inference, Literal};
use mpl_cert_format::number::Rational;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub enum Origin {
    /// By its number among the kernel's clauses.
    Input(usize),
    Farkas(Vec<(Rational, Lit)>),
    /// From these clauses in order, given the literals that are false before any decision.
    Resolved(Vec<ClauseId>),
}

#[derive(Clone, Default)]
pub struct Log {
    pub origins: Vec<Origin>,
    /// The atoms that branching made. All are kept, because each takes a number.
    pub atoms: Vec<Inference>,
}

impl Log {
    /// Derives the empty clause from one that fails before any decision.
    pub fn refute(&mut self, sat: &mut Sat, conflict: ClauseId) -> ClauseId {
        self.origins.push(Origin::Resolved(vec![conflict]));
        sat.store(Vec::new())
    }

    pub fn write(
        &self,
        sat: &Sat,
        contradiction: ClauseId,
        inputs: usize,
        original: impl Fn(Lit) -> Literal,
    ) -> Vec<Inference> {
        let mut position =
            vec![usize::MAX; sat.clauses.iter().flatten().max().map_or(0, |&literal| literal as usize / 2 + 1)];
        sat.trail.iter().enumerate().for_each(|(at, &literal)| position[literal as usize / 2] = at);
        let (mut cited, mut pending) = (BTreeMap::new(), vec![contradiction]);
        while let Some(clause) = pending.pop() {
            if let std::collections::btree_map::Entry::Vacant(entry) = cited.entry(clause) {
                let chain = if let Origin::Resolved(chain) = &self.origins[clause] {
                    complete(sat, &position, clause, chain)
                } else {
                    Vec::new()
                };
                pending.extend(entry.insert(chain).iter());
            }
        }
        let (mut inferences, mut numbers) = (self.atoms.clone(), foldhash::HashMap::default());
        for (clause, chain) in cited {
            let mut number = inputs + inferences.len() - self.atoms.len();
            match &self.origins[clause] {
                Origin::Input(input) => number = *input,
                Origin::Farkas(multiples) => {
                    inferences.push(Inference::Farkas(
                        multiples
                            .iter()
                            .map(|(multiple, literal)| (multiple.to_string(), original(*literal)))
                            .collect(),
                    ));
                }
                Origin::Resolved(_) => {
                    let literals = sat.clauses[clause].iter().map(|&literal| original(literal)).collect();
                    inferences.push(Inference::Resolve(literals, chain.iter().map(|cited| numbers[cited]).collect()));
                }
            }
            numbers.insert(clause, number as u32);
        }
        inferences
    }
}

/// Puts before a chain the reasons for the literals that it took to be false from the start.
fn complete(sat: &Sat, position: &[usize], clause: ClauseId, chain: &[ClauseId]) -> Vec<ClauseId> {
    let in_chain: foldhash::HashSet<Lit> = chain.iter().flat_map(|&link| sat.clauses[link].iter().copied()).collect();
    let explained = |literal: &Lit| in_chain.contains(&(literal ^ 1)) || sat.clauses[clause].contains(literal);
    let (mut pending, mut needed): (Vec<_>, _) =
        (in_chain.iter().copied().filter(|literal| !explained(literal)).collect(), BTreeSet::new());
    while let Some(literal) = pending.pop() {
        let reason = sat.reason(literal).expect("it was forced before any decision");
        if needed.insert((position[literal as usize / 2], reason)) {
            pending.extend(sat.clauses[reason].iter().filter(|&&other| other != literal ^ 1));
        }
    }
    needed.into_iter().map(|(_, reason)| reason).chain(chain.iter().copied()).collect()
}
