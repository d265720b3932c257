"""Certificates whose validity turns on the listing of one random formula, with faults, unset cells and infinite types.

The mechanism is empty, so the evidence is always the same, and no prover has to agree that the list is finite.
"""

from random import Random

import cbor2

TYPES = ["int", "int", "nat", "nat", "nat", "0..2", "0..2", "-1..1", "-1..1", "real"]
NUMBERS = ["x", "y", "x", "y", "a[1]", "a[2]", "0", "1", "2", "3", "-1"]
RARE_NUMBERS = ["unset", "1 / 2", "a[x]", "[x, 6 div y][1]", "same(x)", "max(k for k in 1..y)"]
SOURCE = """agents 1; prefer 1 by 0; mechanism m {{}}
var unset: 0..1;
{role} x: {x}; {role} y: {y}; {role} a: {a}; {role} b: bool;
def same(n: int) = n; def equal(m: int, n: real) = m == n; def positive(n: nat) = n > 0;
{rest}
"""
EVIDENCE = {
    "fixed": [],
    "parts": [],
    "starts": [],
    "columns": [],
    "derivation": {
        "steps": [{"pre": 0, "post": 0, "rule": "composition", "premises": [], "statement": 0}],
        "predicates": ["post"],
    },
}


class RandomFormulas:
    def __init__(self, random: Random) -> None:
        self.random = random

    def number(self, depth: int) -> str:
        if depth == 0 or self.random.random() < 0.5:
            return self.random.choice(RARE_NUMBERS if self.random.random() < 0.08 else NUMBERS)
        a, b = self.number(depth - 1), self.number(depth - 1)
        operations = [f"({a} {sign} {b})" for sign in "+ + - - * * / div mod".split()]
        return self.random.choice(
            [*operations, f"sum({a}, {b})", f"min({a}, {b})", f"abs({a})", f"(if b then {a} else {b})"]
        )

    def atom(self) -> str:
        a, b, cell = self.number(1), self.number(2), self.random.choice("xy")
        sign = self.random.choice(["==", "!=", "<", "<=", ">", ">="])
        common = [f"{cell} == {a}", f"{cell} {sign} {a}", f"{a} {sign} {b}", f"0 <= {cell} <= 2"]
        rare = ["b", f"[x, y] == [{a}, {b}]", f"a != [{a}, {b}]", f"equal({cell}, {a})", f"positive({a})", "false"]
        return self.random.choice(common * 3 + rare)

    def formula(self, depth: int) -> str:
        if depth == 0 or self.random.random() < 0.2:
            return self.atom()
        f, g, h = (self.formula(depth - 1) for _ in range(3))
        common = [f"({f} && {g})", f"({f} && {g} && {h})", f"({f} || {g})"]
        rare = [f"!({f})", f"({f} -> {g})", f"({f} || {g} || {h})", f"(if {f} then {g} else {h})"]
        return self.random.choice([*common, *common, *rare, f"exists({f} && y == k{depth} for k{depth} in 0..1)"])

    def certificate(self) -> bytes:
        # Most formulas leave a cell unbounded, so most get ends, before or after them.
        ends = [f"-1 <= {cell} <= 2" for cell in "xy" if self.random.random() < 0.6]
        conjuncts = [*ends, self.formula(self.random.randint(1, 3))]
        self.random.shuffle(conjuncts)
        listed, sought = " && ".join(conjuncts), self.random.choice(["false", self.atom()])
        if self.random.random() < 0.5:
            role, rest = "outcome", f"post {listed}; claim lenient: no {sought};"
        else:
            role, rest = "param", f"assume {listed.replace('unset', '1')}; post true; claim strict: no {sought};"
        x, y, a = self.random.choice(TYPES), self.random.choice(TYPES), self.random.choice(["[0..1; 2]", "perm(2)"])
        source = SOURCE.format(role=role, x=x, y=y, a=a, rest=rest)
        certificate = {"claims": [[0, {"finite": EVIDENCE}]], "source": source, "version": 2, "settings": []}
        return cbor2.dumps(certificate, canonical=True)
