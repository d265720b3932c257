//! Cases, moves and values in a mechanism designer's words.

use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use mpl_cert_format::program::{Memory, Program, Role, Variable};
use mpl_check::values::{as_equations, values_of};

/// A list is cut short after this many entries.
const MOST_SHOWN: usize = 8;

/// `agent` counts from 0.
pub fn agent_name(program: &Program, agent: usize) -> String {
    program.agent_names.get(agent).cloned().unwrap_or_else(|| format!("agent {}", agent + 1))
}

/// The variables that have a value, as `a = 1, b = [2, 3]`. An unset cell of an array is `_`.
pub fn variables(program: &Program, memory: &Memory, wanted: impl Fn(&Variable) -> bool) -> String {
    let values = values_of(program, memory, program.variables.iter().filter(|variable| wanted(variable)));
    as_equations(&values).replace("[null", "[_").replace(", null]", ", _]").replace(" null,", " _,")
}

pub fn case(program: &Program, case: &Case) -> String {
    let mut env = Env::new(program);
    case.enter(program, &mut env).map_or_else(
        |_| "a very large case".into(),
        |()| variables(program, &env.memory, |variable| variable.role != Role::Outcome),
    )
}

/// The moves of one choice: each place with its value.
#[derive(Clone, Debug)]
pub struct Choice(pub Vec<(String, String)>);

/// As `x = 1; (a, b) = (left, right)`.
pub fn play(choices: &[Choice]) -> String {
    let one = |Choice(moves): &Choice| {
        let (places, values): (Vec<_>, Vec<_>) = moves.iter().map(|(place, value)| (&place[..], &value[..])).unzip();
        let [places, values] = [places.join(", "), values.join(", ")];
        if moves.len() == 1 { format!("{places} = {values}") } else { format!("({places}) = ({values})") }
    };
    if choices.is_empty() { "no moves".into() } else { choices.iter().map(one).collect::<Vec<_>>().join("; ") }
}

/// The first few of `count` entries.
pub fn some_of(count: usize, entries: impl Iterator<Item = String>) -> String {
    let shown = entries.take(MOST_SHOWN).collect::<Vec<_>>().join(", ");
    if count > MOST_SHOWN { format!("{shown} and {} more", count - MOST_SHOWN) } else { shown }
}

/// A numbered list of moves; of a long one, the first and the last.
pub fn after_moves(moves: &[String]) -> String {
    const AT_EACH_END: usize = 20;
    let mut text = format!("after {}:", if moves.len() == 1 { "this move" } else { "these moves" });
    for (position, one) in moves.iter().enumerate() {
        if position < AT_EACH_END || position + AT_EACH_END >= moves.len() {
            text += &format!("\n  {}. {one}", position + 1);
        } else if position == AT_EACH_END {
            text += &format!("\n  ... {} more ...", moves.len() - 2 * AT_EACH_END);
        }
    }
    text
}

pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
