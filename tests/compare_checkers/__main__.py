"""Runs both checkers on the certificates in some folders and on damaged copies, and fails if they ever disagree."""

import argparse
import sys
import tempfile
from hashlib import sha256
from pathlib import Path
from random import Random

# Python puts this folder itself on the path when it is run by name, but the packages are found from its parent.
sys.path[0] = str(Path(__file__).resolve().parent.parent)

from compare_checkers.answers import Result, first_answers, second_answer  # noqa: E402
from compare_checkers.damage import damaged  # noqa: E402
from compare_checkers.listings import RandomFormulas  # noqa: E402
from compare_checkers.tally import DISAGREE, Tally, kinds_in  # noqa: E402

# Only certificates up to this many bytes are damaged, since those are quick to check.
SMALL = 12_000


def options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="compare_checkers", description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="searched for *.cbor, at any depth")
    parser.add_argument("--checker", default="target/debug/mpl-check", help="the first checker")
    parser.add_argument("--most", type=int, help="take at most this many from each innermost folder")
    parser.add_argument("--damaged", type=int, default=0, help="how many damaged copies to make")
    parser.add_argument("--listings", type=int, default=0, help="how many random formulas to have listed")
    parser.add_argument("--seed", type=int, default=0, help="of the damage and the formulas")
    parser.add_argument("--max-work", type=int, default=2**26, help="the first checker's limit, to skip large tables")
    parser.add_argument("--seconds", type=int, default=2, help="the second checker's limit for one certificate")
    parser.add_argument("--keep", type=Path, default=Path("target/disagreements"), help="where to copy those")
    return parser.parse_args()


class Comparison:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.seen: set[bytes] = set()
        self.by_origin, self.by_kind = Tally(), Tally()
        # The small certificates that both accept, by the kinds of evidence in them.
        self.accepted: dict[str, list[bytes]] = {}

    def is_new(self, data: bytes) -> bool:
        new = data not in self.seen
        self.seen.add(data)
        return new

    def compare(self, origin: str, paths: list[Path]) -> None:
        answers = first_answers(self.arguments.checker, self.arguments.max_work, paths)
        for path, first in zip(paths, answers, strict=True):
            data = path.read_bytes()
            try:
                second = first if first.result is Result.AT_LIMIT else second_answer(data, self.arguments.seconds)
            except Exception as error:
                error.add_note(f"the second checker failed on {self.keep(data)}")
                raise
            column = second.result.value
            if second.result in (Result.ACCEPTED, Result.REJECTED) and first != second:
                column = DISAGREE
                print(f"{self.keep(data)}, a copy of {path}\n  mpl-check: {first}\n  second:    {second}")
            self.by_origin.add(origin, column)
            for kind in kinds_in(data):
                self.by_kind.add(kind, column)
                if column == Result.ACCEPTED.value and len(data) <= SMALL and kind != "no evidence":
                    self.accepted.setdefault(kind, []).append(data)

    def keep(self, data: bytes) -> Path:
        path = Path(self.arguments.keep, f"{sha256(data).hexdigest()[:12]}.cbor")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    def compare_folder(self, folder: Path) -> None:
        inner = sorted({path.parent for path in folder.rglob("*.cbor")})
        paths = [path for each in inner for path in sorted(each.glob("*.cbor"))[: self.arguments.most]]
        if not paths:
            raise SystemExit(f"{folder} holds no certificate")
        self.compare(folder.name, [path for path in paths if self.is_new(path.read_bytes())])

    def compare_damaged(self, count: int) -> None:
        random = Random(self.arguments.seed)
        pools = [pool for _, pool in sorted(self.accepted.items())]
        if not pools:
            raise SystemExit("there is no small accepted certificate to damage")
        self.compare_made(
            "damaged copies", [damaged(random, random.choice(random.choice(pools))) for _ in range(count)]
        )

    def compare_made(self, origin: str, certificates: list[bytes]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            paths = []
            for number, data in enumerate(filter(self.is_new, certificates)):
                paths.append(Path(folder, f"{number}.cbor"))
                paths[-1].write_bytes(data)
            self.compare(origin, paths)


def main() -> int:
    arguments = options()
    comparison = Comparison(arguments)
    for folder in arguments.folders:
        comparison.compare_folder(folder)
    if arguments.damaged:
        comparison.compare_damaged(arguments.damaged)
    formulas = RandomFormulas(Random(arguments.seed))
    comparison.compare_made("random listings", [formulas.certificate() for _ in range(arguments.listings)])
    tally = comparison.by_origin
    print(tally.table("origin"), comparison.by_kind.table("holds evidence of the kind"), sep="\n\n")
    agreed = tally.total(Result.ACCEPTED.value) + tally.total(Result.REJECTED.value)
    skipped = tally.total(Result.AT_LIMIT.value) + tally.total(Result.FORMAT_1.value)
    print(f"\n{agreed} passed, {tally.total(DISAGREE)} failed, {skipped} skipped")
    # Limits must not hollow the comparison out unnoticed.
    if tally.total(Result.AT_LIMIT.value) * 10 >= agreed:
        raise SystemExit("too few certificates were compared: raise --max-work or --seconds")
    return 1 if tally.total(DISAGREE) else 0


sys.exit(main())
