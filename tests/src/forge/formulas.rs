//! Evidence by formulas, written by hand.

use super::trees::{Tree, always, never, number};
use super::{Forgery, derivation_of};
use mpl_cert_format::certificate::Evidence;
use mpl_cert_format::formulas::{Bound, Cut, Layer, Lower, Probe, Reach, SymbolicProof, Term};
use mpl_cert_format::program::Action;

/// A [`Cut`] with trees for numbers.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub formula: Tree,
    pub moves: Vec<Tree>,
    pub outcomes: Vec<Vec<Tree>>,
    pub ranks: Vec<Vec<Tree>>,
}

/// A [`Bound`] with trees for numbers.
#[derive(Clone, Debug)]
pub struct BoundSketch {
    pub formula: Tree,
    pub worst: Tree,
    pub stage: Vec<Tree>,
    pub probes: Vec<(Option<usize>, Vec<Tree>)>,
}

impl BoundSketch {
    /// It leaves out the worst value.
    pub fn of(formula: Tree) -> Self {
        BoundSketch { formula, worst: never(), stage: Vec::new(), probes: Vec::new() }
    }
}

fn list(terms: &mut Vec<Term>, trees: &[Tree]) -> Vec<usize> {
    trees.iter().map(|tree| tree.append_to(terms)).collect()
}

fn lists(terms: &mut Vec<Term>, trees: &[Vec<Tree>]) -> Vec<Vec<usize>> {
    trees.iter().map(|trees| list(terms, trees)).collect()
}

impl Forgery {
    /// A derivation for a claim about a game, with a cut before each `choose`, the last one first. It has no bounds.
    pub fn skeleton(game: &str, claim: &str) -> Forgery {
        // A claim without a case costs the prover nothing, and has the same derivation.
        let mut forgery = Forgery::honest(&format!("assume false; {game} claim c: some true;"));
        let derivation = derivation_of(&mut forgery.certificate.claims[0].1).clone();
        forgery.certificate.source = format!("{game} claim c: {claim};");
        forgery.certificate.claims[0].1 = Evidence::Symbolic(SymbolicProof { derivation, ..Default::default() });
        forgery
    }

    /// A proof by lower bounds alone. For `attains`, an empty outcome stands for none.
    pub fn by_formulas(game: &str, claim: &str, cuts: &[Sketch], outcome: &[Tree]) -> Forgery {
        let outcome = (!outcome.is_empty() || !claim.contains("attains")).then_some(outcome);
        Forgery::skeleton(game, claim).lower(cuts, outcome).with_best_lemmas()
    }

    /// Each place of a rank falls by 1.
    pub fn lower(self, cuts: &[Sketch], outcome: Option<&[Tree]>) -> Forgery {
        self.symbolic(|SymbolicProof { lower, terms, .. }| {
            let ranks = cuts.iter().take(1).flat_map(|cut| &cut.ranks);
            let steps = ranks.map(|rank| list(terms, &vec![number(1); rank.len()])).collect();
            let outcome = outcome.map(|outcome| list(terms, outcome));
            let cut = |sketch: &Sketch| Cut {
                ranks: lists(terms, &sketch.ranks),
                moves: list(terms, &sketch.moves),
                formula: sketch.formula.append_to(terms),
                outcomes: lists(terms, &sketch.outcomes),
                onward: Vec::new(),
            };
            *lower = Some(Lower { cuts: cuts.iter().map(cut).collect(), steps, outcome, onward: Vec::new() });
        })
    }

    /// Upper bounds with no layer yet: for each cut, what holds where play reaches it, and a profile.
    pub fn reach(self, cuts: &[(Tree, Vec<Tree>)]) -> Forgery {
        self.symbolic(|SymbolicProof { upper, terms, .. }| {
            let reach = |(formula, moves): &(Tree, Vec<Tree>)| Reach {
                formula: formula.append_to(terms),
                moves: list(terms, moves),
                ..Reach::default()
            };
            upper.get_or_insert_default().reach = cuts.iter().map(reach).collect();
        })
    }

    /// The same, where any state may be reached and a lone mover may play 0.
    pub fn reach_anything(self, cuts: usize) -> Forgery {
        self.reach(&vec![(always(), vec![number(0)]); cuts])
    }

    /// One more layer, in which each place of a stage falls by 1.
    pub fn layer(self, bounds: &[BoundSketch]) -> Forgery {
        self.symbolic(|SymbolicProof { upper, terms, .. }| {
            let steps = list(terms, &vec![number(1); bounds.first().map_or(0, |bound| bound.stage.len())]);
            let bound = |BoundSketch { formula, worst, stage, probes }: &BoundSketch| Bound {
                formula: formula.append_to(terms),
                worst: worst.append_to(terms),
                stage: list(terms, stage),
                probes: probes
                    .iter()
                    .map(|(mover, moves)| Probe { mover: *mover, moves: list(terms, moves) })
                    .collect(),
                gaps: Vec::new(),
            };
            upper.get_or_insert_default().layers.push(Layer {
                steps,
                bounds: bounds.iter().map(bound).collect(),
                shrink: None,
            });
        })
    }

    /// Replaces the step of each place of each rank and stage.
    pub fn steps(self, step: Tree) -> Forgery {
        self.symbolic(|SymbolicProof { lower, upper, terms, .. }| {
            let of_ranks = lower.iter_mut().flat_map(|lower| &mut lower.steps);
            let of_stages = upper.iter_mut().flat_map(|upper| &mut upper.layers).map(|layer| &mut layer.steps);
            let step = step.append_to(terms);
            of_ranks.chain(of_stages).for_each(|steps| steps.fill(step));
        })
    }

    /// Gives each loop this many rounds.
    pub fn rounds(self, rounds: usize) -> Forgery {
        let statements = self.program().statements;
        let loops = (0..statements.len()).filter(|&at| matches!(statements[at].action, Action::While { .. }));
        self.symbolic(|proof| proof.rounds = loops.map(|statement| (statement, rounds)).collect())
    }

    pub fn counterexample(self, case: &[(usize, &str)]) -> Forgery {
        self.symbolic(|proof| {
            proof.counterexample = Some(case.iter().map(|&(cell, text)| (cell, text.into())).collect())
        })
    }

    pub fn lower_bounds(self, edit: impl FnOnce(&mut Lower)) -> Forgery {
        self.symbolic(|proof| edit(proof.lower.as_mut().expect("it has lower bounds")))
    }

    /// Proves each true obligation anew, so that the first false one is where the checker stops.
    pub fn with_best_lemmas(self) -> Forgery {
        self.edit(mpl_prove::testing::with_best_lemmas)
    }
}
