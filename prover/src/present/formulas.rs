//! The strategies and the bounds of evidence by formulas, as a short table of cases for each cut.

use super::cases::{Bound, Said, split};
use super::cuts::{CutCase, Definition, Entry, Layer, cuts_in_order, excerpt, place_of};
use crate::engines::tables::plan::Plan;
use crate::evaluate::places;
use crate::messages::notation::printer::{Binding, Printer};
use crate::messages::words;
use crate::smt::terms::{FALSE, Formula, Id, Node, TRUE, Terms};
use mpl_cert_format::formulas::{Leaf, SymbolicProof};
use mpl_cert_format::program::{Items, Move, Role, Slot, draw_of};
use mpl_check::failure::Checked;
use mpl_check::symbolic::choices::Mover;
use mpl_check::symbolic::evaluator::{Evaluator, State};
use mpl_check::symbolic::written;
use std::collections::BTreeMap;

pub const OUTCOME: &str = "outcome";
pub const NO_OTHER: &str = "no outcome but";
pub const ONLY: &str = "only outcome";
pub const NONE: &str = "no outcome";
pub const PROVIDED: &str = "provided that";
pub const ENDLESS: &str = "endless play";
pub const STAGE: &str = "stage";
pub const DECREASES: &str = "decreases";

struct Scribe<'s, 'p> {
    plan: &'s Plan<'p>,
    printer: Printer<'s, 'p>,
    source: &'s str,
    outcome: Vec<Id>,
    /// The slot of each `var`'s leaf.
    slots: BTreeMap<Id, Slot>,
}

/// Each cut with its cases.
type Cuts = [(usize, Vec<Said>)];

pub fn definitions(plan: &Plan, source: &str, proof: &SymbolicProof) -> (Vec<Definition>, Vec<Layer>) {
    written_out(plan, source, proof).unwrap_or_else(|_| {
        let about = "the formulas cannot be written out within the limits".into();
        (vec![Definition { name: "F".into(), about, ..Definition::default() }], Vec::new())
    })
}

fn written_out(plan: &Plan, source: &str, proof: &SymbolicProof) -> Checked<(Vec<Definition>, Vec<Layer>)> {
    let program = plan.program;
    let (mut terms, mut outcome, mut slots) = (Terms::new(Evaluator::new(program, 0)?), Vec::new(), BTreeMap::new());
    for (number, cell) in program.cells.iter().enumerate() {
        let leaf = terms.evaluator.leaf(Leaf::Cell(number))?;
        outcome.extend((cell.role == Role::Outcome).then_some(leaf));
        slots.extend((cell.role == Role::Var).then_some((leaf, cell.slot)));
    }
    let (variables, mut cuts) = (slots.keys().copied().collect(), Vec::new());
    for cut in cuts_in_order(plan) {
        let whole = read(&mut terms, proof, cut)?;
        cuts.push((cut, split(&mut terms, whole, &variables)));
    }
    let layers = proof.upper.as_ref().map_or(&[][..], |upper| &upper.layers);
    let steps = layers.iter().map(|layer| numbers(&mut terms, proof, &layer.steps)).collect::<Checked<Vec<_>>>()?;
    let mut scribe = Scribe { plan, printer: Printer::new(&mut terms), source, outcome, slots };
    scribe.printer.abbreviate_within(cuts.iter().flat_map(|(_, cases)| cases).flat_map(Said::nodes));
    let (mut definitions, mut layers) = (Vec::new(), Vec::new());
    if steps.len() > 1 {
        if proof.lower.is_some() {
            definitions = scribe.definitions(&cuts, |scribe, said, moves| scribe.entries(said, moves, None));
        }
        layers.extend(steps.iter().enumerate().map(|(layer, steps)| scribe.layer(&cuts, layer, steps)));
    } else {
        definitions = scribe.definitions(&cuts, |scribe, said, moves| scribe.entries(said, moves, said.bounds.first()));
    }
    terms.spend(0).map(|()| (definitions, layers))
}

fn numbers(terms: &mut Terms, proof: &SymbolicProof, places: &[usize]) -> Checked<Vec<Id>> {
    let values = written::read(&mut terms.evaluator, &proof.terms, places, Evaluator::leaf)?;
    places.iter().map(|&place| values.number(place)).collect()
}

