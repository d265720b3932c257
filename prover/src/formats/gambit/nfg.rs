//! Reads a strategic game, in its payoff form or its outcome form.

use super::game::Game;
use super::payoffs::{NOTHING, Payoffs};
use super::tokens::{Tokens, starts_number};
use crate::formats::file::{File, Imported};
use crate::formats::tree::{Label, Menu, Next, ROOT, Tree};
use crate::messages::words::count;

/// How many strategies a player has, and their labels if the file gives them.
type Strategies<'t> = (usize, Vec<Label<'t>>);

pub fn read<'t>(file: File<'t>) -> Imported<Game<'t>> {
    let (mut tokens, title, players) = Tokens::prologue(file, "NFG", "1")?;
    let strategies = strategies(&mut tokens, players.len())?;
    let remark = tokens.optional_label()?;
    // The sizes are only a promise: nothing is allotted until the file has kept it.
    let profiles = strategies.iter().fold(1usize, |product, (size, _)| product.saturating_mul(*size));
    let mut payoffs = Payoffs::new(file, players.len());
    let leaves = match tokens.eat("{")? {
        true => outcome_form(&mut tokens, &mut payoffs, profiles)?,
        false => payoff_form(&mut tokens, &mut payoffs, profiles, players.len())?,
    };
    let warning =
        tokens.pass_over_the_rest(line_of_numbers, "the end of the file, as every profile has its payoffs")?;
    let order = in_file_order(strategies.iter().map(|(size, _)| *size));
    let menu = |(player, (size, mut actions)): (usize, Strategies<'t>)| {
        actions.resize(size, Label::default());
        Menu::of(player, actions)
    };
    let mut tree = Tree::new(players);
    for (edge, position) in tree.add_stage(ROOT, strategies.into_iter().enumerate().map(menu)).zip(order) {
        tree.edges[edge] = Next::Leaf(leaves[position]);
    }
    Ok(Game { title, remark, tree, payoffs, warning })
}

/// Where a text has a line that holds numbers and nothing else.
fn line_of_numbers(text: &str) -> Option<usize> {
    let starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let is_numbers =
        |line: &str| line.contains(|first: char| first.is_ascii_digit()) && !line.contains(char::is_alphabetic);
    starts.zip(text.split('\n')).find(|(_, line)| is_numbers(line)).map(|(start, _)| start)
}

fn strategies<'t>(tokens: &mut Tokens<'t>, players: usize) -> Imported<Vec<Strategies<'t>>> {
    let (place, mut all) = (tokens.place, Vec::new());
    tokens.expect("{")?;
    while !tokens.eat("}")? {
        let place = tokens.place;
        let (size, labels) = match tokens.token {
            "{" => tokens.labels("a strategy").map(|labels| (labels.len(), labels))?,
            _ => (tokens.integer::<usize>("a player's strategies, or their number")?, Vec::new()),
        };
        if size == 0 {
            return tokens.file.refuse(place, format!("player {} has no strategy", all.len() + 1));
        }
        all.push((size, labels));
    }
    if all.len() != players {
        let players = count(players as u64, "player");
        return tokens.file.refuse(place, format!("the game has {players}, but strategies for {}", all.len()));
    }
    Ok(all)
}

fn payoff_form(tokens: &mut Tokens, payoffs: &mut Payoffs, profiles: usize, players: usize) -> Imported<Vec<usize>> {
    let mut leaves = Vec::new();
    to_the_end(tokens, profiles.saturating_mul(players), "payoffs", |tokens, position| {
        payoffs.read_one(tokens)?;
        leaves.extend((position + 1).is_multiple_of(players).then(|| payoffs.intern_last()));
        Ok(())
    })?;
    Ok(leaves)
}

fn outcome_form(tokens: &mut Tokens, payoffs: &mut Payoffs, profiles: usize) -> Imported<Vec<usize>> {
    let (mut outcomes, mut leaves) = (vec![NOTHING], Vec::new());
    while !tokens.eat("}")? {
        let place = tokens.place;
        if !tokens.eat("{")? {
            return tokens.expected("an outcome in braces, or `}`");
        }
        tokens.optional_label()?;
        outcomes.push(payoffs.read_outcome(tokens, place)?);
    }
    to_the_end(tokens, profiles, "outcome numbers to give the payoffs", |tokens, _| {
        let (place, number) = (tokens.place, tokens.integer::<usize>("the number of an outcome")?);
        let Some(&vector) = outcomes.get(number) else {
            return tokens
                .file
                .refuse(place, format!("there is no outcome {number}: the file lists {}", outcomes.len() - 1));
        };
        leaves.push(vector);
        Ok(())
    })?;
    Ok(leaves)
}

/// Reads just so many entries, which the end of the file or a remark must follow.
fn to_the_end(
    tokens: &mut Tokens,
    wanted: usize,
    what: &str,
    mut entry: impl FnMut(&mut Tokens, usize) -> Imported<()>,
) -> Imported<()> {
    let (mut found, mut surplus) = (0, None);
    while !tokens.token.is_empty() && (found < wanted || starts_number(tokens.token)) {
        surplus = surplus.or((found == wanted).then_some(tokens.place));
        entry(tokens, found)?;
        found += 1;
    }
    if found == wanted {
        return Ok(());
    }
    let (amount, place) = surplus.map_or(("few", tokens.here()), |place| ("many", place));
    let wanted = if wanted == usize::MAX { "far more".into() } else { wanted.to_string() };
    tokens
        .file
        .refuse(place, format!("too {amount} {what}: the file has {found}, and its strategies call for {wanted}"))
}

/// For each profile of the tree, its position in the file, where the first player's strategy changes fastest.
fn in_file_order(sizes: impl Iterator<Item = usize>) -> Vec<usize> {
    sizes.filter(|&size| size > 1).fold(vec![0], |earlier, size| {
        let stride = earlier.len();
        earlier.iter().flat_map(|position| (0..size).map(move |strategy| position + strategy * stride)).collect()
    })
}
