//! Unfolds the graph of one case into a tree, and writes it in Gambit's `.efg` format.

use crate::context::Context;
use crate::engines::tables::cases::{Parts, Roots, with_plan};
use crate::engines::tables::components::Components;
use crate::engines::tables::graph::{Arena, Node, Target};
use crate::engines::tables::obstacle::{Obstacle, Setback};
use crate::engines::tables::outcomes::Set;
use crate::engines::tables::totals::labels::Label;
use crate::evaluate::env::Run;
use crate::evaluate::places;
use crate::messages::diagnostic::Diagnostic;
use crate::messages::words;
use crate::schedule::open;
use foldhash::HashMap;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::program::{Order, Program, Role};
use std::rc::Rc;

/// A node of the tree, as text, takes about as much room as this many states of the graph.
const STATES_PER_NODE: usize = 8;
/// An outcome with a longer description has no label.
const LONGEST_LABEL: usize = 100;

pub fn export(program: &Program, context: &Context) -> Result<String, Box<Diagnostic>> {
    if let Some(agent) = program.preferences.iter().position(|preference| !is_numeric(&preference.order)) {
        let error = refusal(format!("the preference of {} is not numeric", words::agent_name(program, agent)));
        let error = error.label(program.preferences[agent].keys[0].span, "this is part of a `lex` or an `all`");
        return Err(Box::new(error.note("Gambit gives each player one number at each outcome")));
    }
    let exported = with_plan(program, None, |plan| {
        let (mut arena, roots) = only_case(&Parts::new(plan)?, context)?;
        let components = Components::of(&arena.graph);
        require_end(&mut arena, &roots, &components)?;
        require_payoffs(&mut arena, &roots)?;
        let shortcuts = measure(&arena, roots.targets[0], &components)?;
        write(&mut arena, &roots, &shortcuts).map_err(|stop| arena.setback(*stop, &[]))
    });
    exported.map_err(|obstacle| Box::new(open::describe(program, &obstacle, refusal)))
}

fn refusal(why: String) -> Diagnostic {
    Diagnostic::error(format!("cannot export: {why}"))
}

fn refuse<T>(error: Diagnostic) -> Result<T, Setback> {
    Err(Obstacle::Fault(Box::new(error)).into())
}

fn is_numeric(order: &Order) -> bool {
    match order {
        Order::Key(_) => true,
        Order::Lex(parts) | Order::All(parts) => matches!(&parts[..], [only] if is_numeric(only)),
    }
}

fn only_case<'p>(parts: &Parts<'p>, context: &Context) -> Result<(Arena<'p>, Roots), Setback> {
    let (mut arena, mut found, mut cases) = (parts.arena(), None, Vec::new());
    for part in 0..parts.count {
        let roots = parts.explore(&mut arena, part, context)?;
        for case in 0..roots.targets.len().min(2) {
            arena.restart(&roots.cells, roots.values(case)).map_err(|stop| arena.setback(*stop, &[]))?;
            cases.push(arena.case());
        }
        if let [first, second, ..] = &cases[..] {
            let program = arena.plan.program;
            let differing = first.0.iter().find(|&(cell, value)| second.0.get(cell) != Some(value));
            let cell = &program.cells[*differing.expect("two cases differ in some cell").0];
            let variable = &program.variables[cell.variable];
            let error = refusal("there is more than one case, and a Gambit file holds one game".into());
            return refuse(error.label(variable.span, "this has several values").help(match cell.role {
                Role::Param => format!("pin each parameter, as in --set {}=VALUE", variable.name),
                _ => format!("give `{}` a start value", variable.name),
            }));
        }
        if !roots.targets.is_empty() {
            found = Some((std::mem::replace(&mut arena, parts.arena()), roots));
        }
    }
    found.map_or_else(|| refuse(refusal("no case meets `assume`".into())), Ok)
}

fn require_end(arena: &mut Arena, roots: &Roots, components: &Components) -> Result<(), Setback> {
    let Some(cycle) = components.cycles.first() else { return Ok(()) };
    let node = components.order[cycle.start];
    let moves = arena.path_to(&roots.targets, |other| other == node).map(|(_, path, _)| arena.replay(roots, 0, &path));
    let error = refusal("play can go round a cycle for ever, and a Gambit tree is finite".into());
    let (error, moves) = (error.label(arena.span_of(node), "play can come back here"), moves.unwrap_or_default());
    refuse(error.note_if(!moves.is_empty(), words::after_moves(&moves)))
}

