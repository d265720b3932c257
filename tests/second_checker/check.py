"""From the bytes of a certificate to the verdict on each claim."""

from typing import Literal

from . import certificate
from .derived.games import game_beside, game_of
from .errors import Rejected, require
from .formulas.verdicts import check_formulas
from .game import Game
from .limits import limited
from .source.declarations import read_program
from .tables.verdicts import check_proof, check_refutation

Verdict = Literal["proved", "refuted", "open"]


def check(data: bytes, seconds: int) -> dict[str, Verdict]:
    with limited(seconds):
        decoded = certificate.decode(data)
        program = read_program(decoded.source, decoded.settings, decoded.version)
        require(bool(program.claims), "source: there is no claim")
        verdicts: dict[str, Verdict] = {claim.name: "open" for claim in program.claims}
        require(decoded.stops == sorted(set(decoded.stops)), "Unordered: the claims under `stops`")
        for number in decoded.stops:
            is_dominance = number < len(program.claims) and program.claims[number].kind in ("dominant", "obviously")
            stoppable = is_dominance and not program.endless_worst and not program.has_totals
            require(stoppable, f"Dangling: play cannot be stopped in claim {number}")
        for number, evidence in decoded.claims.items():
            require(number < len(program.claims), f"Dangling: there is no claim {number}")
            claim = program.claims[number]
            try:
                verdicts[claim.name] = check_evidence(game_of(program, claim, number in decoded.stops), evidence)
            except Rejected as error:
                raise Rejected(f"claim {claim.name}: {error}") from error
        for number, evidence in decoded.exists.items():
            require(number < len(program.claims), f"Dangling: there is no claim {number}")
            claim = program.claims[number]
            excludes = claim.kind in ("no", "dominant", "obviously")
            require(excludes and verdicts[claim.name] == "proved", f"Dangling: {claim.name} stands for no proved `no`")
            verdict = check_evidence(game_beside(program, claim), evidence)
            require(verdict == "proved", f"NoEquilibriumShown: beside claim {claim.name} stands a refutation")
        return verdicts


def check_evidence(game: Game, evidence: certificate.Evidence) -> Verdict:
    match evidence:
        case certificate.FiniteProof():
            check_proof(game, evidence)
            return "proved"
        case certificate.Refutation():
            check_refutation(game, evidence)
            return "refuted"
        case certificate.SymbolicProof():
            check_formulas(game, evidence)
            return "proved" if evidence.counterexample is None else "refuted"
