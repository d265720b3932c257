"""Checks one certificate, and prints a line of JSON. The exit status is that of `mpl-check`."""

import argparse
import json
import sys
from pathlib import Path

# Python puts this folder itself on the path when it is run by name, but the package is found from its parent.
sys.path[0] = str(Path(__file__).resolve().parent.parent)

from second_checker.check import check  # noqa: E402
from second_checker.errors import Limit, OtherFormat, Rejected  # noqa: E402


def main() -> int:
    parser = argparse.ArgumentParser(prog="second_checker", description=__doc__)
    parser.add_argument("certificate", help="a file, or - for standard input")
    parser.add_argument("--seconds", type=int, default=600, help="stop after this much processor time (0: never)")
    arguments = parser.parse_args()
    if not 0 <= arguments.seconds < 10**9:
        parser.error("--seconds must be between 0 and 10^9")
    path = arguments.certificate
    try:
        claims = check(sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes(), arguments.seconds)
    except (Rejected, OtherFormat, Limit, OSError) as error:
        print(json.dumps({"path": path, "accepted": False, "error": str(error)}))
        return 3 if isinstance(error, Limit) else 2
    listed = [{"name": name, "verdict": verdict} for name, verdict in claims.items()]
    print(json.dumps({"path": path, "accepted": True, "claims": listed}))
    if "refuted" in claims.values():
        return 1
    return 3 if "open" in claims.values() else 0


sys.exit(main())
