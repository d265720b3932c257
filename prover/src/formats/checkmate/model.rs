//! Reads a CheckMate model: its symbols, constraints, tree and honest histories.

use super::json::Json;
use super::property::Property;
use super::terms;
use super::terms::Symbols;
use crate::formats::file::{File, Imported};
use crate::formats::names::{Names, quoted};
use crate::formats::tree::{Label, Menu, Next, ROOT, Tree};
use foldhash::{HashMap, HashSet};

/// All texts are MPL.
pub struct Model<'t> {
    /// The declarations of the constants and the infinitesimals, and what is assumed of them.
    pub parameters: String,
    pub has_infinitesimals: bool,
    pub tree: Tree<'t>,
    /// For each leaf, the array of the real parts and that of the infinitesimal parts.
    pub utilities: Vec<[String; 2]>,
    pub histories: Vec<History<'t>>,
}

pub struct History<'t> {
    pub actions: Vec<Label<'t>>,
    /// The stage of each action, and its position in the menu there.
    pub steps: Vec<(usize, usize)>,
    pub leaf: usize,
}

const CONDITIONAL: &str = "conditional actions (`condition`) cannot be imported";

pub fn read<'t>(file: File<'t>, root: Json<'_, 't>, property: Property, names: &mut Names) -> Imported<Model<'t>> {
    let [players, constants, infinitesimals, initial, by_property, histories, summaries, tree] = root.fields([
        "players",
        "constants",
        "infinitesimals",
        "initial_constraints",
        "property_constraints",
        "honest_histories",
        "honest_utilities",
        "tree",
    ])?;
    if let Some(summary) = list(summaries)?.first() {
        return summary.refuse("`honest_utilities` make this a part of a larger game; import the whole game");
    }
    let (top, players) = (root.required(tree, "tree")?, root.required(players, "players")?);
    let (labels, positions) = distinct(&players.items()?, "player")?;
    if labels.is_empty() {
        return players.refuse("the game has no player");
    }
    let (constants, infinitesimals) = (known_symbols(constants)?, known_symbols(infinitesimals)?);
    let (symbols, mut parameters) = declare(&constants, &infinitesimals, names)?;
    let own = by_property.map_or(Ok(None), |object| constraints_of(property, object))?;
    for constraint in list(initial)?.into_iter().chain(list(own)?) {
        parameters += &format!("assume {};\n", terms::constraint(file, &symbols, constraint)?);
    }
    let mut reader = TreeReader { file, symbols, players: positions, tree: Tree::new(labels), utilities: Vec::new() };
    reader.read(top)?;
    let TreeReader { tree, utilities, .. } = reader;
    let histories = root.required(histories, "honest_histories")?.items()?;
    let histories = histories.into_iter().map(|history| follow(&tree, history)).collect::<Imported<_>>()?;
    Ok(Model { parameters, has_infinitesimals: !infinitesimals.is_empty(), tree, utilities, histories })
}

fn constraints_of<'d, 't>(property: Property, object: Json<'d, 't>) -> Imported<Option<Json<'d, 't>>> {
    // These two are asked for together, because each looks like a misspelling of the other.
    let immunities = || object.fields(["weak_immunity", "weaker_immunity"]);
    Ok(match property {
        Property::Practicality => object.fields(["practicality"])?[0],
        Property::WeakImmunity => immunities()?[0],
        Property::WeakerImmunity => immunities()?[1],
        Property::CollusionResilience => object.fields(["collusion_resilience"])?[0],
    })
}

fn list<'d, 't>(value: Option<Json<'d, 't>>) -> Imported<Vec<Json<'d, 't>>> {
    value.map_or(Ok(Vec::new()), Json::items)
}

/// A list of names, or an object that sorts them into `known` and `unknown` ones.
fn known_symbols<'d, 't>(value: Option<Json<'d, 't>>) -> Imported<Vec<Json<'d, 't>>> {
    let Some(object) = value.filter(|value| value.is_object()) else { return list(value) };
    let [known, unknown] = object.fields(["known", "unknown"])?;
    if let Some(symbol) = list(unknown)?.first() {
        let name = quoted(&symbol.string()?);
        return symbol.refuse(format!("the symbol {name} is `unknown`, and in MPL all agents know every parameter"));
    }
    list(Some(object.required(known, "known")?))
}

/// Strings that must all differ, and the position of each.
fn distinct<'t>(items: &[Json<'_, 't>], noun: &str) -> Imported<(Vec<Label<'t>>, HashMap<Label<'t>, usize>)> {
    let (mut labels, mut positions) = (Vec::new(), HashMap::default());
    for item in items {
        let label = item.string()?;
        if positions.insert(label.clone(), labels.len()).is_some() {
            return item.refuse(format!("the {noun} {} is listed twice", quoted(&label)));
        }
        labels.push(label);
    }
    Ok((labels, positions))
}

/// CheckMate lets a list name a symbol twice.
fn without_repeats<'d, 't>(items: &[Json<'d, 't>]) -> Imported<Vec<Json<'d, 't>>> {
    let (mut seen, mut kept) = (HashSet::default(), Vec::new());
    for &item in items {
        kept.extend(seen.insert(item.string()?).then_some(item));
    }
    Ok(kept)
}

