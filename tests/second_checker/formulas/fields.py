"""Where the fields of docs/totals.md may be written, and where they must be."""

from .. import program as p
from ..certificate import Lower, SymbolicProof, Upper
from ..derivation import Skeleton
from ..errors import require
from ..game import Game


def check_fields_of_totals(game: Game, proof: SymbolicProof, skeleton: Skeleton) -> None:
    if proof.lower:
        check_lower(proof.lower, game.program.has_totals)
    if proof.upper:
        check_upper(proof.upper, game.program.has_totals, skeleton)


def check_lower(lower: Lower, has_totals: bool) -> None:
    if has_totals:
        require(not lower.steps, "WrongArity: `lower` has steps in a game with totals")
    else:
        require(not lower.onward and not any(cut.onward for cut in lower.cuts), "WrongArity: `onward` without totals")


def check_upper(upper: Upper, has_totals: bool, skeleton: Skeleton) -> None:
    fading = upper.fading
    require((fading is not None) == (has_totals and skeleton.has_loops), "WrongArity: `fading` goes with loops")
    has_loss = fading is not None and fading.loss is not None
    require(has_loss or fading is None or not fading.sizes, "WrongArity: `sizes` without a `loss`")
    for reach, cut in zip(upper.reach, skeleton.cuts, strict=True):
        require(bool(reach.draws) == bool(p.draw_among(cut.moves)), "WrongArity: `draws` goes with a draw")
        require(fading is not None or not reach.rank, "WrongArity: a `rank` without a `fading`")
    for layer in upper.layers:
        require(has_loss or layer.shrink is None, "WrongArity: a `shrink` without a `loss`")
        has_gaps = any(bound.gaps for bound in layer.bounds)
        require(layer.shrink is not None or not has_gaps, "WrongArity: `gaps` without a `shrink`")
