"""Counts the certificates by where they come from and by their kind of evidence."""

from collections import Counter
from dataclasses import dataclass, field

from second_checker import certificate
from second_checker.errors import OtherFormat, Rejected

from .answers import Result

DISAGREE = "disagree"
COLUMNS = [*(result.value for result in Result), DISAGREE]


def kind_of(evidence: certificate.Evidence) -> str:
    if isinstance(evidence, certificate.FiniteProof):
        return "proof by tables"
    if isinstance(evidence, certificate.Refutation):
        return "refutation by tables"
    bounds = " and ".join(name for name, part in (("lower", evidence.lower), ("upper", evidence.upper)) if part)
    return f"{'proof' if evidence.counterexample is None else 'refutation'} by formulas, {bounds or 'no'} bounds"


def kinds_in(data: bytes) -> set[str]:
    try:
        return {kind_of(evidence) for evidence in certificate.decode(data).claims.values()} or {"no evidence"}
    except (Rejected, OtherFormat):
        return {"not decoded"}


@dataclass
class Tally:
    rows: dict[str, Counter[str]] = field(default_factory=dict)

    def add(self, row: str, column: str) -> None:
        self.rows.setdefault(row, Counter())[column] += 1

    def total(self, column: str) -> int:
        return sum(counts[column] for counts in self.rows.values())

    def table(self, title: str) -> str:
        width = max(map(len, [title, *self.rows]))
        lines = [title.ljust(width) + "".join(f"{column:>12}" for column in COLUMNS)]
        for row, counts in sorted(self.rows.items()):
            lines.append(row.ljust(width) + "".join(f"{counts[column]:>12}" for column in COLUMNS))
        return "\n".join(lines)