fn declare<'t>(
    constants: &[Json<'_, 't>],
    infinitesimals: &[Json<'_, 't>],
    names: &mut Names,
) -> Imported<(Symbols<'t>, String)> {
    let (constants, infinitesimals) = (without_repeats(constants)?, without_repeats(infinitesimals)?);
    let (labels, _) = distinct(&[&constants[..], &infinitesimals].concat(), "symbol")?;
    let (real, small) = labels.split_at(constants.len());
    let (mut symbols, mut text) = (Symbols::default(), String::new());
    for (labels, is_small, end) in [(real, false, ": real;"), (small, true, ": real; // infinitesimal")] {
        let given = names.give(labels, "symbol");
        text.extend((!given.is_empty()).then(|| names.declare("param ", &given, end)));
        symbols.extend(labels.iter().cloned().zip(given.into_iter().map(|name| (name, is_small))));
    }
    Ok((symbols, text))
}

struct TreeReader<'t> {
    file: File<'t>,
    symbols: Symbols<'t>,
    players: HashMap<Label<'t>, usize>,
    tree: Tree<'t>,
    utilities: Vec<[String; 2]>,
}

impl<'t> TreeReader<'t> {
    fn read(&mut self, top: Json<'_, 't>) -> Imported<()> {
        let mut pending = vec![(ROOT, top)];
        while let Some((edge, node)) = pending.pop() {
            match node.fields(["player", "children", "utility", "subtree", "condition"])? {
                [_, None, None, None, Some(condition)] => return condition.refuse(CONDITIONAL),
                [.., Some(summary), _] => {
                    return summary.refuse("a `subtree` is CheckMate's own summary of a game; import the whole game");
                }
                [player, Some(children), None, ..] => {
                    let (player, (actions, children)) = (self.player(node, player)?, branches(children)?);
                    pending.extend(self.tree.add_stage(edge, [Menu::of(player, actions)]).zip(children).rev());
                }
                [_, None, Some(utility), ..] => {
                    self.tree.edges[edge] = Next::Leaf(self.utilities.len());
                    self.utilities.push(self.leaf(utility)?);
                }
                _ => return node.refuse("a node must have either `children` or a `utility`"),
            }
        }
        Ok(())
    }

    fn player(&self, owner: Json, name: Option<Json>) -> Imported<usize> {
        let name = owner.required(name, "player")?;
        let label = name.string()?;
        let position = self.players.get(&*label).copied();
        position.map_or_else(|| name.refuse(format!("{} is not among `players`", quoted(&label))), Ok)
    }

    fn leaf(&self, utility: Json) -> Imported<[String; 2]> {
        let (mut values, labels) = (vec![None; self.players.len()], &self.tree.players);
        for entry in utility.items()? {
            let [player, value] = entry.fields(["player", "value"])?;
            let player = self.player(entry, player)?;
            let value = terms::utility(self.file, &self.symbols, entry.required(value, "value")?)?;
            if values[player].replace(value).is_some() {
                return entry.refuse(format!("too many payoffs: {} has a utility already", quoted(&labels[player])));
            }
        }
        if let Some(player) = values.iter().position(Option::is_none) {
            return utility.refuse(format!("too few payoffs: {} has no utility here", quoted(&labels[player])));
        }
        let array = |part: usize| values.iter().flatten().map(|value| &*value[part]).collect::<Vec<_>>().join(", ");
        Ok([0, 1].map(|part| format!("[{}]", array(part))))
    }
}

/// The actions of a node, and the nodes that they lead to.
fn branches<'d, 't>(list: Json<'d, 't>) -> Imported<(Vec<Label<'t>>, Vec<Json<'d, 't>>)> {
    let (mut actions, mut children) = (Vec::new(), Vec::new());
    for branch in list.items()? {
        let [action, child, condition, _] = branch.fields(["action", "child", "condition", "actions"])?;
        if let Some(condition) = condition {
            return condition.refuse(CONDITIONAL);
        }
        actions.push(branch.required(action, "action")?);
        children.push(branch.required(child, "child")?);
    }
    if children.is_empty() {
        return list.refuse("this node has no action");
    }
    Ok((distinct(&actions, "action")?.0, children))
}

fn follow<'t>(tree: &Tree, history: Json<'_, 't>) -> Imported<History<'t>> {
    if history.is_object() {
        return history.refuse("an honest history that branches, as for conditional actions, cannot be imported");
    }
    let (mut here, mut labels, mut steps) = (tree.edges[ROOT], Vec::new(), Vec::new());
    for step in history.items()? {
        let label = step.string()?;
        let Next::Stage(stage) = here else {
            return step.refuse(format!("this honest history goes on with {} after the game is over", quoted(&label)));
        };
        let Menu { player, actions, .. } = &tree.menus[tree.menus_of(stage).start];
        let Some(position) = actions.iter().position(|action| *action == label) else {
            let (player, label) = (quoted(&tree.players[*player]), quoted(&label));
            return step.refuse(format!("at this point of the honest history, {player} has no action {label}"));
        };
        here = tree.edges[tree.edges_of(stage).start + position];
        labels.push(label);
        steps.push((stage, position));
    }
    match here {
        Next::Leaf(leaf) => Ok(History { actions: labels, steps, leaf }),
        Next::Stage(_) => history.refuse("this honest history stops before the game is over"),
    }
}
