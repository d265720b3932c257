"""What each verdict needs of evidence by formulas, and that each obligation has its lemma."""

from ..cases import start_of_case
from ..certificate import SymbolicProof
from ..derivation import check_derivation
from ..errors import Rejected, require
from ..game import Game
from .fields import check_fields_of_totals
from .lemmas import replay
from .lower import LowerBounds, Shown
from .setting import Obligation, Setting
from .terms import FALSE, TRUE
from .upper import Excluded, UpperBounds


def needs(kind: str, proof: SymbolicProof) -> tuple[Shown | None, Excluded | None]:
    match kind, "proved" if proof.counterexample is None else "refuted":
        case "attains", "proved":
            return Shown.EACH_THAT_MEETS, None
        case ("some", "proved") | ("no", "refuted"):
            return Shown.ONE_THAT_MEETS, None
        case "every", "proved":
            return Shown.ANY_ONE, Excluded.THOSE_THAT_BREAK_AND_WORST
        case "every", "refuted" if proof.lower is not None:
            return Shown.ONE_THAT_BREAKS, None
    return None, Excluded.THOSE_THAT_MEET


def check_formulas(game: Game, proof: SymbolicProof) -> None:
    lower, upper = proof.lower, proof.upper
    shown, excluded = needs(game.claim.kind, proof)
    needs_upper = excluded is not None or game.program.has_totals
    require((lower is None) == (shown is None) and (upper is not None) == needs_upper, "WrongBounds")
    require(not upper or not upper.layers or excluded is not None, "WrongArity: the verdict needs no layers")
    cuts = {*([len(lower.cuts)] if lower else []), *([len(upper.reach)] if upper else [])}
    require(len(cuts) == 1, "WrongArity: the lower and the upper bounds differ in their cuts")
    require(proof.example is None or proof.counterexample is None, "WrongArity: a refutation has an example")
    for case in (proof.example, proof.counterexample):
        if case is not None:
            start_of_case(game, case)

    skeleton = check_derivation(game, proof.derivation, cuts.pop())
    check_fields_of_totals(game, proof, skeleton)
    setting = Setting(game, proof, skeleton)
    obligations = [setting.case()]
    if lower and shown:
        obligations += LowerBounds(setting, lower, shown, upper.reach if upper else []).obligations()
    if upper:
        obligations += UpperBounds(setting, upper, excluded).obligations()
    check_lemmas(setting, proof, obligations)


def check_lemmas(setting: Setting, proof: SymbolicProof, obligations: list[Obligation]) -> None:
    written = setting.in_lemmas()
    for entry in range(len(proof.terms)):
        written.term(entry)
    lemmas = dict(proof.lemmas)
    require(len(lemmas) == len(proof.lemmas), "Unordered: an obligation has two lemmas")
    require(lemmas.keys() <= {obligation.name for obligation in obligations}, "LemmaUnused")
    for obligation in obligations:
        try:
            if obligation.name in lemmas:
                replay(obligation, lemmas[obligation.name], written)
            else:
                require(obligation.conclusion is TRUE or FALSE in obligation.hypotheses, "LemmaMissing")
        except Rejected as error:
            raise Rejected(f"{error}, in {obligation.name.tag} {list(obligation.name.fields)}") from error