/// Each finished play must have one vector of payoffs, though perhaps through several outcomes.
fn require_payoffs(arena: &mut Arena, roots: &Roots) -> Result<(), Setback> {
    let program = arena.plan.program;
    // Outcomes that pay alike may not do so once their cells are discounted.
    let accrues = arena.labels.distinct.iter().any(|label| label.factors.iter().any(|factor| !factor.is_one()));
    let trouble = |target: &Target| {
        let set = target.node().is_none().then(|| target.set(&[]))?;
        let same_payoffs = |pair: &[_]| {
            (0..program.agents).all(|agent| arena.outcomes.keys(pair[0], agent) == arena.outcomes.keys(pair[1], agent))
        };
        match arena.outcomes.members(&set) {
            [] => Some("`post` allows no outcome"),
            [_, _, ..] if accrues => Some("`post` allows several outcomes"),
            members => {
                (!members.windows(2).all(same_payoffs)).then_some("`post` allows outcomes with different payoffs")
            }
        }
    };
    let at_node =
        |node| arena.graph.edges(node).iter().enumerate().find_map(|(profile, end)| Some((profile, trouble(end)?)));
    let in_play = || {
        let (_, mut path, node) = arena.path_to(&roots.targets, |node| at_node(node).is_some())?;
        let (profile, why) = at_node(node)?;
        path.push((node, profile));
        Some((path, why))
    };
    let Some((path, why)) = trouble(&roots.targets[0]).map(|why| (Vec::new(), why)).or_else(in_play) else {
        return Ok(());
    };
    let moves = arena.replay(roots, 0, &path);
    let error = refusal(format!("{why} at the end of a play, and a Gambit leaf has one vector of payoffs"));
    refuse(error.label(program.post.span, "here").note_if(!moves.is_empty(), words::after_moves(&moves)))
}

/// Refuses a tree that is too large. For each node, returns the first place from there on at which someone moves or earns,
/// or the play ends; a long loop without a choice has nodes too.
fn measure(arena: &Arena, root: Target, components: &Components) -> Result<Vec<Target>, Setback> {
    let graph = &arena.graph;
    let (mut sizes, mut shortcuts) = (vec![0; graph.len()], vec![root; graph.len()]);
    let size_at = |sizes: &[usize], target: &Target| target.node().map_or(1, |node| sizes[node as usize]);
    for &node in &components.order {
        let (edges, movers) = (graph.edges(node), graph.movers(node));
        let (own, _) = movers.iter().fold((0, 1), |(sum, level), mover| (sum + level, level * mover.size as usize));
        let is_idle = movers.is_empty() && arena.label(node, 0).is_none_or(|label| !label.accrues());
        let own = own.max(usize::from(!is_idle));
        sizes[node as usize] = edges.iter().map(|target| size_at(&sizes, target)).fold(own, usize::saturating_add);
        shortcuts[node as usize] = if is_idle { shortcut(&shortcuts, edges[0]) } else { Target::at(node) };
    }
    let (size, most) = (size_at(&sizes, &root), arena.env.numbers().limits.states / STATES_PER_NODE);
    if size > most {
        let size = if size == usize::MAX { "more than 10^19".into() } else { size.to_string() };
        let error = refusal(format!("the tree is too large: it has {size} nodes, and the limit is {most}"));
        let error = error.note("a tree repeats a state for each play that reaches it");
        return refuse(error.help(format!(
            "shrink the game with --set, or raise --max-states, of which a node takes {STATES_PER_NODE}"
        )));
    }
    Ok(shortcuts)
}

fn shortcut(shortcuts: &[Target], target: Target) -> Target {
    target.node().map_or(target, |node| shortcuts[node as usize])
}

/// A node of the tree that is still to be written.
enum Pending {
    Start(Target),
    /// Within the moves at a node of the graph: the movers before `mover` have played `profile`. Each mover has one
    /// information set, and `sets` is where their numbers start.
    Within {
        node: Node,
        mover: usize,
        profile: usize,
        sets: usize,
    },
}

