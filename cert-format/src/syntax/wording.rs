//! Quotes the parts of a source that state its theorems. What a source means does not depend on this.

use super::pieces;
use super::tree::{Class, DeclarationForm, File, Name, Variables};
use crate::program::{ClaimWording, Span, Wording};
use crate::strategies::Property;
use foldhash::HashSet;

pub fn of(file: &File, source: &str, settings: &[(String, String)]) -> Wording {
    let quote = |span: Span| on_one_line(&source[span.range()]);
    let set_names: HashSet<_> = settings.iter().map(|(name, _)| name.as_str()).collect();
    let is_free = |name: &Name| !set_names.contains(name.text);
    let (mut wording, mut defs) = (Wording::default(), Vec::new());
    for declaration in &file.declarations {
        let from = |start: u32| quote(Span { start, end: declaration.span.end });
        match &declaration.form {
            DeclarationForm::Const(name, _) if is_free(name) => wording.constants.push(from(name.span.start)),
            DeclarationForm::Variables(Variables { class: Class::Param | Class::Ghost, names, .. }) => {
                let free: Vec<_> = names.iter().filter(|name| is_free(name)).map(|name| name.text).collect();
                let ty = names.last().filter(|_| !free.is_empty()).map(|last| from(last.span.end));
                wording.parameters.extend(ty.map(|ty| free.join(", ") + &ty));
            }
            DeclarationForm::Assume(formula) => wording.assumptions.push(quote(formula.span)),
            DeclarationForm::Def(def) => defs.push((def.name.text, from(def.name.span.start))),
            DeclarationForm::Strategy(name, _) => wording.strategies.push(from(name.span.start)),
            DeclarationForm::Claim(claim) => {
                let agents = claim.about.as_ref().and_then(|about| about.agents.first().zip(about.agents.last()));
                let has_formula = claim.about.as_ref().is_none_or(|about| about.property == Property::Yields);
                wording.claims.push(ClaimWording {
                    given: claim.given.as_ref().map(|given| quote(given.span)),
                    agents: agents.map(|(first, last)| quote(first.span.through(last.span))),
                    formula: if has_formula { quote(claim.formula.span) } else { String::new() },
                });
            }
            _ => {}
        }
    }
    wording.defs = used_defs(&wording, &defs);
    wording
}

/// Without its comments, and with single spaces.
pub fn on_one_line(text: &str) -> String {
    let code = pieces(text).filter(|piece| !piece.is_comment);
    code.flat_map(|piece| piece.text.split_whitespace()).collect::<Vec<_>>().join(" ")
}

/// The texts of the defs that the assumptions, strategies and claims name, directly or through other defs.
fn used_defs(wording: &Wording, defs: &[(&str, String)]) -> Vec<String> {
    let of_claims =
        wording.claims.iter().flat_map(|claim| claim.given.iter().chain(&claim.agents).chain([&claim.formula]));
    let mut named: HashSet<_> =
        of_claims.chain(&wording.assumptions).chain(&wording.strategies).flat_map(|text| words(text)).collect();
    let mut used = Vec::new();
    for (name, text) in defs.iter().rev() {
        if named.contains(name) {
            named.extend(words(text));
            used.push(text.clone());
        }
    }
    used.reverse();
    used
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character: char| !character.is_ascii_alphanumeric() && character != '_')
}
