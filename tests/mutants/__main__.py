"""Breaks the trusted crates in one place at a time, and lists the mutants that no recorded check tells apart."""

import argparse
import os
import re
import shutil
import subprocess
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from weaving import Mutant, build

ROOT = Path(__file__).resolve().parents[2]
MOST_RECORDS = 1000
# Processor time is limited, since the clock would count the other jobs too.
LIMITED = ["prlimit", "--cpu=10", "--as=8000000000", "--core=0"]


def fresh_copy() -> Path:
    folder = ROOT / "target/mutants"
    for file in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / file, folder / file)
    return folder


def replay(program: Path, records: list[Path], mutant: Mutant | None) -> subprocess.CompletedProcess[str]:
    picked = {"MPL_MUTANT": str(mutant.number)} if mutant else {}
    command = [*LIMITED, str(program), "--ignored", "--nocapture"]
    listed = "".join(f"{record}\n" for record in records)
    return subprocess.run(command, input=listed, env=picked, capture_output=True, text=True, errors="replace")


def records_by_mutant(program: Path, records: list[Path], pool: ThreadPoolExecutor) -> dict[int, list[Path]]:
    """The records that come to each mutant, the quickest first."""

    def timed(record: Path) -> tuple[float, Path, list[int]]:
        started = time.monotonic()
        run = replay(program, [record], None)
        if run.returncode != 0:
            raise SystemExit(f"{record} gets another result with no mutant; record it again")
        return time.monotonic() - started, record, [int(one) for one in re.findall(r"reached (\d+)", run.stderr)]

    reaching = defaultdict(list)
    for _, record, reached in sorted(pool.map(timed, records)):
        for number in reached:
            reaching[number].append(record)
    return reaching


def some_of(records: list[Path]) -> list[Path]:
    """The quickest, and a spread of the others."""
    return records[:MOST_RECORDS] + records[MOST_RECORDS :: max(1, 4 * len(records) // MOST_RECORDS)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recording", type=Path, help="the folder that the tests have filled under MPL_RECORDING")
    parser.add_argument("--again", type=Path, help="an earlier output; its mutants are tried on all their records")
    arguments = parser.parse_args()
    program, mutants, unviable = build(fresh_copy())

    def line(mutant: Mutant) -> str:
        return f"{mutant.file}:{mutant.mutation.line}: {mutant.mutation.description}"

    if arguments.again:
        listed = {one.partition(" ")[2] for one in arguments.again.read_text().splitlines()}
        mutants = [mutant for mutant in mutants if line(mutant) in listed]
    pick = list if arguments.again else some_of
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        reaching = records_by_mutant(program, sorted(arguments.recording.resolve().iterdir()), pool)

        def is_caught(mutant: Mutant) -> bool:
            records = pick(reaching[mutant.number])
            return bool(records) and replay(program, records, mutant).returncode != 0

        survivors = 0
        for mutant, caught in zip(mutants, pool.map(is_caught, mutants), strict=True):
            if not caught:
                survivors += 1
                print("survives" if reaching[mutant.number] else "unreached", line(mutant), flush=True)
    print(f"{len(mutants)} mutants: {len(mutants) - survivors} caught, {survivors} not; {unviable} more do not compile")


if __name__ == "__main__":
    main()