/// No label needs an escape: each is made of names and numbers.
fn write(arena: &mut Arena, roots: &Roots, shortcuts: &[Target]) -> Run<String> {
    let (program, limits) = (arena.plan.program, arena.env.numbers().limits);
    arena.restart(&roots.cells, roots.values(0))?;
    let settings = mpl_check::values::values_of(program, &program.memory, &program.settings);
    let case = [mpl_check::values::as_equations(&settings), words::case(program, &arena.case())];
    let case: Vec<_> = case.into_iter().filter(|part| !part.is_empty()).collect();
    let players: String =
        (0..program.agents).map(|agent| format!("\"{}\" ", words::agent_name(program, agent))).collect();
    let mut text = format!("EFG 2 R \"{}\" {{ {players}}}\n\"{}\"\n\n", program.name, case.join(", "));
    let (mut actions, mut leaves) = (vec![Vec::new(); arena.graph.len()], HashMap::default());
    // Chance comes after the agents.
    let (mut sets_so_far, mut set_numbers) = (vec![0usize; program.agents + 1], Vec::new());
    // Each node comes with what has been earned and discounted on the way to it.
    let mut pending = vec![(Pending::Start(roots.targets[0]), None::<Rc<Label>>)];
    while let Some((next, so_far)) = pending.pop() {
        match next {
            Pending::Start(target) => {
                let target = shortcut(shortcuts, target);
                let Some(node) = target.node() else {
                    let (set, number) = (target.set(&[]), leaves.len() + 1);
                    let set = so_far.map_or(Ok(set), |label| arena.worth_at_the_end(target, &label))?;
                    text += leaves.entry(set.0).or_insert_with(|| leaf(arena, set, number));
                    continue;
                };
                if actions[node as usize].is_empty() {
                    actions[node as usize] = action_lists(arena, node)?;
                }
                pending.push((Pending::Within { node, mover: 0, profile: 0, sets: set_numbers.len() }, so_far));
                for mover in arena.graph.movers(node) {
                    let owner = if arena.is_draw(node) { program.agents } else { mover.agent as usize };
                    sets_so_far[owner] += 1;
                    set_numbers.push(sets_so_far[owner]);
                }
            }
            Pending::Within { node, mover, profile, sets } => {
                let Some(own) = arena.graph.movers(node).get(mover) else {
                    let own = arena.label(node, profile).filter(|label| label.accrues());
                    let both =
                        own.map(|own| Rc::new(so_far.as_ref().map_or_else(|| own.clone(), |before| before.then(own))));
                    if both.iter().any(|label| label.bits() > 4 * limits.digits) {
                        return Err(Limit::Digits.into());
                    }
                    pending.push((Pending::Start(arena.graph.edges(node)[profile]), both.or(so_far)));
                    continue;
                };
                let (player, set, size) = (own.agent + 1, set_numbers[sets + mover], own.size as usize);
                let head = if arena.is_draw(node) { "c \"\"".into() } else { format!("p \"\" {player}") };
                text += &format!("{head} {set} \"\" {{ {}}} 0\n", actions[node as usize][mover]);
                let after = |action| Pending::Within { node, mover: mover + 1, profile: profile * size + action, sets };
                pending.extend((0..size).rev().map(|action| (after(action), so_far.clone())));
            }
        }
        if text.len() > limits.bytes {
            return Err(Limit::Bytes.into());
        }
    }
    Ok(text)
}

/// For each mover at a node, the values of its menu as labels. Those of chance have their probabilities.
fn action_lists(arena: &mut Arena, node: Node) -> Run<Vec<String>> {
    arena.env.restart_work();
    arena.load(node);
    let menus = arena.menus_at(node)?;
    let mut label = |menu, position| {
        let value = menus.value(menu, position);
        arena.env.write(menu.cells, value);
        let odds = arena.label(node, position).filter(|_| arena.is_draw(node));
        let odds = odds.map(|label| format!("{} ", label.probability)).unwrap_or_default();
        format!("\"{}\" {odds}", places::shown(arena.plan.program, &arena.env.memory, menu.cells))
    };
    Ok(menus.movers.iter().map(|menu| (0..menu.size).map(|position| label(menu, position)).collect()).collect())
}

fn leaf(arena: &mut Arena, set: Set, number: usize) -> String {
    let outcome = arena.outcomes.members(&set)[0];
    let label = Some(arena.describe_outcome(outcome)).filter(|label| label.len() <= LONGEST_LABEL).unwrap_or_default();
    let payoff = |agent| arena.env.show(arena.outcomes.keys(outcome, agent)[0]);
    let payoffs: Vec<_> = (0..arena.plan.program.agents).map(payoff).collect();
    format!("t \"\" {number} \"{label}\" {{ {} }}\n", payoffs.join(", "))
}
