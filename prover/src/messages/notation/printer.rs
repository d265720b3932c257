//! What the printing of numbers and of conditions shares: names, brackets, and abbreviations for long repeated parts.

use crate::smt::terms::{Id, Node, Terms};
use crate::smt::walk::{cone, parts};
use mpl_cert_format::formulas::Leaf;
use mpl_cert_format::program::{Domain, Role, Type};
use std::collections::btree_map::{BTreeMap, Entry};

/// A text longer than this that is used twice gets a name, where names are allowed.
const LONGEST_REPEATED: usize = 112;
/// There, so does any text longer than this.
const LONGEST_WHOLE: usize = 1600;

/// How tightly a text binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Binding {
    If,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

#[derive(Clone)]
pub struct Text {
    pub text: String,
    pub binding: Binding,
}

impl Text {
    pub fn new(binding: Binding, text: impl Into<String>) -> Text {
        Text { text: text.into(), binding }
    }

    /// The text, in brackets if it binds less tightly than its place demands.
    pub fn within(&self, least: Binding) -> String {
        if self.binding < least { format!("({})", self.text) } else { self.text.clone() }
    }
}

#[derive(Clone)]
pub struct Name<'p> {
    pub text: String,
    pub ty: &'p Type,
    /// A comparison is solved for the variable with the highest interest.
    pub interest: u8,
}

pub struct Printer<'t, 'p> {
    pub terms: &'t mut Terms<'p>,
    pub names: BTreeMap<Id, Name<'p>>,
    /// The texts so far of each node, and of its negation if it is a formula.
    pub(super) shown: BTreeMap<(Id, bool), Text>,
    /// The nodes that get a name if they are long, where names are allowed.
    repeated: Option<Vec<Id>>,
    /// Each name, such as `#1`, with its text. No name of a source has that form.
    pub abbreviations: Vec<(String, String)>,
    /// Whether all texts so far are expressions of the language.
    pub is_source: bool,
}

impl<'t, 'p> Printer<'t, 'p> {
    /// A `var` at the start is `start(x)`, and the outcome in question is `claimed(u)`.
    pub fn new(terms: &'t mut Terms<'p>) -> Self {
        let (program, mut names) = (terms.evaluator.program, BTreeMap::new());
        for (leaf, &id) in terms.evaluator.leaves.iter().filter(|(_, id)| matches!(terms.node(**id), Node::Unknown(_)))
        {
            let (Leaf::Cell(cell) | Leaf::Start(cell) | Leaf::Move(_, cell) | Leaf::Reply(_, cell)) = *leaf else {
                static REAL: Type = Type { lengths: Vec::new(), domain: Domain::REAL, enumeration: None };
                names.insert(id, Name { text: format!("{leaf:?}").to_lowercase(), ty: &REAL, interest: 1 });
                continue;
            };
            let (name, cell) = (program.cell_name(&program.cells[cell]), program.cells[cell]);
            let (text, interest) = match (leaf, cell.role) {
                (Leaf::Cell(_), Role::Outcome) => (name, 4),
                (Leaf::Cell(_), Role::Var) => (name, 2),
                (Leaf::Cell(_), _) => (name, 0),
                (Leaf::Start(_), Role::Outcome) => (format!("claimed({name})"), 1),
                (Leaf::Start(_), _) => (format!("start({name})"), 1),
                (Leaf::Move(place, _), _) => (format!("move({})", place.saturating_add(1)), 3),
                (Leaf::Slack | Leaf::Size, _) => continue,
                (Leaf::Reply(probe, _), _) => (format!("reply({}, {name})", probe.saturating_add(1)), 3),
            };
            names.insert(id, Name { text, ty: &program.variables[cell.variable].ty, interest });
        }
        Printer { terms, names, shown: BTreeMap::new(), repeated: None, abbreviations: Vec::new(), is_source: true }
    }

    /// Names start values as a claim does.
    pub fn for_a_claim(mut self) -> Self {
        for name in self.names.values_mut() {
            if let Some(plain) = name.text.strip_prefix("start(").and_then(|rest| rest.strip_suffix(')')) {
                name.text = plain.to_owned();
            }
        }
        self
    }

    /// Lets long parts that these nodes use more than once be abbreviated, which keeps the texts as short as the terms.
    pub fn abbreviate_within(&mut self, roots: impl IntoIterator<Item = Id>) {
        let mut uses = BTreeMap::<Id, usize>::new();
        for id in cone(self.terms, roots, |_| true) {
            parts(self.terms.node(id)).into_iter().for_each(|part| *uses.entry(part).or_default() += 1);
        }
        self.repeated = Some(uses.into_iter().filter(|&(_, uses)| uses > 1).map(|(id, _)| id).collect());
    }

    /// Writes a node's parts first, so that a deep term takes no deep recursion.
    pub(super) fn prepare(&mut self, root: Id, write: fn(&mut Self, Id, bool) -> Text) {
        for id in cone(self.terms, [root], |id| !self.shown.contains_key(&(id, false))) {
            let is_formula = matches!(self.terms.node(id), Node::Atom(_) | Node::All(_));
            let mut text = write(self, id, false);
            let mut negation = is_formula.then(|| write(self, id, true));
            let longest =
                |repeated: &Vec<Id>| if repeated.binary_search(&id).is_ok() { LONGEST_REPEATED } else { LONGEST_WHOLE };
            if self.repeated.as_ref().is_some_and(|repeated| text.text.len() > longest(repeated)) {
                let name = format!("#{}", self.abbreviations.len() + 1);
                negation = negation.map(|_| Text::new(Binding::Comparison, format!("!{name}")));
                self.abbreviations
                    .push((name.clone(), std::mem::replace(&mut text, Text::new(Binding::Atom, name)).text));
            }
            self.shown.insert((id, false), text);
            self.shown.extend(negation.map(|negation| ((id, true), negation)));
        }
    }

    /// The definitions of the abbreviations that some texts use, directly or through others.
    pub fn abbreviations_in<'a>(&'a self, texts: impl IntoIterator<Item = &'a String>) -> Vec<String> {
        let (mut pending, mut used): (Vec<_>, _) = (texts.into_iter().collect(), BTreeMap::new());
        while let Some(text) = pending.pop() {
            let number = |rest: &str| rest.split(|next: char| !next.is_ascii_digit()).next()?.parse::<usize>().ok();
            for at in text.split('#').skip(1).filter_map(number) {
                let Some((name, definition)) = self.abbreviations.get(at.wrapping_sub(1)) else { continue };
                if let Entry::Vacant(place) = used.entry(at) {
                    place.insert(format!("{name} = {definition}"));
                    pending.push(definition);
                }
            }
        }
        used.into_values().rev().collect()
    }
}
