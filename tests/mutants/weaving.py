"""Compiles all mutants into one copy of the trusted crates, where the variable MPL_MUTANT picks one."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from mutations import Mutation, mutations

# With no mutant picked, it names each that the run comes to.
SWITCH = """
pub fn is_mutant(number: usize) -> bool {
    use std::sync::{LazyLock, atomic::{AtomicBool, Ordering}};
    static PICKED: LazyLock<Option<usize>> = LazyLock::new(|| std::env::var("MPL_MUTANT").ok()?.parse().ok());
    static REACHED: [AtomicBool; 1 << 16] = [const { AtomicBool::new(false) }; 1 << 16];
    if PICKED.is_none() && !REACHED[number].swap(true, Ordering::Relaxed) {
        eprintln!("reached {number}");
    }
    *PICKED == Some(number)
}
extern crate self as mpl_cert_format;
"""
# These decide no verdict, and only tests that start the programs reach them.
LEFT_OUT = ("checker/src/main.rs", "checker/src/archive.rs")


@dataclass(frozen=True)
class Mutant:
    number: int
    file: str
    mutation: Mutation


Places = dict[Mutant, tuple[range, range]]


def weave(source: bytes, mutants: list[Mutant]) -> tuple[bytes, Places]:
    """The new source, and for each mutant the bytes of its replacement and of the whole choice."""
    pending = sorted(mutants, key=lambda mutant: (mutant.mutation.start, -mutant.mutation.end), reverse=True)
    woven = bytearray()
    places: Places = {}

    def copy(start: int, end: int) -> None:
        while pending and pending[-1].mutation.start < end:
            mutant = pending.pop()
            own = mutant.mutation
            woven.extend(source[start : own.start])
            opening, closing = (b"{", b"}") if own.description.startswith("the body") else (b"(", b")")
            first = len(woven)
            woven.extend(opening + f"match mpl_cert_format::is_mutant({mutant.number}) {{ false => ".encode())
            copy(own.start, own.end)
            middle = len(woven)
            woven.extend(f", true => {own.replacement} }}".encode() + closing)
            places[mutant] = (range(middle, len(woven)), range(first, len(woven)))
            start = own.end
        woven.extend(source[start:end])

    copy(0, len(source))
    return bytes(woven), places


def culprits(places: Places, start: int, end: int) -> list[Mutant]:
    """The mutants to blame for an error between two bytes."""
    if in_replacement := [mutant for mutant, (new, _) in places.items() if start in new]:
        return in_replacement
    if inside := [mutant for mutant, (_, whole) in places.items() if start <= whole.start and whole.stop <= end + 1]:
        return inside
    around = [mutant for mutant, (_, whole) in places.items() if start in whole]
    before = [mutant for mutant, (_, whole) in places.items() if whole.stop <= start]
    around.sort(key=lambda mutant: len(places[mutant][1]))
    before.sort(key=lambda mutant: -places[mutant][1].stop)
    return (around + before)[:1]


def is_to_blame(span: dict[str, object]) -> bool:
    return bool(span["is_primary"]) or "might get skipped" in str(span["label"])


def cargo(folder: Path, *arguments: str) -> list[str]:
    command = ["cargo", *arguments, "--package", "mpl-check", "--test", "recording", "--message-format", "json"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout.splitlines()


def build(folder: Path) -> tuple[Path, list[Mutant], int]:
    """The program that replays records, its mutants, and the number of those that do not compile."""
    paths = sorted(path for crate in ("cert-format", "checker") for path in (folder / crate / "src").rglob("*.rs"))
    sources = {str(path.relative_to(folder)): path.read_bytes().replace(b"#[inline(always)]", b"") for path in paths}
    for root in ("cert-format/src/lib.rs", "checker/src/lib.rs"):
        sources[root] = b"#![allow(warnings, arithmetic_overflow, unconditional_panic)]" + sources[root]
    found = [(file, one) for file, source in sources.items() if file not in LEFT_OUT for one in mutations(source)]
    mutants = [Mutant(number, file, mutation) for number, (file, mutation) in enumerate(found)]
    while True:
        places = {}
        for file, source in sources.items():
            woven, places[file] = weave(source, [mutant for mutant in mutants if mutant.file == file])
            woven += SWITCH.encode() if file == "cert-format/src/lib.rs" else b""
            if woven != (folder / file).read_bytes():
                (folder / file).write_bytes(woven)
        messages = [json.loads(line).get("message") for line in cargo(folder, "check", "--quiet")]
        errors = [message for message in messages if message and message["level"] == "error"]
        if not errors:
            break
        spans = [span for error in errors for span in error["spans"] if is_to_blame(span)]
        blamed = set[Mutant]()
        for span in spans:
            blamed.update(culprits(places.get(span["file_name"], {}), span["byte_start"], span["byte_end"]))
        if not blamed:
            raise SystemExit(errors[0]["rendered"])
        mutants = [mutant for mutant in mutants if mutant not in blamed]
    built = [json.loads(line) for line in cargo(folder, "test", "--no-run", "--quiet")]
    program = next(one["executable"] for one in built if one.get("executable") and one["target"]["name"] == "recording")
    return Path(program), mutants, len(found) - len(mutants)
