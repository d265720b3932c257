//! Draws the play that the story of a refutation by formulas tells, with a few other moves beside each of its own.

use super::labels::{Label, Legend, short};
use super::play::{Branch, GameView, Mark, MoverView, Next, Position, assignments, payoffs_by_name, profiles_shown};
use crate::engines::symbolic::pieces::Pieces;
use crate::engines::symbolic::running::Mover;
use crate::engines::symbolic::task::Task;
use crate::engines::tables::graph::Arena;
use crate::engines::tables::outcomes::Outcome;
use crate::evaluate::case::Case;
use crate::evaluate::env::Env;
use crate::messages::narrator::{Narrative, Narrator, Visit};
use crate::messages::story::{Ending, Scene};
use crate::smt::model::Model;
use crate::smt::regions::Region;
use crate::smt::stuck::{Searched, Stuck};
use crate::smt::terms::TRUE;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::Role;
use mpl_cert_format::text::line_of;

const MOST_VALUES: usize = 6;

/// The values of a move's cells.
type Values = Vec<Rational>;

/// `game` holds the case, which the caller names.
pub fn view(
    narrator: &mut Narrator,
    arena: &mut Arena,
    narrative: &Narrative,
    source: &str,
    is_refuted: bool,
) -> Searched<GameView> {
    let (story, mut positions) = (&narrative.story, Vec::new());
    let outcome = story.outcome.as_ref().filter(|_| matches!(story.ending, Ending::Equilibrium));
    let mark = if outcome.is_some() { Mark::Played } else { Mark::Leads };
    for (number, (visit, scene)) in narrative.visits.iter().zip(&story.scenes).enumerate() {
        let is_last = number + 1 == narrative.visits.len();
        let mut position =
            position(narrator, arena, visit, scene, mark, narrative.objection.as_ref().filter(|_| is_last))?;
        position.line = line_of(source, narrator.wpre.task.program.statements[scene.statement].span.range().start);
        for branch in position.branches.iter_mut().filter(|branch| branch.mark == mark && !is_last) {
            branch.next = Next::Position(number + 1);
        }
        positions.push(position);
    }
    let task = &mut *narrator.wpre.task;
    let payoffs = outcome.and(narrative.visits.first()).and_then(|visit| {
        let cells = task.smt.constants(&mut visit.model.clone(), &task.outcome.clone());
        let outcome = as_outcome(task, arena, &(TRUE, cells))?;
        payoffs_by_name(arena, outcome)
    });
    let (legend, outcome) = (Legend::of(task.program), outcome.map(|outcome| format!("({outcome})")));
    Ok(GameView {
        case: String::new(),
        legend,
        outcome,
        payoffs,
        theme: super::play::Theme::AllEquilibria,
        is_refuted,
        has_totals: false,
        positions,
    })
}

/// `objection` has the profile that breaks the play here, if one does.
fn position(
    narrator: &mut Narrator,
    arena: &mut Arena,
    visit: &Visit,
    scene: &Scene,
    mark: Mark,
    objection: Option<&Model>,
) -> Searched<Position> {
    let location = &narrator.graph.locations[visit.location];
    let (movers, task) = (&location.stage.movers, &mut *narrator.wpre.task);
    let (mut views, mut menus, mut main, mut breaking) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for mover in movers {
        let values_in = |model: &Model| -> Values {
            mover.values.iter().map(|&cell| task.smt.value(&mut model.clone(), cell)).collect()
        };
        let (played, other) = (values_in(&visit.model), values_in(objection.unwrap_or(&visit.model)));
        let (menu, is_whole) = some_values(task, mover, &visit.model, &played, &other);
        main.extend(menu.iter().position(|values| *values == played));
        breaking.extend(menu.iter().position(|values| *values == other));
        let texts = menu.iter().map(|values| task.describe_place(mover, &mut with_move(&visit.model, mover, values)));
        let (mut places, values): (Vec<_>, _) = texts
            .filter_map(|text| text.split_once(" = ").map(|(place, value)| (place.to_owned(), value.to_owned())))
            .unzip();
        let (agent, rest) =
            (task.mover_name(mover, &mut visit.model.clone()), (!is_whole).then(|| "other values".into()));
        views.push(MoverView { agent, place: places.pop().unwrap_or_default(), values, rest });
        menus.push(menu);
    }
    let mut profiles = profiles_shown(&menus.iter().map(Vec::len).collect::<Vec<_>>(), &main);
    profiles.extend((!profiles.contains(&breaking)).then(|| breaking.clone()));
    let mut branches = Vec::new();
    for picks in profiles {
        let moves = movers.iter().zip(&menus).zip(&picks);
        let mut model =
            moves.fold(visit.model.clone(), |model, ((mover, menu), &pick)| with_move(&model, mover, &menu[pick]));
        let mark = match &picks {
            picks if objection.is_some() && *picks == breaking => Mark::Breaks,
            picks if *picks == main => mark,
            _ if movers.len() == 2 && narrator.is_equilibrium_profile(visit.location, &mut model).unwrap_or(false) => {
                Mark::Stable
            }
            _ => Mark::Plain,
        };
        let after = if mark == Mark::Played {
            let task = &mut *narrator.wpre.task;
            Some(vec![(TRUE, task.smt.constants(&mut model, &task.outcome.clone()))])
        } else {
            narrator.outcomes_after(&location.edges, &mut model).map(Some).or_else(Stuck::none_if_too_hard)?
        };
        let goes_on =
            location.edges.iter().any(|edge| edge.to.is_some() && narrator.wpre.task.smt.holds(&mut model, edge.when));
        let next = if goes_on && mark != Mark::Played { Next::Folded } else { Next::End };
        let label = after.map_or(Label::plain("not worked out"), |after| label(narrator.wpre.task, arena, &after));
        branches.push(Branch { picks, label, mark, next });
    }
    let (state, effect) = (scene.state.clone(), effect(narrator, visit).unwrap_or_default());
    Ok(Position {
        line: 0,
        state,
        movers: views,
        branches,
        on_path: true,
        effect,
        at_fault: false,
        leaver: None,
        is_draw: false,
    })
}

