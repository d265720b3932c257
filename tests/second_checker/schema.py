"""Readers for the shapes of which docs/certificate.cddl is made. Each takes a decoded CBOR item."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeVar

from .errors import Rejected, require

T = TypeVar("T")
U = TypeVar("U")
Reader = Callable[[object], T]


def of_type(kind: type[T], item: object) -> T:
    if not isinstance(item, kind) or type(item) is not kind:
        raise Rejected(f"Malformed: expected {kind.__name__}, found {type(item).__name__}")
    return item


def uint(item: object) -> int:
    number = of_type(int, item)
    require(0 <= number < 2**64, "Malformed: an integer is negative or too large")
    return number


def text(item: object) -> str:
    return of_type(str, item)


def byte_string(item: object) -> bytes:
    return of_type(bytes, item)


def exact(item: object) -> Fraction:
    numeral = text(item)
    require(re.fullmatch("0|-?[1-9][0-9]*(/[1-9][0-9]*)?", numeral) is not None, f"Malformed: the numeral {numeral!r}")
    require(str(Fraction(numeral)) == numeral, f"Malformed: {numeral} is not in lowest terms")
    return Fraction(numeral)


def word(*words: str) -> Reader[str]:
    def read(item: object) -> str:
        require(text(item) in words, f"Malformed: {item!r} is none of {', '.join(words)}")
        return text(item)

    return read


def many(reader: Reader[T], least: int = 0) -> Reader[list[T]]:
    def read(item: object) -> list[T]:
        items = of_type(list, item)
        require(len(items) >= least, "Malformed: a list may not be empty")
        return [reader(each) for each in items]

    return read


def optional(reader: Reader[T]) -> Reader[T | None]:
    return lambda item: None if item is None else reader(item)


def row(*readers: Reader[Any]) -> Reader[tuple[Any, ...]]:
    def read(item: object) -> tuple[Any, ...]:
        items = of_type(list, item)
        require(len(items) == len(readers), f"Malformed: expected a list of {len(readers)}")
        return tuple(reader(each) for reader, each in zip(readers, items, strict=True))

    return read


@dataclass
class Omissible:
    """Reads a field whose key may be left out."""

    reader: Reader[Any]

    def __call__(self, item: object) -> object:
        return self.reader(item)


def record(make: Callable[..., T], /, **fields: Reader[Any]) -> Reader[T]:
    """A map with exactly these keys, less any that are omissible."""
    needed = {key for key, reader in fields.items() if not isinstance(reader, Omissible)}

    def read(item: object) -> T:
        entries = of_type(dict, item)
        require(needed <= entries.keys() <= fields.keys(), f"Malformed: expected the keys {', '.join(fields)}")
        return make(**{key: fields[key](value) for key, value in entries.items()})

    return read


def choice(alternatives: dict[str, Reader[T]], words: dict[str, T] | None = None) -> Reader[T]:
    """A map with one key, which names the alternative, or else one of the bare words."""

    def read(item: object) -> T:
        if words and isinstance(item, str) and item in words:
            return words[item]
        entries = of_type(dict, item)
        require(len(entries) == 1, "Malformed: expected a map with one key")
        [(key, value)] = entries.items()
        require(key in alternatives, f"Malformed: {key!r} is none of {', '.join(alternatives)}")
        return alternatives[key](value)

    return read


def parts(make: Callable[..., T], *readers: Reader[Any]) -> Reader[T]:
    """Makes a value of one item, or of a list of several."""
    if len(readers) == 1:
        return lambda item: make(readers[0](item))
    return lambda item: make(*row(*readers)(item))


def require_rising(items: Iterable[Any], what: str) -> None:
    require(all(a < b for a, b in pairwise(items)), f"Unordered: {what} do not rise")


def rising_map(key: Reader[T], value: Reader[U], what: str) -> Reader[dict[T, U]]:
    def read(item: object) -> dict[T, U]:
        pairs = many(row(key, value))(item)
        require_rising((first for first, _ in pairs), what)
        return {first: second for first, second in pairs}

    return read


def cited(items: list[T], number: int, what: str) -> T:
    require(number < len(items), f"Dangling: {what} {number} does not exist, or not yet")
    return items[number]
