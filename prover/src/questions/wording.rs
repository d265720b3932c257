//! Claims as text, to be appended to a source.

use mpl_cert_format::program::{ClaimKind, ClaimWording, Program};
use mpl_cert_format::strategies::Property;

#[derive(Clone)]
pub struct Wording {
    /// The name that it gets if that is free.
    pub stem: String,
    pub remark: Option<String>,
    pub given: Vec<String>,
    /// `None` for a claim about a strategy, whose `formula` is then all that it says.
    pub kind: Option<ClaimKind>,
    pub formula: String,
}

fn keyword(kind: ClaimKind) -> &'static str {
    match kind {
        ClaimKind::Attains => "attains",
        ClaimKind::Some => "some",
        ClaimKind::Every => "every",
        ClaimKind::No => "no",
    }
}

impl Wording {
    pub fn new(stem: impl Into<String>, kind: ClaimKind, formula: impl Into<String>) -> Wording {
        Wording { stem: stem.into(), remark: None, given: Vec::new(), kind: Some(kind), formula: formula.into() }
    }

    pub fn about_strategy(stem: impl Into<String>, assertion: String) -> Wording {
        Wording { kind: None, ..Wording::new(stem, ClaimKind::Some, assertion) }
    }

    /// A claim in its author's words.
    pub fn of(program: &Program, number: usize) -> Wording {
        let (claim, ClaimWording { given, agents, formula }) =
            (&program.claims[number], &program.wording.claims[number]);
        let given = given.as_deref().unwrap_or("true");
        let Some(about) = &claim.about else { return Wording::new(&claim.name, claim.kind, formula).given(given) };
        let agents =
            agents.as_ref().map(|agents| format!(" {} {agents}", if about.excepted { "except" } else { "by" }));
        let subject = format!("{}{}", program.strategies[about.strategy].name, agents.unwrap_or_default());
        let assertion = match about.property {
            Property::Equilibrium => format!("equilibrium {subject}"),
            Property::Dominant => format!("dominant {subject}"),
            Property::ObviouslyDominant => format!("obviously dominant {subject}"),
            Property::Yields => format!("playing {subject} yields {formula}"),
        };
        Wording::about_strategy(&claim.name, assertion).given(given)
    }

    pub fn given(mut self, condition: &str) -> Wording {
        self.given.extend((condition != "true").then(|| condition.to_owned()));
        self
    }

    pub fn written(&self, name: &str) -> String {
        let remark = self.remark.as_ref().map_or(String::new(), |remark| format!("// {remark}\n"));
        let given = if self.given.is_empty() { String::new() } else { format!("given {} ", conjunction(&self.given)) };
        let keyword = self.kind.map_or(String::new(), |kind| format!("{} ", keyword(kind)));
        format!("{remark}claim {name}: {given}{keyword}{};\n", self.formula)
    }
}

pub fn conjunction(formulas: &[String]) -> String {
    let is_loose = |formula: &str| {
        let has_if = formula.split(|next: char| !next.is_alphanumeric() && next != '_').any(|word| word == "if");
        has_if || ["||", "∨", "->", "→"].iter().any(|symbol| formula.contains(symbol))
    };
    let part = |formula: &String| if is_loose(formula) { format!("({formula})") } else { formula.clone() };
    match formulas {
        [] => "true".into(),
        [only] => only.clone(),
        _ => formulas.iter().map(part).collect::<Vec<_>>().join(" && "),
    }
}

/// Hands out names that no claim has yet.
#[derive(Clone)]
pub struct Names(foldhash::HashSet<String>);

impl Names {
    pub fn beside(program: &Program) -> Names {
        Names(program.claims.iter().map(|claim| claim.name.clone()).collect())
    }

    pub fn fresh(&mut self, stem: &str) -> String {
        let mut name = stem.to_owned();
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}
