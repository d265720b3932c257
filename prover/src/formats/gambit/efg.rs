//! Reads the nodes of an extensive game, which the file lists in prefix order.

use super::game::Game;
use super::nodes::{InformationSet, Node};
use super::payoffs::{NOTHING, Payoffs};
use super::stages;
use super::tokens::{Tokens, starts_number};
use crate::formats::file::{File, Imported};
use crate::formats::number;
use crate::formats::tree::Menu;
use crate::messages::words::count;
use dashu_base::BitTest;
use foldhash::HashMap;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::Rational;
use mpl_cert_format::program::Span;

/// The players count from 1.
const CHANCE: usize = 0;

struct Reader<'t> {
    tokens: Tokens<'t>,
    players: usize,
    payoffs: Payoffs<'t>,
    sets: Vec<InformationSet<'t>>,
    /// By player and number.
    set_positions: HashMap<(usize, i64), usize>,
    outcomes: HashMap<i64, (usize, Span)>,
}

pub fn read(file: File) -> Imported<Game> {
    let (mut tokens, title, players) = Tokens::prologue(file, "EFG", "2")?;
    let remark = tokens.optional_label()?;
    let (sets, set_positions, outcomes) = Default::default();
    let payoffs = Payoffs::new(file, players.len());
    let mut reader = Reader { tokens, players: players.len(), payoffs, sets, set_positions, outcomes };
    let nodes = reader.nodes()?;
    let warning = reader.tokens.pass_over_the_rest(next_node, "the end of the file, as every action has its node")?;
    let tree = stages::find(file, players, &nodes, reader.sets)?;
    Ok(Game { title, remark, tree, payoffs: reader.payoffs, warning })
}

/// Where a text has what looks like a node: its letter as a word, before a label or at the very start.
fn next_node(text: &str) -> Option<usize> {
    let is_node = |&at: &usize| {
        let (before, after) = (&text[..at], &text[at + 1..]);
        let is_first_word = at == 0 && after.chars().next().is_none_or(char::is_whitespace);
        is_first_word || !before.ends_with(char::is_alphabetic) && after.trim_start().starts_with('"')
    };
    text.match_indices(['p', 't', 'c']).map(|(at, _)| at).find(is_node)
}

/// The actions of a chance node, each with its probability.
fn lottery<'t>(tokens: &mut Tokens<'t>, node: Span) -> Imported<Menu<'t>> {
    let (file, mut menu, mut total) = (tokens.file, Menu::of(0, Vec::new()), Rational::ZERO);
    tokens.expect("{")?;
    while menu.actions.is_empty() || !tokens.eat("}")? {
        menu.actions.push(tokens.label("an action")?);
        if !starts_number(tokens.token) {
            return tokens.expected("the action's probability");
        }
        let probability = number::read(file, tokens.token, tokens.place)?;
        if probability < Rational::ZERO {
            return file.refuse(tokens.place, "this probability is negative");
        }
        menu.odds.push(number::written(&probability));
        total += probability;
        if total.denominator().bit_len() > 4 * file.limits.digits {
            return Err(file.past(tokens.place, Limit::Digits));
        }
        tokens.advance()?;
    }
    if !total.is_one() {
        let error =
            file.error(node, format!("the probabilities of this node sum to {:.40}, not 1", number::written(&total)));
        return Err(Box::new(error.help("numbers are read exactly, so write a third as 1/3")));
    }
    Ok(menu)
}

