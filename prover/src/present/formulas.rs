//! The strategies and the bounds of evidence by formulas, as a short table of cases for each cut.

use super::cases::{Said, split};
use super::cuts::{CutCase, Definition, Entry, cuts_in_order, excerpt, place_of};
use crate::formulas::arithmetic::terms::{FALSE, Formula, Id, Node, TRUE, Terms};
use crate::formulas::notation::printer::{Binding, Printer};
use crate::messages::words;
use crate::tables::plan::Plan;
use mpl_cert_format::formulas::{Leaf, SymbolicProof};
use mpl_cert_format::program::{Items, Move, Role, Slot};
use mpl_check::failure::Checked;
use mpl_check::symbolic::choices::Mover;
use mpl_check::symbolic::evaluator::{Evaluator, State};
use mpl_check::symbolic::written;
use std::collections::BTreeMap;

pub const OUTCOME: &str = "outcome";
pub const NO_OTHER: &str = "no outcome but";
pub const ONLY: &str = "only outcome";
pub const DECREASES: &str = "decreases";

struct Scribe<'s, 'p> {
    printer: Printer<'s, 'p>,
    source: &'s str,
    outcome: Vec<Id>,
    /// The slot of each `var`'s leaf.
    slots: BTreeMap<Id, Slot>,
}

pub fn definitions(plan: &Plan, source: &str, proof: &SymbolicProof) -> Vec<Definition> {
    written_out(plan, source, proof).unwrap_or_else(|_| {
        let about = "the formulas cannot be written out within the limits".into();
        vec![Definition { name: "F".into(), about, ..Definition::default() }]
    })
}

fn written_out(plan: &Plan, source: &str, proof: &SymbolicProof) -> Checked<Vec<Definition>> {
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
    let mut scribe = Scribe { printer: Printer::new(&mut terms), source, outcome, slots };
    scribe.printer.abbreviate_within(cuts.iter().flat_map(|(_, cases)| cases).flat_map(Said::nodes));
    let mut definitions = Vec::new();
    for ((cut, cases), number) in cuts.into_iter().zip(1..) {
        let moves = plan.skeleton.cuts[cut].moves(program);
        let cases: Vec<_> = cases.iter().map(|said| scribe.case(said, moves)).collect();
        let texts =
            cases.iter().flat_map(|case| case.entries.iter().flat_map(|entry| &entry.lines).chain([&case.when]));
        definitions.push(Definition {
            name: format!("F{number}"),
            about: place_of(plan, source, cut),
            abbreviations: scribe.printer.abbreviations_in(texts),
            note: cases.is_empty().then(|| "The proof needs no state here.".into()),
            cases,
            table: Vec::new(),
        });
    }
    terms.spend(0).map(|()| definitions)
}

fn read(terms: &mut Terms, proof: &SymbolicProof, cut: usize) -> Checked<Said> {
    let lower = proof.lower.as_ref().map(|lower| &lower.cuts[cut]);
    let reach = proof.upper.as_ref().map(|upper| upper.reach[cut].formula);
    let bounds: Vec<_> = proof.upper.iter().flat_map(|upper| &upper.layers).map(|layer| &layer.bounds[cut]).collect();
    let moves = lower.map_or(&[][..], |lower| &lower.moves);
    let rank = lower.and_then(|lower| lower.ranks.first()).map_or(&[][..], |rank| rank);
    let has_worst = reach.is_some() && terms.evaluator.program.endless_worst;
    let worst: Vec<_> = bounds.iter().filter(|_| has_worst).map(|bound| bound.worst).collect();
    let (lower, bounds): (_, Vec<_>) =
        (lower.map(|lower| lower.formula), bounds.iter().map(|bound| bound.formula).collect());

    let roots = [moves, rank, lower.as_slice(), reach.as_slice(), &bounds, &worst].concat();
    let values = written::read(&mut terms.evaluator, &proof.terms, &roots, Evaluator::leaf)?;
    let numbers = |places: &[usize]| places.iter().map(|&place| values.number(place)).collect::<Checked<Vec<_>>>();
    let formulas = |places: &[usize]| places.iter().map(|&place| values.formula(place)).collect::<Checked<Vec<_>>>();
    Ok(Said {
        pinned: BTreeMap::new(),
        lower: formulas(lower.as_slice())?.pop(),
        moves: numbers(moves)?,
        // A place that is the same at each visit tells nothing.
        rank: numbers(rank)?.into_iter().filter(|&place| terms.as_constant(place).is_none()).collect(),
        reach: formulas(reach.as_slice())?.pop(),
        bounds: formulas(&bounds)?,
        worst: has_worst.then_some(terms.all(formulas(&worst)?)),
    })
}