fn formula(terms: &mut Terms, proof: &SymbolicProof, place: usize) -> Checked<Formula> {
    written::read(&mut terms.evaluator, &proof.terms, &[place], Evaluator::leaf)?.formula(place)
}

fn read(terms: &mut Terms, proof: &SymbolicProof, cut: usize) -> Checked<Said> {
    let mut said = Said::default();
    if let Some(lower) = proof.lower.as_ref().map(|lower| &lower.cuts[cut]) {
        said.lower = Some(formula(terms, proof, lower.formula)?);
        said.moves = numbers(terms, proof, &lower.moves)?;
        said.rank = numbers(terms, proof, lower.ranks.first().map_or(&[], |rank| rank))?;
        // A place that is the same at each visit tells nothing.
        said.rank.retain(|&place| terms.as_constant(place).is_none());
    }
    if let Some(upper) = &proof.upper {
        said.reach = Some(formula(terms, proof, upper.reach[cut].formula)?);
        for bound in upper.layers.iter().map(|layer| &layer.bounds[cut]) {
            let has_worst = terms.evaluator.program.endless_worst;
            let mut conditions = vec![formula(terms, proof, bound.formula)?];
            for gap in numbers(terms, proof, &bound.gaps)? {
                let slack = terms.evaluator.leaf(Leaf::Slack)?;
                conditions.push(terms.at_least(slack, gap));
            }
            said.bounds.push(Bound {
                outcomes: terms.all(conditions),
                worst: has_worst.then(|| formula(terms, proof, bound.worst)).transpose()?,
                stage: numbers(terms, proof, &bound.stage)?,
            });
        }
    }
    Ok(said)
}

