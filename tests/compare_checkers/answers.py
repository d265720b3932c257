"""What each checker says of a certificate."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from second_checker.check import check
from second_checker.errors import Limit, OtherFormat, Rejected

BATCH = 200
# The first checker stopped at a limit if its message holds one of these.
LIMITS = ("raise it with --max-", "a square root is irrational")


class Result(Enum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    AT_LIMIT = "at a limit"
    FORMAT_1 = "format 1"


@dataclass
class Answer:
    result: Result
    # The name and the verdict of each claim.
    claims: list[tuple[str, str]] = field(default_factory=list)
    reason: str = field(default="", compare=False)


def first_answers(program: str, max_work: int, paths: list[Path]) -> Iterator[Answer]:
    for start in range(0, len(paths), BATCH):
        batch = [str(path) for path in paths[start : start + BATCH]]
        command = [program, "--json", "--jobs", "1", "--max-work", str(max_work), "--", *batch]
        run = subprocess.run(command, capture_output=True, check=False)
        lines = [json.loads(line) for line in run.stdout.splitlines()]
        if [line["path"] for line in lines] != batch:
            raise SystemExit(f"{program} exited with {run.returncode} after {len(lines)} of {batch}: {run.stderr!r}")
        for line in lines:
            if line["accepted"]:
                yield Answer(Result.ACCEPTED, [(claim["name"], claim["verdict"]) for claim in line["claims"]])
            else:
                at_limit = any(words in line["error"] for words in LIMITS)
                yield Answer(Result.AT_LIMIT if at_limit else Result.REJECTED, reason=line["error"])


def second_answer(data: bytes, seconds: int) -> Answer:
    try:
        return Answer(Result.ACCEPTED, list(check(data, seconds).items()))
    except Rejected as error:
        return Answer(Result.REJECTED, reason=str(error))
    except Limit as error:
        return Answer(Result.AT_LIMIT, reason=str(error))
    except OtherFormat as error:
        return Answer(Result.FORMAT_1, reason=str(error))
