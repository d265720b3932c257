//! Translates the game files of Gambit and CheckMate into MPL. Each reader builds a [`tree::Tree`], which is written
//! as nested choices or as tables.

pub mod checkmate;
pub mod file;
pub mod gambit;
pub mod names;
pub mod nested;
pub mod number;
pub mod tables;
pub mod tree;

use crate::messages::diagnostic::Diagnostic;
use file::span;
use file::{File, Imported};
use mpl_cert_format::Limits;

/// The MPL source of a game, whose format is told by its first characters.
pub fn import(text: &str, limits: &Limits) -> Imported<String> {
    if text.len() > u32::MAX as usize {
        return Err(Box::new(Diagnostic::error("a game file may hold at most 4 GiB")));
    }
    let (file, start) = (File { text, limits }, text.trim_start());
    if start.starts_with("EFG") {
        gambit::import_efg(file)
    } else if start.starts_with("NFG") {
        gambit::import_nfg(file)
    } else if start.starts_with('{') {
        checkmate::import(file)
    } else if start.is_empty() {
        Err(Box::new(Diagnostic::error("the file is empty")))
    } else {
        let help = if start.starts_with('<') {
            "if this is Gambit's .gbt, export it from Gambit as .efg or .nfg"
        } else {
            "Gambit's files start with `EFG` or `NFG`, and CheckMate's with `{`"
        };
        let first = text.len() - start.len();
        Err(Box::new(file.error(span(first, first), "this is neither a Gambit nor a CheckMate game").help(help)))
    }
}
