//! Immunity and collusion resilience. Each is the value of a game between a defender, who stands for the honest
//! strategy, and an attacker.
//!
//! The claim is `no harmed`, and not `some !harmed`, because its refutation then is a play: the attack.

use super::layout::{Layout, claims, look_up};
use super::model::Model;
use super::property::Property;
use crate::formats::file::Imported;
use crate::formats::names::{Names, listed};
use crate::formats::nested::{Actions, Choosing};
use crate::messages::diagnostic::Diagnostic;
use foldhash::HashMap;
use std::collections::BTreeMap;

/// Each group has a name in the source.
const MOST_COLLUDING: usize = 12;

const ON_IMMUNITY: &str = "\
// This game encodes it. The attacker picks a victim, and makes the moves of all other players. The defender makes the
// victim's moves, and keeps to the honest history for as long as the play does.
";
const ON_COLLUSION: &str = "\
// Imported from CheckMate, for collusion resilience: some joint strategy plays the honest history, and no group, short
// of everyone, can raise the sum of its utilities while the rest follow that strategy.
//
// This game encodes it. The defender proposes each move, and keeps to the honest history for as long as the play does.
// The attacker may override a proposal, which makes that player a deviator. At the end it names a group that holds
// all deviators, so one strategy must serve against all groups.
";
const ON_THE_VALUE: &str = "\
// The attacker wants harm and the defender does not, so all equilibria agree on whether there is any. The property
// holds if there is none, and a refutation is an attack.

";

pub fn write(mut model: Model, mechanism: &str, mut names: Names, property: Property) -> Imported<String> {
    let (players, is_collusion) = (model.tree.players.len(), property == Property::CollusionResilience);
    if model.histories.is_empty() {
        return Err(Box::new(Diagnostic::error("the model has no honest history that could have this property")));
    }
    if is_collusion && players > MOST_COLLUDING {
        let cause = format!("collusion is imported for up to {MOST_COLLUDING} players, and this model has {players}");
        return Err(Box::new(Diagnostic::error(cause).note("each further player doubles the number of groups")));
    }
    let layout = Layout::merged(&mut model);
    let players = names.give(&model.tree.players, "Player");
    let (legend, enumeration) = (names.legend(), listed(&players));
    let actions = Actions::of(&model.tree, &mut names);
    let words = Words::new(&mut names, &players);
    let has_small_parts = model.has_infinitesimals && property != Property::WeakerImmunity;
    let game =
        Game { honest: honest_moves(&model), model: &model, actions, players, words, has_small_parts, is_collusion };
    let rules = if is_collusion { game.collusion(&mut names) } else { game.immunity(property) };

    let Words { defender, attacker, player, history, harmed, moves, .. } = &game.words;
    let mut text = format!("{}{ON_THE_VALUE}agents {{ {defender}, {attacker} }};\n", rules.heading);
    text += &format!("{legend}enum {player} {{ {enumeration} }}\n{}", model.parameters);
    text += &format!("// The honest history that a claim is about.\nparam {history}: 1..{};\n", model.histories.len());
    text += &format!("\noutcome {harmed}: bool;\nprefer {defender} by if {harmed} then 0 else 1;\n");
    text += &format!("prefer {attacker} by if {harmed} then 1 else 0;\n\n");
    text += &layout.declarations(&model);
    if !model.tree.stages.is_empty() {
        let proposal = is_collusion.then_some(&game.words.proposal);
        text += &format!("{}var {}: Action;\n", game.actions.declaration, listed(moves.iter().chain(proposal)));
    }
    let statements = layout.statements(&model, &game.actions, &game);
    text +=
        &format!("{}\nmechanism {mechanism} {{\n{}{statements}{}}}\n\n", rules.declarations, rules.before, rules.after);
    for (part, name) in game.parts() {
        text += &format!("def {name} =\n  {};\n", layout.by_leaf(&|leaf| model.utilities[leaf][part].clone()));
    }
    text += &rules.post;
    Ok(text + &claims(&model, |_, number| format!("given {history} == {number} no {harmed}")))
}