impl<'p> Scribe<'_, 'p> {
    /// A definition for each cut, without the cases that have no entry.
    fn definitions(
        &mut self,
        cuts: &Cuts,
        entries: impl Fn(&mut Self, &Said, &'p [Items<Move>]) -> Vec<Entry>,
    ) -> Vec<Definition> {
        let mut definitions = Vec::new();
        for ((cut, all), number) in cuts.iter().zip(1..) {
            let moves = self.plan.game.cuts[*cut].moves();
            let mut cases = Vec::new();
            for said in all {
                let entries = entries(self, said, moves);
                if !entries.is_empty() {
                    cases.push(CutCase { when: self.when(said), entries });
                }
            }
            let texts =
                cases.iter().flat_map(|case| case.entries.iter().flat_map(|entry| &entry.lines).chain([&case.when]));
            let note = if all.is_empty() { "The proof needs no state here." } else { "Nothing is said here." };
            definitions.push(Definition {
                name: format!("F{number}"),
                about: place_of(self.plan, self.source, *cut),
                abbreviations: self.printer.abbreviations_in(texts),
                note: cases.is_empty().then(|| note.into()),
                cases,
                table: Vec::new(),
            });
        }
        definitions
    }

    fn layer(&mut self, cuts: &Cuts, layer: usize, steps: &[Id]) -> Layer {
        let mut definitions = self.definitions(cuts, |scribe, said, _| {
            let bound = &said.bounds[layer];
            let is_known = said.bounds[..layer].iter().any(|earlier| earlier.worst == Some(FALSE));
            let mut entries = scribe.bound(said, bound.outcomes);
            entries.extend(bound.worst.filter(|&worst| worst != TRUE && !is_known).map(|worst| scribe.endless(worst)));
            if !entries.is_empty() && !bound.stage.is_empty() {
                entries.push(Entry::new(STAGE, scribe.tuple(&bound.stage)));
            }
            entries
        });
        definitions.retain(|definition| !definition.cases.is_empty());
        let entries = || definitions.iter().flat_map(|definition| &definition.cases).flat_map(|case| &case.entries);
        let has = |captions: &[&str]| entries().any(|entry| captions.contains(&&entry.caption[..]));
        let purpose = match (has(&[NO_OTHER, NONE]), has(&[ENDLESS])) {
            (true, true) => "bounds on the outcomes and on endless play",
            (true, false) => "bounds on the outcomes",
            (false, true) => "bounds on endless play",
            (false, false) => "no new bound",
        };
        let mut grounds = vec![if layer == 0 { "post" } else { "post and the layers before it" }];
        grounds.extend((!steps.is_empty()).then_some("this layer's bounds at a lower stage"));
        let may_tie = self.plan.program.endless_worst && has(&[NO_OTHER, NONE]);
        grounds.extend(may_tie.then_some("this layer's bound after the move that is played, by induction on the play"));
        let mut note = format!("A bound may rest on {}.", grounds.join(", and on "));
        if !steps.is_empty() {
            note += &format!(" A stage falls by at least {}.", self.tuple(steps));
        }
        Layer { title: format!("Layer {}: {purpose}", layer + 1), note, definitions }
    }

    fn tuple(&mut self, places: &[Id]) -> String {
        places.iter().map(|&term| self.printer.number(term)).collect::<Vec<_>>().join(", then ")
    }

    /// The states of a case, less what its pinned variables say.
    fn states(&mut self, said: &Said) -> Formula {
        self.about_the_outcome(said.reach.or(said.lower).unwrap_or(TRUE)).1
    }

    fn when(&mut self, said: &Said) -> String {
        let states = self.states(said);
        let terms = &mut *self.printer.terms;
        let pins: Vec<_> = said.pinned.iter().map(|(&variable, &value)| terms.equal(variable, value)).collect();
        let when: Vec<_> = [terms.all(pins), states].into_iter().filter(|&part| part != TRUE).collect();
        let binding = if when.len() > 1 { Binding::And } else { Binding::If };
        when.into_iter().map(|part| self.printer.condition(part).within(binding)).collect::<Vec<_>>().join(" && ")
    }

    /// The strategies and the lower bound, with the upper bound if there is just one.
    fn entries(&mut self, said: &Said, moves: &'p [Items<Move>], upper: Option<&Bound>) -> Vec<Entry> {
        let states = self.states(said);
        let lower = said.lower.map(|lower| self.without(lower, states)).filter(|&lower| lower != FALSE);
        let is_exact = lower.is_some() && lower == upper.map(|upper| self.without(upper.outcomes, states));
        let mut entries = Vec::new();
        if let Some(lower) = lower {
            entries = self.strategies(said, moves);
            let caption = if is_exact { ONLY } else { OUTCOME };
            entries.push(Entry { caption: caption.into(), lines: self.alternatives(lower) });
        }
        let varies = |scribe: &Self, tuple: &[Id]| {
            moves.is_empty() && tuple.iter().any(|&term| scribe.printer.terms.as_constant(term).is_none())
        };
        if varies(self, &said.rank) {
            entries.push(Entry::new(DECREASES, self.tuple(&said.rank)));
        }
        if let Some(upper) = upper {
            entries.extend(if is_exact { Vec::new() } else { self.bound(said, upper.outcomes) });
            entries.extend(upper.worst.filter(|&worst| worst != FALSE).map(|worst| self.endless(worst)));
            if !entries.is_empty() && varies(self, &upper.stage) {
                entries.push(Entry::new(STAGE, self.tuple(&upper.stage)));
            }
        }
        entries
    }

    /// An upper bound. The states in which it allows every outcome become a proviso, and if all do, it is left out.
    fn bound(&mut self, said: &Said, bound: Formula) -> Vec<Entry> {
        let states = self.states(said);
        let bound = self.without(bound, states);
        let (outcomes, states) = self.about_the_outcome(bound);
        if outcomes == TRUE {
            return match states {
                TRUE => Vec::new(),
                FALSE => vec![Entry::new(NONE, "in any of these states")],
                _ => vec![Entry::new(NONE, format!("if {}", self.printer.formula(!states)))],
            };
        }
        let (free, bounded): (Vec<_>, Vec<_>) =
            self.pieces(outcomes).into_iter().partition(|&piece| self.about_the_outcome(piece).0 == TRUE);
        let terms = &mut *self.printer.terms;
        let (free, bounded) = (terms.any(free), terms.any(bounded));
        let (free, bounded) = (terms.all([free, states]), terms.all([bounded, states]));
        let mut entries = vec![Entry { caption: NO_OTHER.into(), lines: self.alternatives(bounded) }];
        entries.extend((free != FALSE).then(|| Entry::new(PROVIDED, self.printer.formula(!free))));
        entries
    }

    fn endless(&mut self, worst: Formula) -> Entry {
        match worst {
            FALSE => Entry::new(ENDLESS, "is no equilibrium"),
            TRUE => Entry::new(ENDLESS, "is not ruled out"),
            _ => Entry::new(ENDLESS, format!("is no equilibrium, if {}", self.printer.formula(!worst))),
        }
    }

    /// The conjuncts of a formula that mention the outcome, and the others.
    fn about_the_outcome(&mut self, formula: Formula) -> (Formula, Formula) {
        let terms = &mut *self.printer.terms;
        let dependents = terms.dependents([formula.node()], &self.outcome);
        let conjuncts = terms.conjuncts(&formula).to_vec().into_iter();
        let (own, others): (Vec<_>, Vec<_>) =
            conjuncts.partition(|part| dependents.binary_search(&part.node()).is_ok());
        (terms.all(own), terms.all(others))
    }

    fn without(&mut self, formula: Formula, known: Formula) -> Formula {
        let terms = &mut *self.printer.terms;
        let known: foldhash::HashSet<_> = terms.conjuncts(&known).iter().copied().collect();
        let rest: Vec<_> = terms.conjuncts(&formula).iter().copied().filter(|part| !known.contains(part)).collect();
        terms.all(rest)
    }

    /// The members of a disjunction, unless they are all single comparisons.
    fn pieces(&self, set: Formula) -> Vec<Formula> {
        let is_comparison = |part: &Formula| matches!(self.printer.terms.node(part.node()), Node::Atom(_));
        match self.printer.terms.node(set.node()) {
            Node::All(parts) if set.is_negated() && !parts.iter().all(is_comparison) => {
                parts.iter().map(|&part| !part).collect()
            }
            _ => vec![set],
        }
    }

    /// A set of e-states, with a line for each of its pieces.
    fn alternatives(&mut self, set: Formula) -> Vec<String> {
        let (outcomes, states) = self.about_the_outcome(set);
        let pieces = self.pieces(outcomes);
        let line = |piece| {
            let piece = self.printer.terms.all([piece, states]);
            let (outcomes, states) = self.about_the_outcome(piece);
            let text = if outcomes == TRUE { "any outcome".into() } else { self.printer.formula(outcomes) };
            if states == TRUE { text } else { format!("{text}, if {}", self.printer.formula(states)) }
        };
        pieces.into_iter().map(line).collect()
    }

    fn strategies(&mut self, said: &Said, moves: &'p [Items<Move>]) -> Vec<Entry> {
        let moves = if draw_of(moves).is_some() { &[] } else { moves };
        let state: State = said.pinned.iter().map(|(variable, &value)| (self.slots[variable], value)).collect();
        let movers = self.printer.terms.evaluator.movers(&state, moves).map_or(Vec::new(), |movers| movers.value);
        let listed = moves.iter().map_while(|items| if let Items::List(list) = items { Some(list) } else { None });
        let written = listed.flatten().map(Some).chain(std::iter::repeat(None));
        movers.iter().zip(written).map(|(mover, written)| self.strategy(mover, written, &said.moves)).collect()
    }

    fn strategy(&mut self, mover: &Mover, written: Option<&Move>, profile: &[Id]) -> Entry {
        let program = self.printer.terms.evaluator.program;
        let variable = &program.variables[mover.cells[0].variable];
        let place = match (&mover.slots().collect::<Vec<_>>()[..], written) {
            ([(_, slot)], _) => {
                let first = program.cells.partition_point(|cell| cell.slot < *slot);
                places::name(program, &program.cells[first..][..mover.cells.len()]).0
            }
            (_, Some(written)) => excerpt(self.source, written.place.span),
            (_, None) => format!("its part of {}", variable.name),
        };
        let number = self.printer.terms.as_constant(mover.agent).and_then(|agent| usize::try_from(agent.floor()).ok());
        let agent = match number.filter(|number| (1..=program.agents).contains(number)) {
            Some(number) => words::agent_name(program, number - 1),
            None => format!("agent {}", self.printer.number(mover.agent)),
        };
        let cells = profile.get(mover.places.clone()).unwrap_or_default().iter();
        let value = match &cells.map(|&term| self.printer.value(term, &variable.ty)).collect::<Vec<_>>()[..] {
            [only] if only.binding == Binding::If => only.text.clone(),
            [only] => only.within(Binding::Sum),
            several => format!("[{}]", several.iter().map(|text| &text.text[..]).collect::<Vec<_>>().join(", ")),
        };
        Entry { caption: format!("{agent} plays"), lines: vec![format!("{place} = {value}")] }
    }
}
