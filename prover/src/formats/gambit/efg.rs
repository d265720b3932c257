//! Reads the nodes of an extensive game, which the file lists in prefix order.

use super::game::Game;
use super::nodes::{InformationSet, Node};
use super::payoffs::{NOTHING, Payoffs};
use super::stages;
use super::tokens::Tokens;
use crate::formats::file::{File, Imported};
use crate::formats::tree::Menu;
use crate::messages::words::count;
use foldhash::HashMap;
use mpl_cert_format::program::Span;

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
        if kind == "c" {
            let error = self.tokens.file.error(place, "this is a chance node, and MPL has no chance moves");
            return Err(Box::new(error.note("agents compare outcomes, not lotteries, so nothing can stand in for it")));
        }
        if !self.tokens.eat("p")? && !self.tokens.eat("t")? {
            return self.tokens.expected("a node, which starts with `p` or `t`");
        }
        self.tokens.label("the node's name")?;
        let set = if kind == "p" { Some(self.information_set(place)?) } else { None };
        let own = self.outcome()?;
        Ok(Node { place, set, payoffs: self.payoffs.sum(payoffs_above, own, place)?, end: 0 })
    }

    fn information_set(&mut self, place: Span) -> Imported<usize> {
        let (tokens, file) = (&mut self.tokens, self.payoffs.file);
        let (player_place, player) = (tokens.place, tokens.integer::<usize>("the number of a player")?);
        if !(1..=self.players).contains(&player) {
            let players = count(self.players as u64, "player");
            return file.refuse(player_place, format!("there is no player {player}: the game has {players}, from 1"));
        }
        let number = tokens.integer::<i64>("the number of an information set")?;
        tokens.optional_label()?;
        let actions = if tokens.token == "{" { Some(tokens.labels("an action")?) } else { None };
        let position = *self.set_positions.entry((player, number)).or_insert(self.sets.len());
        let error = |cause| file.error(place, format!("information set {number} of player {player} {cause}"));
        match (self.sets.get_mut(position), actions) {
            (Some(set), Some(actions)) if actions != set.menu.actions => {
                return Err(Box::new(error("has other actions than before").label(set.place, "it is first described")));
            }
            (Some(set), _) => set.members += 1,
            (None, Some(actions)) => {
                self.sets.push(InformationSet { number, menu: Menu { player: player - 1, actions }, members: 1, place })
            }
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