/// The names that the encoding brings. They give way to those of the model.
struct Words {
    defender: String,
    attacker: String,
    player: String,
    history: String,
    harmed: String,
    victim: String,
    side: String,
    proposal: String,
    deviates: String,
    /// For each player, the variable for its move.
    moves: Vec<String>,
}

impl Words {
    fn new(names: &mut Names, players: &[String]) -> Words {
        let moves = players.iter().map(|player| names.fresh(format!("move_of_{player}"))).collect();
        let [defender, attacker, player, history, harmed, victim, side, proposal, deviates] =
            ["defender", "attacker", "Player", "history", "harmed", "victim", "side", "proposal", "deviates"]
                .map(|word| names.fresh(word.into()));
        Words { defender, attacker, player, history, harmed, victim, side, proposal, deviates, moves }
    }
}

/// By stage and by the position of an action, the numbers of the honest histories that take it.
type HonestMoves = HashMap<usize, BTreeMap<usize, Vec<usize>>>;

fn honest_moves(model: &Model) -> HonestMoves {
    let mut moves = HonestMoves::default();
    for (history, number) in model.histories.iter().zip(1..) {
        for &(stage, position) in &history.steps {
            moves.entry(stage).or_default().entry(position).or_default().push(number);
        }
    }
    moves
}

/// The parts of the source that differ between the properties.
struct Rules {
    heading: String,
    declarations: String,
    /// The statements before and after those of the tree.
    before: String,
    after: String,
    post: String,
}

struct Game<'m> {
    model: &'m Model<'m>,
    honest: HonestMoves,
    actions: Actions,
    players: Vec<String>,
    words: Words,
    has_small_parts: bool,
    is_collusion: bool,
}

impl Game<'_> {
    /// The parts of a utility that count, with their names.
    fn parts(&self) -> impl Iterator<Item = (usize, &'static str)> + use<> {
        ["payoff", "infinitesimal"].into_iter().enumerate().take(1 + usize::from(self.has_small_parts))
    }

    fn immunity(&self, property: Property) -> Rules {
        let Words { defender, attacker, player, harmed, victim, side, .. } = &self.words;
        let (name, gets) = match property {
            Property::WeakerImmunity => ("weaker", "gets a utility whose real part is at least 0"),
            _ => ("weak", "gets at least 0"),
        };
        Rules {
            heading: format!(
                "// Imported from CheckMate, for {name} immunity: some joint strategy plays the honest history, and a \
                 player who follows\n// it {gets}, whatever all the others do.\n//\n{ON_IMMUNITY}"
            ),
            declarations: format!(
                "var {victim}: {player};\n\
                 def {side}(mover: {player}) = if mover == {victim} then {defender} else {attacker};\n"
            ),
            before: format!("  choose {victim} by {attacker};\n"),
            after: String::new(),
            post: format!(
                "post {harmed} == ({});\n",
                against_zero("<", &self.parts().map(|(_, name)| format!("{name}[{victim}]")).collect::<Vec<_>>())
            ),
        }
    }

    fn collusion(&self, names: &mut Names) -> Rules {
        let Words { attacker, history, harmed, deviates, .. } = &self.words;
        let [ty, group, everyone, members] =
            ["Group", "group", "everyone", "MEMBERS"].map(|word| names.fresh(word.into()));
        let (count, groups) = (self.players.len(), groups(self.players.len()));
        let name = |group: &Vec<usize>| match &group.iter().map(|&player| &*self.players[player]).collect::<Vec<_>>()[..]
        {
            all if all.len() == count => everyone.clone(),
            [one] => names.fresh(format!("{one}_alone")),
            several => names.fresh(several.join("_and_")),
        };
        let row =
            |group: &Vec<usize>| format!("[{}]", listed((0..count).map(|player| group.contains(&player).to_string())));
        let declarations = format!(
            "enum {ty} {{ {} }}\nconst {members} = [{}];\nvar {group}: {ty};\n\
             var {deviates}: [bool; {count}] = [false for agent in 1..{count}];\n",
            listed(groups.iter().map(name)),
            listed(groups.iter().map(row)),
        );
        let (mut post, mut gains) = (String::new(), Vec::new());
        for (part, name) in self.parts() {
            let (honest, gain) = (names.fresh(format!("honest_{name}")), names.fresh(format!("gain_in_{name}")));
            let histories: Vec<_> = (0..self.model.histories.len()).collect();
            post += &format!("def {honest} =\n  ");
            look_up(
                history,
                &histories,
                &|at| self.model.utilities[self.model.histories[at].leaf][part].clone(),
                &mut post,
            );
            post += &format!(
                ";\ndef {gain} =\n  \
                 sum(if {members}[{group}][agent] then {name}[agent] - {honest}[agent] else 0 for agent in 1..{count});\n"
            );
            gains.push(gain);
        }
        Rules {
            heading: ON_COLLUSION.into(),
            declarations,
            before: String::new(),
            after: format!(
                "  choose {group} by {attacker} \
                 where forall({deviates}[agent] -> {members}[{group}][agent] for agent in 1..{count});\n"
            ),
            post: post + &format!("post {harmed} == ({group} != {everyone} && ({}));\n", against_zero(">", &gains)),
        }
    }

    /// That a place holds the honest action at a stage, for each history that passes it. `premise` ends in `&&`.
    fn keeps_to_history(&self, stage: usize, place: &str, premise: &str) -> Vec<String> {
        let Some(by_action) = self.honest.get(&stage) else { return Vec::new() };
        let tests = self.actions.tests(self.model.tree.menus_of(stage).start, place);
        let condition = |(&position, numbers): (&usize, &Vec<usize>)| {
            let each: Vec<_> = numbers.iter().map(|number| format!("{} == {number}", self.words.history)).collect();
            let any = if let [only] = &each[..] { only.clone() } else { format!("({})", each.join(" || ")) };
            format!("{premise}{any} -> {}", tests[position])
        };
        by_action.iter().map(condition).collect()
    }
}

