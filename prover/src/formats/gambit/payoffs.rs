//! The payoff vectors of a Gambit game, each stored once.

use super::tokens::Tokens;
use crate::formats::file::{File, Imported};
use crate::formats::number;
use crate::messages::words::count;
use hashbrown::HashTable;
use mpl_cert_format::limits::Limit;
use mpl_cert_format::number::{Numbers, Operator, Word};
use mpl_cert_format::program::Span;
use std::hash::BuildHasher;

/// The vector of zeros, which is what outcome 0 pays.
pub const NOTHING: usize = 0;

pub struct Payoffs<'t> {
    pub file: File<'t>,
    players: usize,
    numbers: Numbers,
    /// The vectors one after another, and then the one that is being built.
    words: Vec<Word>,
    index: HashTable<usize>,
    hasher: foldhash::fast::RandomState,
}

impl<'t> Payoffs<'t> {
    pub fn new(file: File<'t>, players: usize) -> Self {
        let (mut numbers, hasher, words) = (Numbers::default(), Default::default(), vec![Word::ZERO; players]);
        numbers.limits = *file.limits;
        let mut payoffs = Payoffs { file, players, numbers, words, index: HashTable::new(), hasher };
        payoffs.intern_last();
        payoffs
    }

    pub fn len(&self) -> usize {
        self.index.len()
    }

    /// Reads one payoff of the vector that is being built.
    pub fn read_one(&mut self, tokens: &mut Tokens) -> Imported<()> {
        let value = number::read(self.file, tokens.token, tokens.place)?;
        let word = self.numbers.intern(value);
        self.push(word, tokens.place)?;
        tokens.advance()
    }

    /// Reads the payoffs of the outcome that opens at `place`, and the brace that closes it.
    pub fn read_outcome(&mut self, tokens: &mut Tokens, place: Span) -> Imported<usize> {
        let first = self.words.len();
        while !tokens.eat("}")? {
            if matches!(tokens.token, "" | "{" | "p" | "t" | "c") || tokens.token.starts_with('"') {
                return tokens.expected("a payoff or `}`");
            }
            self.read_one(tokens)?;
        }
        match self.words.len() - first {
            found if found == self.players => Ok(self.intern_last()),
            found => {
                let amount = if found < self.players { "few" } else { "many" };
                let players = count(self.players as u64, "player");
                self.file.refuse(place, format!("too {amount} payoffs: this outcome has {found}, for {players}"))
            }
        }
    }

    pub fn sum(&mut self, left: usize, right: usize, place: Span) -> Imported<usize> {
        if left == NOTHING || right == NOTHING {
            return Ok(left.max(right));
        }
        for player in 0..self.players {
            let [left, right] = [left, right].map(|vector| self.words[vector * self.players + player]);
            let word = self.numbers.apply(Operator::Add, left, right);
            self.push(word, place)?;
        }
        Ok(self.intern_last())
    }

    fn push(&mut self, word: Result<Word, Limit>, place: Span) -> Imported<()> {
        let word = if self.words.len() < self.file.limits.cells { word } else { Err(Limit::Cells) };
        self.words.push(word.map_err(|limit| self.file.past(place, limit))?);
        Ok(())
    }

    /// The number of the vector that has just been built.
    pub fn intern_last(&mut self) -> usize {
        let (last, hasher) = (self.len(), &self.hasher);
        let vector = |number: usize| &self.words[number * self.players..][..self.players];
        let same = |&other: &usize| vector(other) == vector(last);
        let entry = self.index.entry(hasher.hash_one(vector(last)), same, |&other| hasher.hash_one(vector(other)));
        let number = *entry.or_insert(last).get();
        self.words.truncate(self.len() * self.players);
        number
    }

    pub fn written(&self, vector: usize) -> String {
        let written = |word: &Word| {
            word.small().map_or_else(|| number::written(&self.numbers.value(*word)), |small| small.to_string())
        };
        let numbers: Vec<_> = self.words[vector * self.players..][..self.players].iter().map(written).collect();
        format!("[{}]", numbers.join(", "))
    }
}
