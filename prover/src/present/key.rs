//! A key to the notation that a presentation uses.

use super::formulas::{DECREASES, ENDLESS, NO_OTHER, NONE, ONLY, OUTCOME, PROVIDED, STAGE};
use super::view::Presentation;

/// A sign with its meaning.
pub type Gloss = (&'static str, &'static str);

/// Each is listed if it is the caption of an entry.
const CAPTIONS: [Gloss; 8] = [
    (OUTCOME, "Each of these is an equilibrium outcome from here on. There may be others."),
    (NO_OTHER, "Every equilibrium outcome from here on is among these."),
    (PROVIDED, "The bound above says nothing unless this holds."),
    (NONE, "No outcome is an equilibrium outcome from here on."),
    (ENDLESS, "A play that never ends, which every agent likes least."),
    (STAGE, "What the upper bound is an induction on. Of several places, the first that differs decides."),
    (ONLY, "The equilibrium outcomes from here on are exactly these."),
    (DECREASES, "This falls in each round of equilibrium play, which therefore ends."),
];

/// Each is listed if its first text occurs.
const SIGNS: [(&str, Gloss); 10] = [
    (
        "slack",
        ("slack", "The most by which any equilibrium breaks this layer's bounds. A round shrinks it, so it is 0."),
    ),
    (
        "claimed(",
        ("claimed(u)", "The value of u in one outcome of the whole game, which is to be attained or ruled out."),
    ),
    ("start(", ("start(x)", "The value of x before the mechanism runs.")),
    (" div ", ("a div b", "a divided by b, rounded down.")),
    (" mod ", ("a mod b", "The remainder of a divided by b.")),
    ("floor(", ("floor(a)", "a, rounded down.")),
    ("#1", ("#1", "A long part of a formula, which is written out under its table.")),
    ("{ ", ("{ ... }", "In the derivation: states, each with equilibrium outcomes of the rest of the game.")),
    (" := ", ("P[x := e]", "What P says, with e in place of x.")),
    (", step ", ("(while, step 7)", "The rule of Pauly's calculus for that line, and its step in the certificate.")),
];

pub fn key(presentation: &Presentation) -> Vec<Gloss> {
    let layers = || presentation.claims.iter().flat_map(|claim| &claim.layers).flat_map(|layer| &layer.definitions);
    let definitions = || presentation.claims.iter().flat_map(|claim| &claim.definitions).chain(layers());
    let cases = || definitions().flat_map(|definition| &definition.cases);
    let entries = || cases().flat_map(|case| &case.entries);
    let outline = presentation.claims.iter().flat_map(|claim| &claim.outline);
    let texts: Vec<_> = (entries().flat_map(|entry| &entry.lines))
        .chain(cases().map(|case| &case.when))
        .chain(definitions().flat_map(|definition| &definition.abbreviations))
        .chain(outline.map(|line| line.rule.as_ref().unwrap_or(&line.text)))
        .collect();
    let names = [
        ('F', ("F1, F2, ...", "The formulas that the proof gives at one point of the mechanism, case by case.")),
        ('T', ("T1, T2, ...", "The table that the proof gives at one point of the mechanism, state by state.")),
    ];
    let names = names.into_iter().filter(|(letter, _)| definitions().any(|own| own.name.starts_with(*letter)));
    let is_heading =
        |caption: &str| definitions().flat_map(|own| own.table.first()).flatten().any(|own| own == caption);
    let captions =
        CAPTIONS.into_iter().filter(|(caption, _)| is_heading(caption) || entries().any(|own| own.caption == *caption));
    let signs = SIGNS.into_iter().filter(|(sign, _)| texts.iter().any(|text| text.contains(sign)));
    names.map(|(_, gloss)| gloss).chain(captions).chain(signs.map(|(_, gloss)| gloss)).collect()
}
