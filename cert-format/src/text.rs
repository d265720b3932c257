//! Text in and out: reading files as people save them, and showing text so that it cannot fool a terminal.

use crate::limits::{Limit, Limits};
use std::io::{Error, ErrorKind, Read};
use std::path::Path;

/// Reads a file, or standard input for `-`. A file past the limit gives [`ErrorKind::FileTooLarge`].
pub fn read_file(path: &Path, limits: &Limits) -> std::io::Result<Vec<u8>> {
    let limit = if limits.bytes <= limits.memory { Limit::Bytes } else { Limit::Memory };
    let too_large = || Error::new(ErrorKind::FileTooLarge, limit.describe(limits));
    let (most, mut bytes) = (limits.bytes.min(limits.memory) as u64, Vec::new());
    if path == Path::new("-") {
        std::io::stdin().take(most.saturating_add(1)).read_to_end(&mut bytes)?;
    } else if std::fs::metadata(path)?.len() <= most {
        std::fs::File::open(path)?.take(most.saturating_add(1)).read_to_end(&mut bytes)?;
    } else {
        return Err(too_large());
    }
    if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
}

/// Decodes UTF-8, UTF-16 or else Windows-1252, without a byte-order mark and with `\n` for every line end.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
            return Err("this is UTF-32 or not text; save it as UTF-8");
        }
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match std::str::from_utf8(rest) {
            Ok(text) => text.to_owned(),
            Err(_) => rest.iter().map(|&byte| windows_1252(byte)).collect(),
        },
    };
    Ok(with_plain_line_ends(text.trim_start_matches('\u{FEFF}')))
}

pub fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, rest) = bytes.as_chunks();
    let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
    text.ok().filter(|_| rest.is_empty()).ok_or("this is broken UTF-16 or not text; save it as UTF-8")
}

fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}

/// One line of text in which every character that is invisible, moves the cursor or reorders its neighbours is
/// spelt out.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let right_to_left =
            matches!(character as u32, 0x590..=0x8FF | 0xFB1D..=0xFEFF | 0x10800..=0x10FFF | 0x1E800..=0x1EFFF);
        match character {
            ' '..='~' | '\t' => shown.push(character),
            _ if right_to_left || character.escape_debug().len() > 1 => shown.extend(character.escape_unicode()),
            _ => shown.push(character),
        }
    }
    shown
}

/// One line of a stranger's source, in which nothing can pass for part of a comment's mark, or hide one. Outside ASCII,
/// only plain letters and a few signs stand as they are.
pub fn unmistakable(text: &str) -> String {
    const SIGNS: &str = "≥≤≠∧∨¬→−±∞∈∀∃°§€£¥‘’“”–—…";
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' | 'À'..='ž' | 'Α'..='Ρ' | 'Σ'..='Ω' | 'α'..='ω' | 'А'..='я' => shown.push(character),
            '\t' => shown.push_str("    "),
            _ if SIGNS.contains(character) => shown.push(character),
            _ => shown.extend(character.escape_unicode()),
        }
    }
    shown
}

/// Where each line of a text ends: at a line feed, or at a carriage return that none follows.
pub fn line_ends(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices(['\n', '\r']).map(|(offset, _)| offset).filter(|&offset| !text[offset..].starts_with("\r\n"))
}

/// The line, from 1, on which a byte of a text stands.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + line_ends(text).take_while(|&end| end < offset).count()
}

/// Splits the argument of `--set`. Its numbers may be written as other programs print them, such as `1e-05` and `.5`.
pub fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    const BETWEEN_NUMBERS: [char; 8] = ['[', ']', '(', ')', ',', '/', '*', ' '];
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, such as MAX=20")?;
    let written_out = |piece: &str| {
        let word = piece.trim_end_matches(BETWEEN_NUMBERS);
        as_literal(word).map_or_else(|| piece.to_owned(), |literal| literal + &piece[word.len()..])
    };
    Ok((name.trim().to_owned(), value.trim().split_inclusive(BETWEEN_NUMBERS).map(written_out).collect()))
}

/// A decimal number with a digit on both sides of any point, and its exponent worked into the digits.
fn as_literal(word: &str) -> Option<String> {
    let (sign, size) = word.strip_prefix('-').map_or(("", word), |size| ("-", size));
    let (mantissa, exponent) = size.split_once(['e', 'E']).unwrap_or((size, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (digits, exponent) = ([whole, fraction].concat(), exponent.parse::<i16>().ok()?);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let places = fraction.len() as isize - isize::from(exponent);
    if places <= 0 {
        return Some(format!("{sign}{digits}{}", "0".repeat(places.unsigned_abs())));
    }
    let padded = "0".repeat((places.unsigned_abs() + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = padded.split_at(padded.len() - places.unsigned_abs());
    Some(format!("{sign}{whole}.{fraction}"))
}
