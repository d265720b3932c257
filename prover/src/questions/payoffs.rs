//! For one case of a game of two that fades: the outcomes that are shown to be equilibria, inside those not ruled out.

use super::plot::{Plot, plot_of_outcomes};
use crate::engines::symbolic::graph::fading::fade;
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::rounds::{Heads, Rounds};
use crate::engines::symbolic::task::{Problem, Task};
use crate::engines::symbolic::wpre::Wpre;
use crate::invariants::gaps::{Gaps, Guesses};
use crate::invariants::layers::Shown;
use crate::invariants::promises::joined;
use crate::messages::words;
use crate::schedule::method::Map;
use crate::smt::stuck::Searched;
use crate::smt::terms::Id;
use crate::tuning;

/// Its regions are the equilibrium outcomes that were found, and the rest of the upper bound.
pub fn payoffs(task: &mut Task) -> Option<Plot> {
    if !task.program.has_totals || task.program.agents != 2 || task.outcome.len() != 2 {
        return None;
    }
    task.smt.allow(tuning::SHARES_OF_WRITING);
    let mut model = task.draw(1, 1).ok()?.pop()?;
    let case = task.case_of(&mut model);
    let pinned =
        &mut Task::new(Problem { pinned: Some(&case), ..Problem::new(task.program, task.claim, task.context) }).ok()?;
    let [inner, outer] = bounds(pinned).ok()??;
    Some(Plot { fixed: words::case(task.program, &case), ..plot_of_outcomes(pinned, &inner, &outer)? })
}

/// `None` if all play ends.
fn bounds(task: &mut Task) -> Searched<Option<[Pieces; 2]>> {
    task.smt.allow(tuning::SHARES_OF_AN_ANSWER);
    let map = Map::new(task, None)?;
    task.smt.allow(tuning::SHARES_OF_AN_ANSWER);
    let Some(loss) = fade(task, &map.graph)?.loss else { return Ok(None) };
    let rounds = &mut Rounds::new(Wpre::new(task, &map.game, &map.graph));
    let stationary = rounds.with_triggers(&rounds.everywhere(Pieces::new()))?;
    let mut inner = rounds.with_triggers(&stationary)?;
    let outer = squeezed(rounds, &inner, loss)?;
    // The upper bound may generate itself, as in a folk theorem.
    let next = rounds.after(&outer)?;
    let outer = if rounds.gap(&outer, &next)?.is_some() {
        rounds.both(&outer, &next)?
    } else {
        inner = joined(inner, outer.clone());
        outer
    };
    Ok(Some([at_the_start(rounds, &inner)?, at_the_start(rounds, &outer)?]))
}

fn squeezed(rounds: &mut Rounds, equilibria: &Heads, loss: Id) -> Searched<Heads> {
    let (feasible, mut shown) = (rounds.feasible_outcomes()?, Shown::default());
    let Guesses { floors, together, others } = rounds.guessed_gaps(equilibria, &feasible)?;
    for guessed in [&floors, &together, &floors].into_iter().chain([&others; tuning::MOST_SQUEEZES]) {
        shown.squeeze(rounds, guessed, loss)?;
    }
    let zero = rounds.wpre.task.smt.constant(0);
    rounds.within_gaps(&shown.gaps, &Gaps::new(), zero)
}

fn at_the_start(rounds: &mut Rounds, heads: &Heads) -> Searched<Pieces> {
    rounds.after(heads)?;
    rounds.wpre.pieces_along(&rounds.graph.entries)
}