impl Choosing for Game<'_> {
    fn place(&self, menu: usize) -> String {
        self.words.moves[self.model.tree.menus[menu].player].clone()
    }

    fn choice(&self, stage: usize) -> Vec<String> {
        let Words { defender, attacker, victim, side, proposal, deviates, .. } = &self.words;
        let menu = self.model.tree.menus_of(stage).start;
        let (player, place) = (&self.players[self.model.tree.menus[menu].player], self.place(menu));
        if !self.is_collusion {
            let honest = self.keeps_to_history(stage, &place, &format!("{victim} == {player} && "));
            return vec![format!(
                "choose {place} by {side}({player}){};",
                self.actions.restriction(menu, &place, honest)
            )];
        }
        let honest = self.keeps_to_history(stage, proposal, "");
        vec![
            format!("choose {proposal} by {defender}{};", self.actions.restriction(menu, proposal, honest)),
            format!("choose {place} by {attacker}{};", self.actions.restriction(menu, &place, Vec::new())),
            format!("{deviates}[{player}] := {deviates}[{player}] || {place} != {proposal};"),
        ]
    }
}

/// The groups of players that are not empty. The smallest come first, so that an attack names a small one.
fn groups(players: usize) -> Vec<Vec<usize>> {
    let members = |bits: usize| (0..players).filter(|player| bits >> player & 1 == 1).collect::<Vec<_>>();
    let mut groups: Vec<_> = (1..1 << players).map(members).collect();
    groups.sort_by_key(Vec::len);
    groups
}

/// Compares a utility with 0: by its real part, and on a tie by its infinitesimal part if that is given.
fn against_zero(operator: &str, parts: &[String]) -> String {
    let on_a_tie = parts.get(1).map(|small| format!(" || {} == 0 && {small} {operator} 0", parts[0]));
    format!("{} {operator} 0{}", parts[0], on_a_tie.unwrap_or_default())
}