impl Reader<'_> {
    fn nodes(&mut self) -> Imported<Vec<Node>> {
        // `open` holds the path from the root, with the number of children that each node still lacks.
        let (file, mut nodes, mut open) = (self.tokens.file, Vec::<Node>::new(), Vec::<(usize, usize)>::new());
        loop {
            if let (Some(&(parent, _)), "") = (open.last(), self.tokens.token) {
                let error = file.error(self.tokens.here(), "the file ends before the tree does");
                return Err(Box::new(error.label(nodes[parent].place, "an action of this node leads to no node")));
            }
            let node = self.node(open.last().map_or(NOTHING, |&(parent, _)| nodes[parent].payoffs))?;
            if let Some((_, lacking)) = open.last_mut() {
                *lacking -= 1;
            }
            open.push((nodes.len(), node.set.map_or(0, |set| self.sets[set].menu.actions.len())));
            nodes.push(node);
            while let Some((done, _)) = open.pop_if(|(_, lacking)| *lacking == 0) {
                nodes[done].end = nodes.len();
            }
            if open.is_empty() {
                return Ok(nodes);
            }
        }
    }

    fn node(&mut self, payoffs_above: usize) -> Imported<Node> {
        let (kind, place) = (self.tokens.token, self.tokens.place);
        if !matches!(kind, "p" | "c" | "t") {
            return self.tokens.expected("a node, which starts with `p`, `c` or `t`");
        }
        self.tokens.advance()?;
        self.tokens.label("the node's name")?;
        let set = if kind == "t" { None } else { Some(self.information_set(place, kind == "c")?) };
        let own = self.outcome()?;
        Ok(Node { place, set, payoffs: self.payoffs.sum(payoffs_above, own, place)?, end: 0 })
    }

    fn player(&mut self) -> Imported<usize> {
        let (place, player) = (self.tokens.place, self.tokens.integer::<usize>("the number of a player")?);
        if !(1..=self.players).contains(&player) {
            let players = count(self.players as u64, "player");
            return self
                .tokens
                .file
                .refuse(place, format!("there is no player {player}: the game has {players}, from 1"));
        }
        Ok(player)
    }

    fn information_set(&mut self, place: Span, is_chance: bool) -> Imported<usize> {
        let player = if is_chance { CHANCE } else { self.player()? };
        let (tokens, file) = (&mut self.tokens, self.payoffs.file);
        let number = tokens.integer::<i64>("the number of an information set")?;
        tokens.optional_label()?;
        let menu = match tokens.token {
            "{" if is_chance => Some(lottery(tokens, place)?),
            "{" => Some(Menu::of(player - 1, tokens.labels("an action")?)),
            _ => None,
        };
        let position = *self.set_positions.entry((player, number)).or_insert(self.sets.len());
        let owner = if is_chance { "chance".into() } else { format!("player {player}") };
        let error = |cause| file.error(place, format!("information set {number} of {owner} {cause}"));
        match (self.sets.get_mut(position), menu) {
            (Some(set), Some(menu)) if menu != set.menu => {
                return Err(Box::new(error("has other actions than before").label(set.place, "it is first described")));
            }
            (Some(set), _) => set.members += 1,
            (None, Some(menu)) => self.sets.push(InformationSet { number, menu, members: 1, place }),
            (None, None) => return Err(Box::new(error("occurs for the first time, but lists no actions"))),
        }
        Ok(position)
    }

    fn outcome(&mut self) -> Imported<usize> {
        let (tokens, file) = (&mut self.tokens, self.payoffs.file);
        let (place, number) = (tokens.place, tokens.integer::<i64>("the number of an outcome")?);
        tokens.optional_label()?;
        let stated = if tokens.eat("{")? { Some(self.payoffs.read_outcome(tokens, place)?) } else { None };
        match (self.outcomes.get(&number), stated) {
            (_, None | Some(NOTHING)) if number == 0 => Ok(NOTHING),
            _ if number == 0 => file.refuse(place, "outcome 0 is no outcome, so it cannot have payoffs"),
            (Some(&(known, first)), Some(stated)) if stated != known => {
                let error = file.error(place, format!("outcome {number} has other payoffs than before"));
                Err(Box::new(error.label(first, "it is first described")))
            }
            (Some(&(known, _)), _) => Ok(known),
            (None, Some(stated)) => {
                self.outcomes.insert(number, (stated, place));
                Ok(stated)
            }
            (None, None) => {
                file.refuse(place, format!("outcome {number} occurs for the first time, but has no payoffs"))
            }
        }
    }
}
