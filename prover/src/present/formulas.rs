//! The invariants and strategies of a symbolic proof, as formulas.

use super::cuts::{Definition, cuts_in_order, excerpt, place_of};
use super::printer::Printer;
use crate::messages::words;
use crate::tables::plan::Plan;
use mpl_cert_format::formulas::SymbolicProof;
use mpl_cert_format::program::{Items, Move, Node};

const MOST_SHOWN: usize = 24;

pub fn definitions(plan: &Plan, source: &str, proof: &SymbolicProof) -> Vec<Definition> {
    let Some(lower) = &proof.lower else { return Vec::new() };
    let printer = Printer::new(plan.program, &proof.terms);
    let mut definitions = Vec::new();
    for (number, cut_number) in cuts_in_order(plan).into_iter().enumerate().take(MOST_SHOWN) {
        let (cut, moves) = (&lower.cuts[cut_number], plan.skeleton.cuts[cut_number].moves(plan.program));
        let mut formulas =
            vec![(if moves.is_empty() { "invariant" } else { "holds when" }.to_owned(), printer.text(cut.formula))];
        let mut rest = &cut.moves[..];
        for Move { place, agent, .. } in
            moves.iter().flat_map(|items| if let Items::List(list) = items { &list[..] } else { &[] })
        {
            let terms: Vec<_> = rest
                .split_off(..place.width)
                .unwrap_or_default()
                .iter()
                .map(|&term| printer.value(term, place.variable))
                .collect();
            let cells =
                &plan.program.cells[plan.program.cells.partition_point(|cell| cell.slot < place.slot)..][..place.width];
            let name = if place.indices.is_empty() {
                words::place_name(plan.program, cells).0
            } else {
                excerpt(source, place.span)
            };
            let who = match agent.node {
                Node::Number(word) => {
                    word.position(plan.program.agents).map(|agent| words::agent_name(plan.program, agent))
                }
                _ => None,
            };
            let value = if let [only] = &terms[..] { only.clone() } else { format!("[{}]", terms.join(", ")) };
            formulas.push((
                format!("{} plays", who.unwrap_or_else(|| format!("agent {}", excerpt(source, agent.span)))),
                format!("{name} = {value}"),
            ));
        }
        let measures: Vec<_> = cut
            .ranks
            .iter()
            .take(1)
            .flatten()
            .filter(|&&term| !printer.is_constant(term))
            .map(|&term| printer.text(term))
            .collect();
        formulas.extend(
            (moves.is_empty() && !measures.is_empty()).then(|| ("decreases".to_owned(), measures.join(", then "))),
        );
        let shown: String = formulas.iter().map(|(_, formula)| format!("{formula} ")).collect();
        formulas.extend(printer.names_in(shown).into_iter().map(|definition| ("where".to_owned(), definition)));
        let about = place_of(plan, source, cut_number);
        definitions.push(Definition {
            name: format!("F{}", number + 1),
            about,
            formulas,
            table: Vec::new(),
            note: None,
        });
    }
    if let Some(last) = definitions.last_mut().filter(|_| lower.cuts.len() > MOST_SHOWN) {
        last.note = Some(format!("{} more formulas are not shown.", lower.cuts.len() - MOST_SHOWN));
    }
    definitions
}
