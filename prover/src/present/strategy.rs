//! Draws a strategy in one case: its play with the moves beside it, or the plays that refute a claim about it.

use super::labels::{Label, Legend};
use super::play::{Branch, GameView, Mark, MoverView, Next, Position, Theme, payoffs_by_name, profiles_shown};
use crate::counterplay::lines::{Ending, Line};
use crate::counterplay::rehearsal::{Close, Rehearsal, Turn};
use crate::counterplay::telling::Told;
use mpl_cert_format::text::line_of;

const MOST_POSITIONS: usize = 60;
const MOST_VALUES: usize = 5;
/// Of more movers at once, only so many have their other moves drawn.
const MOST_DEVIATORS: usize = 6;

/// A way on from a position.
struct Way<'w> {
    turn: &'w Turn,
    label: Label,
    mark: Mark,
    next: Next,
}

fn label(rehearsal: &mut Rehearsal, close: &Close) -> Label {
    match &close.outcomes {
        Some(outcomes) if !close.is_endless => Label::of(&mut rehearsal.arena, outcomes),
        _ => Label::plain(&rehearsal.describe(close)),
    }
}

fn position(source: &str, ways: Vec<Way>, on_path: bool) -> Position {
    let (first, mut movers) = (ways[0].turn, Vec::new());
    for made in &first.moves {
        movers.push(MoverView { agent: made.name.clone(), place: made.place.clone(), values: Vec::new(), rest: None });
    }
    let mut branches = Vec::new();
    for Way { turn, label, mark, next } in ways {
        let pick = |(MoverView { values, .. }, value): (&mut MoverView, &String)| {
            values.iter().position(|known| known == value).unwrap_or_else(|| {
                values.push(value.clone());
                values.len() - 1
            })
        };
        let picks = movers.iter_mut().zip(turn.moves.iter().map(|made| &made.value)).map(pick).collect();
        branches.push(Branch { picks, label, mark, next });
    }
    // A table has a cell for each pair of values.
    if let [rows, columns] = &movers[..] {
        for picks in profiles_shown(&[rows.values.len(), columns.values.len()], &[0, 0]) {
            if branches.iter().all(|branch: &Branch| branch.picks != picks) {
                branches.push(Branch { picks, label: Label::plain(""), mark: Mark::Plain, next: Next::End });
            }
        }
        branches.sort_by(|one, other| one.picks.cmp(&other.picks));
    }
    let (line, state) = (line_of(source, first.span.range().start), first.state.clone());
    Position {
        line,
        state,
        movers,
        branches,
        on_path,
        effect: String::new(),
        at_fault: false,
        leaver: None,
        is_draw: false,
    }
}

fn view(
    rehearsal: &mut Rehearsal,
    case: String,
    close: &Close,
    is_refuted: bool,
    positions: Vec<Position>,
) -> GameView {
    let only = close.outcomes.as_deref().and_then(|outcomes| <[_; 1]>::try_from(outcomes).ok());
    GameView {
        case,
        legend: Legend::of(rehearsal.arena.plan.program),
        outcome: Some(rehearsal.describe(close)),
        payoffs: only.and_then(|[outcome]| payoffs_by_name(&rehearsal.arena, outcome)),
        theme: Theme::Strategy,
        is_refuted,
        has_totals: false,
        positions,
    }
}

