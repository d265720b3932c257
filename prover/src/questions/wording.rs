//! Claims as text, to be appended to a source.

use crate::source::without_comments;
use mpl_cert_format::program::{Claim, ClaimKind, Program};

#[derive(Clone)]
pub struct Wording {
    /// The name that it gets if that is free.
    pub stem: String,
    pub remark: Option<String>,
    pub given: Vec<String>,
    pub kind: ClaimKind,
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
        Wording { stem: stem.into(), remark: None, given: Vec::new(), kind, formula: formula.into() }
    }

    /// A claim in its author's words. It must come from a program that has not been simplified.
    pub fn of(source: &str, claim: &Claim) -> Wording {
        let head = without_comments(&source[claim.span.range().start..claim.formula.span.range().start]);
        let head = head.split_once(':').map_or("", |(_, rest)| rest.trim());
        let given = head.strip_suffix(keyword(claim.kind)).and_then(|head| head.strip_prefix("given"));
        let formula = without_comments(&source[claim.formula.span.range()]);
        Wording::new(&claim.name, claim.kind, formula).given(given.map_or("true", str::trim))
    }

    pub fn given(mut self, condition: &str) -> Wording {
        self.given.extend((condition != "true").then(|| condition.to_owned()));
        self
    }

    pub fn written(&self, name: &str) -> String {
        let remark = self.remark.as_ref().map_or(String::new(), |remark| format!("// {remark}\n"));
        let given = if self.given.is_empty() { String::new() } else { format!("given {} ", conjunction(&self.given)) };
        format!("{remark}claim {name}: {given}{} {};\n", keyword(self.kind), self.formula)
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
