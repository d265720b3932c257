//! Translates the game files of Gambit and CheckMate into MPL. Each reader builds a [`tree::Tree`], which is written
//! as nested choices or as tables.

pub mod checkmate;
pub mod file;
pub mod gambit;
pub mod names;
pub mod nested;
pub mod number;
pub mod subgames;
pub mod tables;
pub mod tree;

use crate::messages::diagnostic::Diagnostic;
use checkmate::property::Property;
use file::{File, Imported, Translation, span};
use mpl_cert_format::Limits;

/// The MPL source of a game, whose format is told by its first characters. `stem` is its file's name, if it has one.
pub fn import(text: &str, stem: Option<&str>, property: Option<Property>, limits: &Limits) -> Imported<Translation> {
    if text.len() > u32::MAX as usize {
        return Err(Box::new(Diagnostic::error("a game file may hold at most 4 GiB")));
    }
    let (file, start) = (File { text, limits }, text.trim_start());
    let first = span(text.len() - start.len(), text.len() - start.len());
    if start.starts_with('{') {
        let source = checkmate::import(file, stem.unwrap_or("protocol"), property.unwrap_or(Property::Practicality))?;
        Ok(Translation { source, warning: None })
    } else if start.is_empty() {
        Err(Box::new(Diagnostic::error("the file is empty")))
    } else if start.starts_with("#AGG") || start.starts_with("#BAGG") {
        let error = file.error(first, "an action graph game cannot be imported");
        Err(Box::new(error.help("if it has no types, have Gambit write it as .nfg")))
    } else if !["EFG", "NFG", "<"].iter().any(|mark| start.starts_with(mark)) {
        let error = file.error(first, "this is neither a Gambit nor a CheckMate game");
        Err(Box::new(error.help("Gambit's files start with `EFG`, `NFG` or `<`, and CheckMate's with `{`")))
    } else if property.is_some() {
        let error = Diagnostic::error("--property is about the honest histories of a CheckMate model");
        Err(Box::new(error.help("a Gambit game has none; leave the flag out")))
    } else {
        gambit::import(file, stem)
    }
}