/// The play in which the agent follows, and the one in which it leaves, which forks off it.
pub fn of_refutation(rehearsal: &mut Rehearsal, source: &str, case: String, told: &Told) -> GameView {
    let (followed, close) = &told.following;
    let skipped = told.history.len().saturating_sub(MOST_POSITIONS / 2);
    let (fork, mut positions) = (told.history.len() - skipped, Vec::new());
    let main: Vec<_> = told.history[skipped..].iter().chain(followed).collect();
    let next = |at: usize, length: usize, first: usize| match at + 1 {
        after if after == length => Next::End,
        MOST_POSITIONS => Next::Folded,
        after => Next::Position(first + after),
    };
    // The first turn of leaving is drawn at the fork.
    let before_leaving = main.len().min(MOST_POSITIONS).saturating_sub(1);
    for (at, &turn) in main.iter().enumerate().take(MOST_POSITIONS) {
        let mark = if told.leaving.is_some() && at >= fork { Mark::Played } else { Mark::Leads };
        let mut ways = vec![Way { turn, label: label(rehearsal, close), mark, next: next(at, main.len(), 0) }];
        if let Some((_, left, close)) = told.leaving.as_ref().filter(|(_, left, _)| at == fork && !left.is_empty()) {
            let (label, next) = (label(rehearsal, close), next(0, left.len(), before_leaving));
            ways.push(Way { turn: &left[0], label, mark: Mark::Breaks, next });
        }
        positions.push(position(source, ways, true));
        if let Some((agent, left, _)) = told.leaving.as_ref().filter(|(_, left, _)| at == fork && !left.is_empty()) {
            let moved = turn.moves.iter().zip(&left[0].moves).filter(|(one, other)| one.value != other.value);
            let (own, others): (Vec<_>, Vec<_>) = moved.partition(|(one, _)| one.agent == *agent);
            positions[at].leaver = own.first().filter(|_| !others.is_empty()).map(|(one, _)| one.name.clone());
        }
    }
    for (_, left, close) in told.leaving.iter() {
        for (at, turn) in left.iter().enumerate().take(MOST_POSITIONS).skip(1) {
            let (label, next) = (label(rehearsal, close), next(at, left.len(), before_leaving));
            positions.push(position(source, vec![Way { turn, label, mark: Mark::Leads, next }], false));
        }
    }
    view(rehearsal, case, close, true, positions)
}

/// The play in which all follow. Another move is labelled with what comes if all follow after it.
pub fn of_proof(rehearsal: &mut Rehearsal, source: &str, case: String) -> Option<GameView> {
    let start = rehearsal.moment();
    let (turns, close) = rehearsal.play_out(&Line { profiles: Vec::new(), ending: Ending::ByStrategy })?;
    rehearsal.go_back(&start);
    let mut positions = Vec::new();
    for (at, turn) in turns.iter().enumerate().take(MOST_POSITIONS) {
        let (here, played) = (rehearsal.moment(), rehearsal.by_strategy()?);
        let (mut first, mut others, mut is_cut_short) = (0, Vec::new(), Vec::new());
        for (mover, mut menu) in rehearsal.some_moves(&played)?.into_iter().enumerate() {
            let own = first..first + menu.first()?.len();
            let centre = menu.iter().position(|value| value[..] == played[own.clone()])?;
            menu.remove(centre);
            let shown = if mover < MOST_DEVIATORS { MOST_VALUES - 1 } else { 0 };
            is_cut_short
                .push(menu.len() > shown || !menu.is_empty() && !rehearsal.seats()?[mover].cells[0].domain.is_finite());
            for value in
                menu.iter().skip(centre.saturating_sub(shown / 2).min(menu.len().saturating_sub(shown))).take(shown)
            {
                let profiles = vec![[&played[..own.start], value, &played[own.end..]].concat()];
                others.extend(rehearsal.play_out(&Line { profiles, ending: Ending::ByStrategy }));
                rehearsal.go_back(&here);
            }
            first = own.end;
        }
        let next = match at + 1 {
            after if after == turns.len() && !close.is_endless => Next::End,
            after if after == turns.len() || after == MOST_POSITIONS => Next::Folded,
            after => Next::Position(after),
        };
        let mut ways = vec![Way { turn, label: label(rehearsal, &close), mark: Mark::Played, next }];
        for (turns, close) in &others {
            let next = if turns.len() > 1 { Next::Folded } else { Next::End };
            ways.push(Way { turn: &turns[0], label: label(rehearsal, close), mark: Mark::Plain, next });
        }
        let mut drawn = position(source, ways, true);
        for (mover, is_cut_short) in drawn.movers.iter_mut().zip(is_cut_short) {
            mover.rest = is_cut_short.then(|| "perhaps other values".into());
        }
        positions.push(drawn);
        rehearsal.play(&played)?;
    }
    Some(view(rehearsal, case, &close, false, positions))
}
