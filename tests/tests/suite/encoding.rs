//! A certificate has one encoding, and the checker refuses all others.

use ciborium::Value;
use mpl_cert_format::number::{Numbers, Rational, Word};
use mpl_cert_format::packing::Layout;
use mpl_cert_format::program::{Domain, Kind};
use mpl_check::Options;
use mpl_tests::programs::certify;

const NOT_DETERMINISTIC: &str = "not in the deterministic encoding";
const BROKEN: &str = "it is cut short, or is not deterministic CBOR";

fn honest() -> Vec<u8> {
    let source = "agents 1; var x: 0..2; outcome o: nat; prefer 1 by o; mechanism m { choose x by 1; } post o == x;
        claim c: every o == 2;";
    certify(source, &[]).0.certificate
}

#[track_caller]
fn refused(bytes: &[u8], reason: &str) {
    let rejection = mpl_tests::recording::check(bytes, &Options::default()).expect_err(reason);
    let message = rejection.to_string();
    assert!(message.starts_with("rejected: not a certificate") && message.contains(reason), "{message}");
}

fn replaced(old: &[u8], new: &[u8]) -> Vec<u8> {
    let bytes = honest();
    let at = bytes.windows(old.len()).position(|window| window == old).expect("the bytes occur");
    [&bytes[..at], new, &bytes[at + old.len()..]].concat()
}

fn with_entries(edit: impl FnOnce(&mut Vec<(Value, Value)>)) -> Vec<u8> {
    let (mut value, mut bytes): (Value, _) = (ciborium::from_reader(&honest()[..]).expect("it is CBOR"), Vec::new());
    edit(value.as_map_mut().expect("it is a map"));
    ciborium::into_writer(&value, &mut bytes).expect("memory can be written");
    bytes
}

#[test]
fn a_second_encoding_of_the_same_data() {
    for long in [&b"\x18\x02"[..], b"\x19\0\x02", b"\x1A\0\0\0\x02", b"\x1B\0\0\0\0\0\0\0\x02"] {
        refused(&replaced(b"version\x02", &[b"version", long].concat()), NOT_DETERMINISTIC);
    }
    refused(&replaced(b"\x66claims", b"\x78\x06claims"), NOT_DETERMINISTIC);
    refused(&replaced(b"settings\x80", b"settings\x98\0"), NOT_DETERMINISTIC);
    refused(&replaced(b"settings\x80", b"settings\x9F\xFF"), BROKEN);
    refused(&replaced(b"\x66claims", b"\x7F\x66claims\xFF"), BROKEN);
    refused(&replaced(b"\x66claims", b"\x46claims"), "");
}

#[test]
fn a_tag() {
    refused(&replaced(b"version\x02", b"version\xC2\x41\x02"), BROKEN);
    refused(&[b"\xD9\xD9\xF7", &honest()[..]].concat(), BROKEN);
}

#[test]
fn keys_that_are_unknown_repeated_missing_or_out_of_order() {
    assert_eq!(with_entries(|_| {}), honest());
    refused(&with_entries(|entries| entries.push(("signature".into(), Value::Null))), NOT_DETERMINISTIC);
    refused(&with_entries(|entries| entries.swap(0, 1)), NOT_DETERMINISTIC);
    refused(&with_entries(|entries| entries.push(entries[3].clone())), "duplicate field `settings`");
    refused(&with_entries(|entries| entries.truncate(3)), "missing field `settings`");
    refused(&replaced(b"\x66choice", b"\x66chance"), "unknown variant `chance`");
}

#[test]
fn another_version_is_named_even_if_its_fields_differ() {
    refused(&replaced(b"version\x02", b"version\x04"), "format version 4, and this checker reads versions 1 to 3");
    refused(&with_entries(|entries| *entries = vec![("version".into(), 7.into())]), "format version 7");
}

#[test]
fn trailing_bytes_and_every_truncation() {
    let bytes = honest();
    refused(&[&bytes[..], &[0]].concat(), "trailing bytes");
    (1..bytes.len()).for_each(|length| refused(&bytes[..length], BROKEN));
}

#[test]
fn a_length_never_decides_an_allocation() {
    for major in [0x5B, 0x7B, 0x9B, 0xBB] {
        for length in [1 << 40, u64::MAX] {
            refused(&replaced(b"settings\x80", &[&b"settings"[..], &[major], &length.to_be_bytes()].concat()), BROKEN);
        }
    }
}

#[test]
fn deep_nesting_and_broken_text() {
    refused(&[&b"\xA1\x61k"[..], &[0x81; 100_000], &[0]].concat(), "");
    refused(&replaced(b"agents", b"ag\xFFnts"), "");
}

#[test]
fn packed_cells_come_back_as_they_were() {
    let mut numbers = Numbers::default();
    let mut word = |text: &str| numbers.intern(text.parse::<Rational>().expect("a number")).expect("it is small");
    let (mut domains, mut words) = (Vec::new(), Vec::new());
    for (low, high) in [("0", "1"), ("-3", "3"), ("1", "16777216"), ("0", "16777216"), ("-9", "255"), ("5", "5")] {
        let (low, high) = (word(low), word(high));
        domains.extend([Domain { kind: Kind::Int, low: Some(low), high: Some(high), perm: 0 }; 3]);
        words.extend([low, Word::unset(words.len() + 1), high]);
    }
    for text in ["0", "-1", "63", "4611686018427387903", "-4611686018427387904", "4611686018427387904", "-1/2"] {
        domains.push(Domain { kind: Kind::Real, low: None, high: None, perm: 0 });
        words.push(word(text));
    }
    let (layout, mut bytes, mut unpacked) =
        (Layout::new(domains.into_iter().enumerate()), Vec::new(), vec![Word::ONE; words.len()]);
    layout.pack(&words, &numbers, &mut bytes);
    let mut rest = &bytes[..];
    assert_eq!(layout.unpack(&mut rest, &mut numbers, &mut unpacked), Ok(()));
    assert_eq!((unpacked, rest), (words, &[][..]));
}

/// That is what a pipe holds if the prover has refused its input.
#[test]
fn no_bytes_and_a_source_are_told_from_damage() {
    refused(b"", "it is empty");
    refused(b"agents 2;", "is text");
}