/// The variables that the mechanism changes after the moves of a visit, of those that matter there.
fn effect(narrator: &Narrator, visit: &Visit) -> Option<String> {
    let (task, location, model) =
        (&*narrator.wpre.task, &narrator.graph.locations[visit.location], &mut visit.model.clone());
    let edge = location.edges.iter().find(|edge| task.smt.holds(model, edge.when))?;
    let live = &narrator.wpre.game.cuts[edge.to.map_or(location.cut, |to| narrator.graph.locations[to].cut)].live;
    let (mut after, mut changed) = (Case::default(), Vec::new());
    for (number, cell) in task.program.cells.iter().enumerate() {
        let is_chosen = location.stage.movers.iter().any(|mover| mover.cells[0].variable == cell.variable);
        if cell.role == Role::Var && live.contains(number) && !is_chosen {
            let value = task.smt.value(model, task.held(&edge.state, cell.slot));
            changed
                .extend((value != task.smt.value(model, task.held(&Default::default(), cell.slot))).then_some(*cell));
            after.0.insert(number, value);
        }
    }
    let mut env = Env::new(task.program);
    after.enter(task.program, &mut env).ok()?;
    Some(assignments(task.program, &env.memory, &changed))
}

fn with_move(model: &Model, mover: &Mover, values: &[Rational]) -> Model {
    let mut model = model.clone();
    mover.values.iter().zip(values).for_each(|(&cell, value)| model.set(cell, value.clone()));
    model
}

/// Two values of a menu and a few near the first, ascending; and whether those are the whole menu.
fn some_values(task: &mut Task, mover: &Mover, model: &Model, played: &Values, other: &Values) -> (Vec<Values>, bool) {
    let listed = task.listed_menu(mover);
    let mut candidates: Vec<Values> = match (&listed, &played[..]) {
        (Some(menu), _) => menu
            .iter()
            .map(|(_, terms)| terms.iter().map(|&term| task.smt.value(&mut Model::default(), term)).collect())
            .collect(),
        (None, [value]) => {
            let is_real = !task.smt.range(mover.values[0]).integer;
            let steps = [1, 4, 100].map(|parts| Rational::ONE / Rational::from(parts));
            let nearby = |sign: i64| {
                let near = steps
                    .iter()
                    .take(if is_real { steps.len() } else { 1 })
                    .map(|step| vec![value + step * Rational::from(sign)]);
                near.into_iter().find(|values| task.smt.holds(&mut with_move(model, mover, values), mover.in_menu))
            };
            [-1, 1].into_iter().filter_map(nearby).collect()
        }
        (None, _) => Vec::new(),
    };
    candidates.retain(|values| {
        let terms: Vec<_> = values.iter().map(|value| task.smt.constant(value.clone())).collect();
        let is_typed = task.in_ranges(&mover.values, &terms) == TRUE;
        is_typed
            && values != played
            && values != other
            && task.smt.holds(&mut with_move(model, mover, values), mover.in_menu)
    });
    let distance = |values: &Values| (&values[0] - &played[0]).max(&played[0] - &values[0]);
    candidates.sort_by_cached_key(distance);
    let mut menu = [vec![played.clone(), other.clone()], candidates].concat();
    menu.dedup();
    let is_whole = listed.is_some() && menu.len() <= MOST_VALUES;
    menu.truncate(MOST_VALUES);
    menu.sort();
    (menu, is_whole)
}

/// The outcome that a piece consists of, if it is just one.
fn as_outcome(task: &Task, arena: &mut Arena, (guard, cells): &Region) -> Option<Outcome> {
    let word = |&term| arena.env.memory.numbers.intern(task.smt.as_constant(term)?.clone()).ok();
    let words: Vec<_> = cells.iter().map(word).collect::<Option<_>>().filter(|_| *guard == TRUE)?;
    arena.outcomes.intern(arena.plan, &mut arena.env, &words).ok()
}

fn label(task: &mut Task, arena: &mut Arena, outcomes: &Pieces) -> Label {
    let both = |piece| {
        let line = as_outcome(task, arena, piece).map_or_else(|| task.describe_piece(piece), |one| short(arena, one));
        (task.describe_set(std::slice::from_ref(piece)), line)
    };
    Label::either(outcomes.len(), outcomes.iter().map(both))
}
