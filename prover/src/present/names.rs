//! Lets a variable that holds an agent, or some values of an `enum`, show them by name.

use super::cuts::on_one_line;
use mpl_cert_format::program::{Action, Node, Program, Span, Variable};

/// Only the wording of values changes.
pub fn name_values(program: &mut Program, source: &str) {
    let agents = program.enums.len();
    program.enums.push(program.agent_names.clone());
    let movers = movers(program);
    for (number, variable) in program.variables.iter_mut().enumerate() {
        let is_named = |list: &Vec<String>| list.len() >= variable.ty.domain.high.map_or(usize::MAX, as_count);
        if variable.ty.enumeration.is_some() || !program.enums.iter().any(is_named) {
            continue;
        }
        let ends = range_ends(variable, source);
        let by_ends = program.enums.iter().position(|list| ends.iter().any(|end| list.contains(end)));
        let list = by_ends.or(movers.contains(&number).then_some(agents));
        variable.ty.enumeration = list.filter(|&list| is_named(&program.enums[list]));
    }
}

fn as_count(word: mpl_cert_format::number::Word) -> usize {
    word.position(usize::MAX >> 1).map_or(usize::MAX, |position| position + 1)
}

/// The variables that say who moves, as `turn` does in `choose x by turn`.
fn movers(program: &Program) -> Vec<usize> {
    let choices = program.statements.iter().flat_map(|statement| match &statement.action {
        Action::Choose(choices) => &choices[..],
        _ => &[],
    });
    let variable = |agent: &Node| match agent {
        Node::Load(slot, _) => program.cell_at(*slot).map(|cell| cell.variable),
        _ => None,
    };
    choices.flat_map(|moves| moves.as_written()).filter_map(|one| variable(&one.agent.node)).collect()
}

/// The two ends of the range in a variable's type, as they are written.
fn range_ends(variable: &Variable, source: &str) -> Vec<String> {
    const LONGEST_DECLARATION: usize = 400;
    let start = variable.span.range().start;
    let length: usize = source[start..].chars().take(LONGEST_DECLARATION).map(char::len_utf8).sum();
    let text = on_one_line(source, Span { start: variable.span.start, end: (start + length) as u32 });
    let ty = text.split([':', ';', '=']).nth(1).unwrap_or_default().trim_start_matches([' ', '[']);
    ty.split_once("..").map_or(Vec::new(), |(low, high)| vec![low.trim().into(), high.trim().into()])
}
