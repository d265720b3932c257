"""The fields of a certificate, as docs/certificate.cddl gives them, and their one encoding."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

import cbor2

from .errors import OtherFormat, Rejected, require
from .schema import (
    Omissible,
    Reader,
    byte_string,
    choice,
    exact,
    many,
    optional,
    parts,
    record,
    rising_map,
    row,
    text,
    uint,
    word,
)

Case = dict[int, Fraction]
Terms = list[int]


@dataclass(frozen=True)
class Tagged:
    """A predicate, term, leaf, goal, inference or axiom: the name of the alternative, and its fields in order."""

    tag: str
    fields: tuple[Any, ...] = ()


@dataclass
class Step:
    pre: int
    post: int
    rule: str
    premises: list[int]
    statement: int


@dataclass
class Derivation:
    steps: list[Step]
    predicates: list[Tagged]


@dataclass
class FiniteProof:
    fixed: list[int]
    parts: list[bytes]
    starts: list[int]
    columns: list[list[int]]
    derivation: Derivation


@dataclass
class Refutation:
    case: Case
    columns: list[list[int]]
    records: bytes
    derivation: Derivation


@dataclass
class Cut:
    moves: Terms
    ranks: list[Terms]
    formula: int
    outcomes: list[Terms]
    onward: list[Terms] = field(default_factory=list)


@dataclass
class Lower:
    cuts: list[Cut]
    steps: list[Terms]
    outcome: Terms | None
    onward: Terms = field(default_factory=list)


@dataclass
class Reach:
    moves: Terms
    formula: int
    rank: Terms = field(default_factory=list)
    draws: list[Terms] = field(default_factory=list)


@dataclass
class Fading:
    loss: int | None = None
    sizes: Terms = field(default_factory=list)
    steps: Terms = field(default_factory=list)


@dataclass
class Probe:
    mover: int | None
    moves: Terms


@dataclass
class Bound:
    stage: Terms
    worst: int
    probes: list[Probe]
    formula: int
    gaps: Terms = field(default_factory=list)


@dataclass
class Layer:
    steps: Terms
    bounds: list[Bound]
    shrink: int | None = None


@dataclass
class Upper:
    reach: list[Reach]
    layers: list[Layer]
    fading: Fading | None = None


@dataclass
class SymbolicProof:
    lower: Lower | None
    terms: list[Tagged]
    upper: Upper | None
    lemmas: list[tuple[Tagged, list[Tagged]]]
    rounds: dict[int, int]
    example: Case | None
    derivation: Derivation
    counterexample: Case | None


Evidence = FiniteProof | Refutation | SymbolicProof


@dataclass
class Certificate:
    claims: dict[int, Evidence]
    stops: list[int]
    exists: dict[int, Evidence]
    source: str
    version: int
    settings: dict[str, str]


def tagged(alternatives: dict[str, list[Reader[Any]]], *words: str) -> Reader[Tagged]:
    def make(tag: str, *fields: object) -> Tagged:
        return Tagged(tag, fields)

    readers = {tag: parts(partial(make, tag), *fields) for tag, fields in alternatives.items()}
    return choice(readers, {tag: Tagged(tag) for tag in words})


uints = many(uint)
case = rising_map(uint, exact, "the cells of a case")
side = word("low", "high")

rule = word("skip", "assignment", "run", "choice", "composition", "if", "while", "consequence")
step = record(Step, pre=uint, post=uint, rule=rule, premises=uints, statement=uint)
predicate = tagged({"cut": [uint], "after": [uint, uint], "split": [uint, many(uint, 1)]}, "post")
derivation = record(Derivation, steps=many(step, 1), predicates=many(predicate, 1))

leaf = tagged({"cell": [uint], "start": [uint], "move": [uint, uint], "reply": [uint, uint]}, "slack", "size")
term = tagged(
    {
        "leaf": [leaf],
        "sum": [exact, many(row(exact, uint))],
        "product": [uints],
        "reciprocal": [uint],
        "root": [uint],
        "floor": [uint],
        "if": [uint, uint, uint],
        "non_negative": [uint],
        "atom": [uint],
        "not": [uint],
        "all": [uints],
    }
)
goal = tagged(
    {
        "played": [uint],
        "deviation": [uint, uint],
        "profile": [uint],
        "reach": [uint],
        "fade": [uint],
        "bound": [uint, uint],
        "worst": [uint, uint],
    },
    *("case", "inhabited", "start", "first_reach", "excluded", "worst_excluded"),
)
axiom = tagged(
    {
        "part": [uint, uint],
        "whole": [uint],
        "branch": [uint, uint, side],
        "floor": [uint, side],
        "range": [uint, side],
        "reciprocal": [uint, side],
        "root": [uint, side],
        "product": [uint, uint],
        "square": [uint],
        "scale": [uint, uint],
    }
)
inference = tagged(
    {"given": [uint], "axiom": [axiom], "farkas": [many(row(exact, uint), 1)], "resolve": [uints, many(uint, 1)]}
)

some_terms, some_lists = Omissible(many(uint, 1)), Omissible(many(uints, 1))
cut = record(Cut, moves=uints, ranks=many(uints), onward=some_lists, formula=uint, outcomes=many(uints))
probe = record(Probe, mover=optional(uint), moves=uints)
bound = record(Bound, gaps=some_terms, stage=uints, worst=uint, probes=many(probe), formula=uint)
reach = record(Reach, rank=some_terms, draws=some_lists, moves=uints, formula=uint)
fading = record(Fading, loss=Omissible(uint), sizes=some_terms, steps=some_terms)
layer = record(Layer, steps=uints, bounds=many(bound), shrink=Omissible(uint))

evidence: Reader[Evidence] = choice(
    {
        "finite": record(
            FiniteProof, fixed=uints, parts=many(byte_string), starts=uints, columns=many(uints), derivation=derivation
        ),
        "refutation": record(Refutation, case=case, columns=many(uints), records=byte_string, derivation=derivation),
        "symbolic": record(
            SymbolicProof,
            lower=optional(
                record(Lower, cuts=many(cut), steps=many(uints), onward=some_terms, outcome=optional(uints))
            ),
            terms=many(term),
            upper=optional(record(Upper, reach=many(reach), fading=Omissible(fading), layers=many(layer))),
            lemmas=many(row(goal, many(inference, 1))),
            rounds=rising_map(uint, uint, "the loops of `rounds`"),
            example=optional(case),
            derivation=derivation,
            counterexample=optional(case),
        ),
    }
)
certificate = record(
    Certificate,
    claims=rising_map(uint, evidence, "the claims"),
    stops=many(uint),
    exists=rising_map(uint, evidence, "the proofs under `exists`"),
    source=text,
    version=uint,
    settings=rising_map(text, text, "the settings"),
)


def needs_format_3(evidence: Evidence) -> bool:
    """Only the terms are searched: without a root or a source with totals, all else that is new is wrong anyway."""
    leaves = [Tagged("leaf", (Tagged(name),)) for name in ("slack", "size")]
    return isinstance(evidence, SymbolicProof) and any(term.tag == "root" or term in leaves for term in evidence.terms)


def decode(data: bytes) -> Certificate:
    try:
        item = cbor2.loads(data)
    except (cbor2.CBORError, ValueError, TypeError) as error:
        raise Rejected(f"Malformed: this is not CBOR ({error})") from error
    if isinstance(item, dict) and type(item.get("version")) is int and item["version"] == 1:
        raise OtherFormat("this certificate is of format 1, and the second checker checks only later ones")
    decoded = certificate({"stops": [], "exists": [], **item} if isinstance(item, dict) else item)
    require(decoded.version in (2, 3), f"Malformed: there is no format {decoded.version}")
    if "stops" in item:
        require(decoded.version == 3 and bool(decoded.stops), "Malformed: `stops` is empty, or is in format 2")
    if "exists" in item:
        require(decoded.version == 3 and bool(decoded.exists), "Malformed: `exists` is empty, or is in format 2")
    if decoded.version == 2:
        require(not any(map(needs_format_3, decoded.claims.values())), "Malformed: a term is not of format 2")
    require(cbor2.dumps(item, canonical=True) == data, "Malformed: the encoding is not deterministic CBOR")
    return decoded
