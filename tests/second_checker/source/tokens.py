"""Splits a source into tokens."""

import re
from dataclasses import dataclass

from ..errors import require

RESERVED = frozenset("true false if then else div mod while choose by".split())
SIGNS = {"≥": ">=", "≤": "<=", "≠": "!=", "∧": "&&", "∨": "||", "¬": "!", "→": "->", "−": "-"}
TOKEN = re.compile(
    r"""(?P<gap>      [\t-\r\x20\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+ | //[^\n\r]* | /\*.*?\*/ )
      | (?P<unclosed> /\* )
      | (?P<word>     [A-Za-z_][A-Za-z0-9_]* )
      | (?P<number>   [0-9]+ (\.[0-9]+)? )
      | (?P<sign>     := | == | != | <= | >= | && | \|\| | -> | \.\. | . )""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True)
class Token:
    kind: str
    text: str
    line: int


def tokens(source: str) -> list[Token]:
    """The last token is of the kind `end`."""
    found = []
    line = 1
    for match in TOKEN.finditer(source):
        kind = str(match.lastgroup)
        require(kind != "unclosed", f"source, line {line}: a comment is never closed")
        if kind != "gap":
            found.append(Token(kind, SIGNS.get(match[0], match[0]), line))
        line += match[0].count("\n")
    return [*found, Token("end", "", line)]
