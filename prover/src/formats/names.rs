//! Turns labels, which may hold anything, into distinct MPL names and into harmless comments.

use super::tree::Label;
use foldhash::{HashMap, HashSet};
use mpl_cert_format::text::printable;

const KEYWORDS: &str = "abs agents all any assume attains bool by choose claim const decreases def div else endless \
    enum every exists false for forall ghost given if in int invariant lex max mechanism min mod nat outcome param \
    perm post prefer real skip some sum then true var where while worst";
/// The names that the writers declare themselves.
const OWN_NAMES: &str = "payoff infinitesimal ending leaf result move node Action agent mover PAYOFFS FIRST_EDGE NEXT \
    MOVER ACTIONS MOVERS FIRST_MENU STRIDE";
/// Of a longer label, only the start is kept.
const LONGEST: usize = 60;

pub struct Names {
    taken: HashSet<String>,
    /// For each name that was wanted twice, the last suffix tried.
    suffixes: HashMap<String, usize>,
    /// A comment for each name that is not its label.
    legend: String,
}

impl Names {
    pub fn new() -> Self {
        let taken = KEYWORDS.split_whitespace().chain(OWN_NAMES.split_whitespace()).map(String::from).collect();
        Names { taken, suffixes: HashMap::default(), legend: String::new() }
    }

    /// A name for each label. `noun` goes before a label that is no name by itself, such as "2".
    pub fn give(&mut self, labels: &[impl AsRef<str>], noun: &str) -> Vec<String> {
        // Labels that are names already go first, so that no altered label takes their place.
        let is_kept = |label: &str| is_name(label) && self.taken.insert(label.into());
        let kept: Vec<_> = labels.iter().map(AsRef::as_ref).map(is_kept).collect();
        let name = |(position, label): (usize, &str)| {
            if kept[position] {
                return label.to_owned();
            }
            let name = self.fresh(match words(label) {
                stem if stem.is_empty() => format!("{noun}_{}", position + 1),
                stem if is_name(&stem) => stem,
                stem => format!("{noun}_{stem}"),
            });
            if !label.is_empty() && !name.ends_with(&label.replace(' ', "_")) {
                self.legend += &format!("// {name} is {}.\n", quoted(label));
            }
            name
        };
        labels.iter().map(AsRef::as_ref).enumerate().map(name).collect()
    }

    /// The name itself if it is free, and otherwise with a number after it.
    pub fn fresh(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        while !self.taken.insert(candidate.clone()) {
            let suffix = self.suffixes.entry(name.clone()).or_insert(1);
            *suffix += 1;
            candidate = format!("{name}_{suffix}");
        }
        candidate
    }

    /// The comments on the names last given.
    pub fn legend(&mut self) -> String {
        std::mem::take(&mut self.legend)
    }

    /// A declaration of the names last given, under the labels that they stand for.
    pub fn declare(&mut self, before: &str, names: &[String], after: &str) -> String {
        format!("{}{before}{}{after}\n", self.legend(), listed(names))
    }

    /// The players' names, and their declaration.
    pub fn agents(&mut self, players: &[Label]) -> (Vec<String>, String) {
        let agents = self.give(players, "Player");
        let declaration = self.declare("agents { ", &agents, " };");
        (agents, declaration)
    }
}

fn is_name(label: &str) -> bool {
    label.len() <= 4 * LONGEST
        && label.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The letters and digits of a label, with `_` for whatever stands between them.
fn words(label: &str) -> String {
    const ACCENTED: &str = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿ";
    const PLAIN: &[u8] = b"AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyy";
    let (label, mut spelt) = (label.trim(), String::new());
    for (offset, character) in label.char_indices().take(LONGEST) {
        match character {
            _ if character.is_ascii_alphanumeric() => spelt.push(character),
            '+' => spelt += " plus ",
            '-' if offset == 0 || offset + 1 == label.len() => spelt += " minus ",
            _ => spelt.push(ACCENTED.chars().position(|other| other == character).map_or(' ', |at| PLAIN[at].into())),
        }
    }
    spelt.split_whitespace().collect::<Vec<_>>().join("_")
}

/// The name of a mechanism, which is also that of its folder in an archive.
pub fn mechanism_name(title: &str) -> String {
    match words(title).to_lowercase() {
        name if is_name(&name) => name,
        name if name.is_empty() => "game".into(),
        name => format!("game_{name}"),
    }
}

/// A label for a message or a `//` comment, on one line.
pub fn quoted(label: &str) -> String {
    let start = format!("{label:.LONGEST$}");
    format!("\"{}{}\"", printable(&start), if start.len() < label.len() { "..." } else { "" })
}

/// A text as `//` comments.
pub fn comment(text: &str) -> String {
    text.trim().lines().map(|line| format!("// {}", printable(line)).trim_end().to_owned() + "\n").collect()
}

/// Items with commas between them, on indented lines if they do not fit on one.
pub fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const WIDTH: usize = 100;
    let (mut text, mut line_start) = (String::new(), 0);
    for item in items {
        if !text.is_empty() {
            let is_full = text.len() - line_start + item.as_ref().len() > WIDTH;
            line_start = if is_full { text.len() } else { line_start };
            text += if is_full { ",\n  " } else { ", " };
        }
        text += item.as_ref();
    }
    text
}
