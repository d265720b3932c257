//! The packed bytes in which a certificate holds its tables. Each value has exactly one encoding.

use crate::limits::Limit;
use crate::number::{Numbers, Rational, Word};
use crate::program::Domain;

/// A column with more values than this is written as a number of its own, not as bits.
const MOST_NARROW_VALUES: i64 = 1 << 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    Malformed,
    Limit(Limit),
}

/// Writes a count in groups of seven bits, lowest first; the high bit of a byte says that more follow.
#[inline]
pub fn write_count(bytes: &mut Vec<u8>, mut count: u64) {
    while count >= 0x80 {
        bytes.push(count as u8 | 0x80);
        count >>= 7;
    }
    bytes.push(count as u8);
}

#[inline(always)]
pub fn read_count(bytes: &mut &[u8]) -> Result<u64, Unreadable> {
    let (mut count, mut shift) = (0, 0);
    loop {
        let byte = u64::from(*bytes.split_off_first().ok_or(Unreadable::Malformed)?);
        if shift > 0 && byte == 0 || shift == 63 && byte > 1 {
            return Err(Unreadable::Malformed);
        }
        count |= (byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(count);
        }
        shift += 7;
    }
}

#[derive(Clone, Debug)]
struct Narrow {
    at: usize,
    /// One less than the lowest value: code 0 is "unset".
    base: i64,
    values: u64,
    bits: u32,
}

/// How some cells of an array of words are packed: first the cells of small ranges as bits, then the others.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    narrow: Vec<Narrow>,
    wide: Vec<(usize, Domain)>,
}

impl Layout {
    /// Each column gives the index of its word, and its domain.
    pub fn new(columns: impl IntoIterator<Item = (usize, Domain)>) -> Layout {
        let mut layout = Layout::default();
        for (at, domain) in columns {
            match domain.low.and_then(Word::small).zip(domain.high.and_then(Word::small)) {
                Some((low, high)) if high - low < MOST_NARROW_VALUES => {
                    let values = (high - low + 1) as u64;
                    layout.narrow.push(Narrow { at, base: low - 1, values, bits: values.ilog2() + 1 });
                }
                _ => layout.wide.push((at, domain)),
            }
        }
        layout
    }

    pub fn columns(&self) -> usize {
        self.narrow.len() + self.wide.len()
    }

    /// At least as many bytes as [`Layout::pack`] writes.
    #[inline]
    pub fn most_bytes(&self, words: &[Word], numbers: &Numbers) -> usize {
        let wide = self.wide.iter().map(|&(at, _)| 11 + numbers.text_length(words[at]));
        4 * self.narrow.len() + wide.sum::<usize>()
    }

    /// Each word must be unset or within its domain.
    #[inline]
    pub fn pack(&self, words: &[Word], numbers: &Numbers, bytes: &mut Vec<u8>) {
        let (mut pending, mut bits) = (0u64, 0);
        for column in &self.narrow {
            pending |= words[column.at].small().map_or(0, |value| (value - column.base) as u64) << bits;
            bits += column.bits;
            if bits >= 32 {
                bytes.extend_from_slice(&(pending as u32).to_le_bytes());
                (pending, bits) = (pending >> 32, bits - 32);
            }
        }
        bytes.extend((0..bits.div_ceil(8)).map(|byte| (pending >> (8 * byte)) as u8));
        for &(at, _) in &self.wide {
            if let Some(value) = words[at].small() {
                write_small(bytes, value);
            } else if words[at].unset_slot().is_some() {
                bytes.push(0);
            } else {
                write_wide(bytes, &numbers.value(words[at]));
            }
        }
    }

    /// Reads what [`Layout::pack`] wrote, and nothing else: every word is unset or within its domain.
    #[inline(always)]
    pub fn unpack(&self, bytes: &mut &[u8], numbers: &mut Numbers, words: &mut [Word]) -> Result<(), Unreadable> {
        let (mut pending, mut bits) = (0u64, 0);
        for column in &self.narrow {
            while bits < column.bits {
                pending |= u64::from(*bytes.split_off_first().ok_or(Unreadable::Malformed)?) << bits;
                bits += 8;
            }
            let code = pending & ((1 << column.bits) - 1);
            (pending, bits) = (pending >> column.bits, bits - column.bits);
            let word = Word::from_integer(column.base + code as i64).filter(|_| code <= column.values);
            words[column.at] = if code == 0 { Word::unset(column.at) } else { word.ok_or(Unreadable::Malformed)? };
        }
        for &(at, domain) in &self.wide {
            let word = match read_count(bytes)? {
                0 => {
                    words[at] = Word::unset(at);
                    continue;
                }
                1 => read_large(bytes, numbers)?,
                code => Word::from_integer(((code - 2) >> 1) as i64 ^ -((code & 1) as i64)),
            };
            words[at] = word.filter(|&word| domain.contains(word, numbers)).ok_or(Unreadable::Malformed)?;
        }
        if pending == 0 { Ok(()) } else { Err(Unreadable::Malformed) }
    }
}

#[inline]
fn write_small(bytes: &mut Vec<u8>, value: i64) {
    write_count(bytes, ((value << 1) ^ (value >> 63)) as u64 + 2);
}

/// Writes a cell that is not packed as bits.
pub fn write_wide(bytes: &mut Vec<u8>, value: &Rational) {
    if let Some(small) = Word::of_small(value).and_then(Word::small) {
        return write_small(bytes, small);
    }
    let text = value.to_string();
    bytes.push(1);
    write_count(bytes, text.len() as u64);
    bytes.extend_from_slice(text.as_bytes());
}

fn read_large(bytes: &mut &[u8], numbers: &mut Numbers) -> Result<Option<Word>, Unreadable> {
    let length = usize::try_from(read_count(bytes)?).unwrap_or(usize::MAX);
    let text =
        bytes.split_off(..length).and_then(|text| std::str::from_utf8(text).ok()).ok_or(Unreadable::Malformed)?;
    Ok(numbers.read(text).map_err(Unreadable::Limit)?.filter(|word| word.small().is_none()))
}