impl<'p> Scribe<'_, 'p> {
    fn case(&mut self, said: &Said, moves: &'p [Items<Move>]) -> CutCase {
        let (_, states) = self.about_the_outcome(said.reach.or(said.lower).unwrap_or(TRUE));
        let terms = &mut *self.printer.terms;
        let pins: Vec<_> = said.pinned.iter().map(|(&variable, &value)| terms.equal(variable, value)).collect();
        let when: Vec<_> = [terms.all(pins), states].into_iter().filter(|&part| part != TRUE).collect();
        let binding = if when.len() > 1 { Binding::And } else { Binding::If };
        let when: Vec<_> = when.into_iter().map(|part| self.printer.condition(part).within(binding)).collect();

        let lower = said.lower.map(|lower| self.without(lower, states)).filter(|&lower| lower != FALSE);
        let mut bounds: Vec<_> = said.bounds.iter().map(|&bound| self.without(bound, states)).collect();
        bounds.retain(|&bound| bound != TRUE);
        let mut entries = if lower.is_some() { self.strategies(said, moves) } else { Vec::new() };
        let mut add = |caption: &str, lines| entries.push(Entry { caption: caption.into(), lines });
        if let Some(lower) = lower {
            add(if bounds.contains(&lower) { ONLY } else { OUTCOME }, self.alternatives(lower));
        }
        for bound in bounds.into_iter().filter(|&bound| Some(bound) != lower) {
            add(NO_OTHER, self.alternatives(bound));
        }
        if let Some(worst) = said.worst.filter(|&worst| worst != FALSE) {
            add("play may not end", vec![format!("if {}", self.printer.formula(worst))]);
        }
        if moves.is_empty() && said.rank.iter().any(|&term| self.printer.terms.as_constant(term).is_none()) {
            let places: Vec<_> = said.rank.iter().map(|&term| self.printer.number(term)).collect();
            add(DECREASES, vec![places.join(", then ")]);
        }
        if entries.is_empty() {
            entries.push(Entry { caption: NO_OTHER.into(), lines: self.alternatives(TRUE) });
        }
        CutCase { when: when.join(" && "), entries }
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

    /// A set of e-states, with a line for each of its pieces.
    fn alternatives(&mut self, set: Formula) -> Vec<String> {
        if set == FALSE {
            return vec!["none at all".into()];
        }
        let (outcomes, states) = self.about_the_outcome(set);
        let is_comparison = |part: &Formula| matches!(self.printer.terms.node(part.node()), Node::Atom(_));
        let pieces = match self.printer.terms.node(outcomes.node()) {
            Node::All(parts) if outcomes.is_negated() && !parts.iter().all(is_comparison) => {
                parts.iter().map(|&part| !part).collect()
            }
            _ => vec![outcomes],
        };
        let line = |piece| {
            let piece = self.printer.terms.all([piece, states]);
            let (outcomes, states) = self.about_the_outcome(piece);
            let text = if outcomes == TRUE { "any outcome".into() } else { self.printer.formula(outcomes) };
            if states == TRUE { text } else { format!("{text}, if {}", self.printer.formula(states)) }
        };
        pieces.into_iter().map(line).collect()
    }

    fn strategies(&mut self, said: &Said, moves: &'p [Items<Move>]) -> Vec<Entry> {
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
                words::place_name(program, &program.cells[first..][..mover.cells.len()]).0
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
