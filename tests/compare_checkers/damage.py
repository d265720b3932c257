"""Seeded changes to a decoded certificate. The result is still deterministic CBOR, so it gets past the decoder."""

import re
from dataclasses import dataclass
from fractions import Fraction
from random import Random
from typing import Any

import cbor2

# A word of the source or of the format is replaced by another of its family.
FAMILIES = [
    family.split()
    for family in (
        "== != < <= > >=",
        "+ - * / ^ div mod",
        "&& || ->",
        "true false",
        "attains some every no",
        "equilibrium dominant",
        "by except",
        "any worst",
        "param var outcome",
        "bool nat int real",
        "sum max min abs sqrt final expected probability",
        "earn discount",
        "where with",
        "slack size",
        "forall exists",
        "lex all",
        "skip assignment run choice composition if while consequence",
        "low high",
        "case inhabited start first_reach excluded worst_excluded",
    )
]
KEYS = [
    family.split()
    for family in (
        "cell start",
        "move reply",
        "reciprocal root floor non_negative atom not",
        "played profile reach fade",
        "deviation bound worst",
        "part product scale",
        "whole square",
    )
]
# The fields of totals that a map may have, by the keys that it always has, each with a value to put there.
OMISSIBLE: dict[str, dict[str, object]] = {
    "cuts outcome steps": {"onward": [0]},
    "formula moves outcomes ranks": {"onward": [[0]]},
    "layers reach": {"fading": {}},
    "": {"loss": 0, "sizes": [0], "steps": [0]},
    "formula moves": {"rank": [0], "draws": [[0]]},
    "bounds steps": {"shrink": 0},
    "formula probes stage worst": {"gaps": [0]},
}
TOKEN = re.compile(r"//.*|\w+|:=|[=!<>]=|&&|\|\||->|\.\.|\S")


@dataclass
class Site:
    """An item of a list or a value of a map."""

    parent: Any
    key: int | str


def relative(random: Random, word: str, families: list[list[str]]) -> str | None:
    others = [other for family in families if word in family for other in family if other != word]
    return random.choice(others) if others else None


def other_number(random: Random, number: int) -> int:
    return random.choice([number + 1, abs(number - 1), 0, random.randrange(2 * number + 4)])


def other_text(random: Random, text: str) -> str:
    if re.fullmatch(r"-?\d+(/[1-9]\d*)?", text):
        number = Fraction(text)
        return str(random.choice([number + 1, number - 1, -number, number / 2, number * 2, 0]))
    return relative(random, text, FAMILIES) or text + "0"


def other_bytes(random: Random, data: bytes) -> bytes:
    if not data:
        return b"\0"
    at = random.randrange(len(data))
    byte = data[at]
    put = random.choice(
        [[byte ^ 1 << random.randrange(8)], [(byte + 1) % 256], [(byte - 1) % 256], [0], [], [byte] * 2]
    )
    return data[:at] + bytes(put) + data[at + 1 :]


def other_list(random: Random, items: list[Any]) -> list[Any]:
    if not items:
        return [random.choice([0, 1, [], [random.randrange(8), random.randrange(3)]])]
    i, j = random.randrange(len(items)), random.randrange(len(items))
    swapped = list(items)
    swapped[i], swapped[j] = items[j], items[i]
    return random.choice([items[:i] + items[i + 1 :], items[: i + 1] + items[i:], [*items, items[i]], swapped])


def omissible_in(item: dict[str, object]) -> dict[str, object]:
    return next((more for keys, more in OMISSIBLE.items() if item.keys() - more.keys() == set(keys.split())), {})


def other_fields(random: Random, item: dict[str, object], omissible: dict[str, object]) -> dict[str, object]:
    """Leaves out one of the fields, or adds it."""
    key = random.choice(list(omissible))
    return {each: item[each] for each in item if each != key} if key in item else {**item, key: omissible[key]}


def other_item(random: Random, item: object) -> object:
    match item:
        case int():
            return other_number(random, item)
        case str():
            return other_text(random, item)
        case bytes():
            return other_bytes(random, item)
        case list():
            return random.choice([other_list(random, item)] * 9 + [None])
        case dict() if (omissible := omissible_in(item)) and random.random() < 0.9:
            return other_fields(random, item, omissible)
        case dict() if len(item) == 1:
            return {relative(random, key, KEYS) or key: value for key, value in item.items()}
        case dict():
            return None
    return random.choice([0, []])


def pick_site(random: Random, site: Site) -> Site:
    """Walks down at random, so that a short field is hit as often as a long one."""
    item = site.parent[site.key]
    keys = list(item) if isinstance(item, dict) else range(len(item)) if isinstance(item, list) else []
    may_grow = isinstance(item, list) or (isinstance(item, dict) and bool(omissible_in(item)))
    if not keys or random.random() < (0.25 if may_grow else 0.05):
        return site
    return pick_site(random, Site(item, random.choice(keys)))


def other_source(random: Random, source: str) -> str:
    tokens = [token for token in TOKEN.finditer(source) if not token[0].startswith("//")]
    # Most changes to punctuation break the grammar, and then test little else.
    words = [token for token in tokens if token[0] not in "()[]{},;:=.."]
    token = random.choice(words if words and random.random() < 0.9 else tokens)
    text = token[0]
    if random.random() < 0.15:
        new = random.choice(["", f"({text})", f"-{text}", f"!{text}", f"{text} {text}", random.choice(tokens)[0]])
    elif text.isascii() and text.isdigit():
        new = random.choice([str(other_number(random, int(text))), f"{text}.0", f"({text} + 0)"])
    else:
        new = relative(random, text, FAMILIES) or random.choice([each for each in tokens if each[0].isalnum()])[0]
    return source[: token.start()] + new + source[token.end() :]


def damaged(random: Random, data: bytes) -> bytes:
    """Keeps the evidence for one claim, so that another's rejection hides nothing, and then changes one thing."""
    certificate = cbor2.loads(data)
    numbers = [number for number, _ in certificate["claims"]]
    claim = random.choice(certificate["claims"])
    beside = [each for each in certificate.pop("exists", []) if each[0] == claim[0]]
    certificate["claims"] = [claim]
    if beside:
        certificate["exists"] = beside
    draw = random.random()
    if draw < 0.3:
        certificate["source"] = other_source(random, certificate["source"])
        if random.random() < 0.25:
            certificate["claims"] = []
            certificate.pop("exists", None)
    elif draw < 0.4 and len(numbers) > 1:
        # Claims about two strategies have games of the same form, so one's evidence gets far with the other.
        other = random.choice([number for number in numbers if number != claim[0]])
        for each in (claim, *beside):
            each[0] = other
    else:
        _, evidence = random.choice([claim, *beside])
        [kind] = evidence
        site = pick_site(random, Site(evidence, kind))
        site.parent[site.key] = other_item(random, site.parent[site.key])
    return cbor2.dumps(certificate, canonical=True)
