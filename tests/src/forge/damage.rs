//! Random edits of evidence by formulas. Most keep it well-formed, so that they reach the rules.

use super::Forgery;
use super::mutate::{any, remove};
use super::trees::citations;
use crate::random::Dice;
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::{Inference, Leaf, SymbolicProof, Term};
use quickcheck::Gen;

impl Forgery {
    fn mutate_proof(&mut self, g: &mut Gen, edit: impl FnOnce(&mut Gen, &mut SymbolicProof)) {
        if let Some((_, Evidence::Symbolic(proof))) = any(g, &mut self.certificate.claims) {
            edit(g, proof);
        }
    }

    /// Edits one term, and keeps its sort.
    pub fn mutate_term(&mut self, g: &mut Gen) {
        let cells = self.program().cells.len();
        self.mutate_proof(g, |g, SymbolicProof { terms, .. }| {
            if terms.is_empty() {
                return;
            }
            let place = g.below(terms.len());
            let mut term = terms[place].clone();
            match &mut term {
                Term::Leaf(leaf) => *leaf = g.pick(&[Leaf::Cell, Leaf::Start])(g.below(cells.max(1))),
                Term::Sum(constant, parts) => {
                    let numeral = any(g, parts).filter(|_| g.percent(50)).map_or(constant, |(multiple, _)| multiple);
                    *numeral = g.between(-2, 2).to_string();
                }
                Term::All(parts) if g.percent(50) => remove(g, parts),
                other => {
                    any(g, &mut citations(other)).into_iter().for_each(|cited| redirect(g, &terms[..place], cited))
                }
            }
            terms[place] = term;
        });
    }

    /// Puts another term in one place of the bounds.
    pub fn mutate_bounds(&mut self, g: &mut Gen) {
        self.mutate_proof(g, |g, SymbolicProof { lower, upper, terms, .. }| {
            let mut places = Vec::<&mut usize>::new();
            if let Some(lower) = lower {
                places.extend(lower.steps.iter_mut().chain(&mut lower.outcome).flatten());
                for cut in &mut lower.cuts {
                    places.extend(cut.ranks.iter_mut().chain(&mut cut.outcomes).chain([&mut cut.moves]).flatten());
                    places.push(&mut cut.formula);
                }
            }
            if let Some(upper) = upper {
                for reach in &mut upper.reach {
                    places.extend(reach.moves.iter_mut().chain([&mut reach.formula]));
                }
                for layer in &mut upper.layers {
                    places.extend(&mut layer.steps);
                    for bound in &mut layer.bounds {
                        places.extend(bound.probes.iter_mut().flat_map(|probe| &mut probe.moves));
                        places.extend(bound.stage.iter_mut().chain([&mut bound.worst, &mut bound.formula]));
                    }
                }
            }
            any(g, &mut places).into_iter().for_each(|place| redirect(g, terms, place));
        });
    }

    /// Edits or drops one inference, or drops a lemma.
    pub fn mutate_lemma(&mut self, g: &mut Gen) {
        self.mutate_proof(g, |g, SymbolicProof { lemmas, terms, .. }| {
            let Some((_, lemma)) = any(g, lemmas).filter(|_| g.percent(90)) else { return remove(g, lemmas) };
            match any(g, lemma) {
                Some(Inference::Given(formula)) => redirect(g, terms, formula),
                Some(Inference::Farkas(multiples)) => match any(g, multiples) {
                    Some((multiplier, _)) if g.percent(50) => *multiplier = g.between(-1, 3).to_string(),
                    _ => remove(g, multiples),
                },
                Some(Inference::Resolve(clause, _)) if g.percent(50) => remove(g, clause),
                Some(Inference::Resolve(_, cited)) => remove(g, cited),
                _ => remove(g, lemma),
            }
        });
    }
}

/// Makes a citation point at any of these terms that has the same sort.
fn redirect(g: &mut Gen, terms: &[Term], cited: &mut usize) {
    let is_formula =
        |at: usize| matches!(terms[at], Term::NonNegative(_) | Term::Atom(_) | Term::Not(_) | Term::All(_));
    *cited = g.pick(&(0..terms.len()).filter(|&at| is_formula(at) == is_formula(*cited)).collect::<Vec<_>>());
}
