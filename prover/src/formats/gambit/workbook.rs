//! Finds the game in a `.gbt` file, which is XML around the text of an `.efg` or an `.nfg`.
//!
//! Labels may stand there with a bare `&` or `<`, so an XML parser would refuse such files.

use super::tokens::FILLER;
use crate::formats::file::{File, Imported, span};

/// The text of the game. Each of its parts keeps its place in the file, so that errors point there.
pub fn game_in(file: File) -> Imported<String> {
    let text = file.text;
    let Some((start, name)) = opening(text) else {
        let first = text.len() - text.trim_start().len();
        return file.refuse(span(first, first), "this XML has no <efgfile> or <nfgfile>, so it is no Gambit game");
    };
    let Some(length) = text[start..].find(&format!("</{name}")) else {
        return file.refuse(span(start - 1, start), format!("this <{name}> is never closed"));
    };
    let inside = &text[start..start + length];
    let blank = |byte| if byte == b'\n' { '\n' } else { ' ' };
    let mut game: String = text[..start].bytes().map(blank).collect();
    match inside.trim_end().strip_suffix("]]>").and_then(|rest| rest.split_once("<![CDATA[")) {
        Some((before, literal)) => game.extend(before.bytes().chain(*b"<![CDATA[").map(blank).chain(literal.chars())),
        None => decode(inside, &mut game),
    }
    Ok(game)
}

/// Where the content of the game's element starts, and its name. Comments are passed over.
fn opening(text: &str) -> Option<(usize, &'static str)> {
    let mut at = 0;
    loop {
        at += text[at..].find('<')? + 1;
        let rest = &text[at..];
        if rest.starts_with("!--") {
            at += rest.find("-->")?;
        } else if let Some(name) = ["efgfile", "nfgfile"].into_iter().find(|name| rest.starts_with(name)) {
            return Some((at + rest.find('>')? + 1, name));
        }
    }
}

/// Appends a text with each entity replaced by its character, filled up to the same length.
fn decode(text: &str, decoded: &mut String) {
    let mut parts = text.split('&');
    decoded.extend(parts.next());
    for part in parts {
        match part.split_once(';').and_then(|(name, rest)| Some((name, entity(name)?, rest))) {
            Some((name, character, rest)) => {
                decoded.push(character);
                decoded.extend(std::iter::repeat_n(FILLER, name.len() + 2 - character.len_utf8()));
                decoded.push_str(rest);
            }
            None => decoded.extend(["&", part]),
        }
    }
}

fn entity(name: &str) -> Option<char> {
    match name {
        "quot" => Some('"'),
        "apos" => Some('\''),
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        _ => {
            let digits = name.strip_prefix('#')?;
            let code = digits.strip_prefix('x').map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?)
        }
    }
}
