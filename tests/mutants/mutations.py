"""Finds the small ways in which a Rust file can be broken."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import tree_sitter_rust
from tree_sitter import Language, Node, Parser

OPERATORS = {
    "==": ["!="],
    "!=": ["=="],
    "<": ["<=", ">"],
    "<=": ["<", ">"],
    ">": [">=", "<"],
    ">=": [">", "<"],
    "&&": ["||"],
    "||": ["&&"],
    "+": ["-"],
    "-": ["+"],
    "*": ["+"],
    "/": ["*"],
    "%": ["/"],
    "&": ["|"],
    "|": ["&"],
    "<<": [">>"],
    ">>": ["<<"],
}
OPPOSITES = {"true": "false", "false": "true", "TRUE": "FALSE", "FALSE": "TRUE"}
RESULTS = {"()": ["()"], "bool": ["true", "false"], "Formula": ["TRUE", "FALSE"]}
WITHOUT_RUNNING_CODE = {"const_item", "static_item", "use_declaration", "attribute_item", "macro_invocation"}
# Leaving these out only moves a limit.
COUNTS_WORK = re.compile(r"[\w.]*\b(spend|count)\(")


@dataclass(frozen=True)
class Mutation:
    """The expression or block between two bytes of a file, and what takes its place."""

    start: int
    end: int
    line: int
    replacement: str
    description: str


def text(node: Node | None) -> str:
    return (node.text or b"").decode() if node else ""


def mutations(source: bytes) -> list[Mutation]:
    return list(under(Parser(Language(tree_sitter_rust.language())).parse(source).root_node))


def under(node: Node) -> Iterator[Mutation]:
    if node.type in WITHOUT_RUNNING_CODE or node.type.endswith("_pattern") and node.type != "match_pattern":
        return
    for target, replacement in replacements(node):
        old = "the body" if target.type == "block" else f"`{text(target)}`"
        description = " ".join(f"{old} becomes `{replacement}`".split())
        yield Mutation(target.start_byte, target.end_byte, target.start_point.row + 1, replacement, description)
    for child in node.named_children:
        if node.type != "match_pattern" or child == node.child_by_field_name("condition"):
            yield from under(child)


def replacements(node: Node) -> Iterator[tuple[Node, str]]:
    field = node.child_by_field_name
    condition, body = field("condition"), field("body")
    if node.type in ("binary_expression", "compound_assignment_expr"):
        suffix = "" if node.type == "binary_expression" else "="
        for other in OPERATORS.get(text(field("operator")).removesuffix(suffix), []):
            yield node, f"({text(field('left'))}) {other}{suffix} ({text(field('right'))})"
    elif node.type == "unary_expression" and text(node)[0] in "!-":
        yield node, text(node)[1:]
    elif node.type in ("boolean_literal", "identifier") and text(node) in OPPOSITES:
        yield node, OPPOSITES[text(node)]
    elif node.type in ("if_expression", "match_pattern") and condition and not condition.type.startswith("let_"):
        yield from ((condition, value) for value in ("true", "false"))
    elif node.type == "expression_statement" and text(node).endswith(";") and not COUNTS_WORK.match(text(node)):
        if node.children[0].type in ("call_expression", "try_expression", "assignment_expression"):
            yield node.children[0], "Default::default()"
    elif node.type == "array_expression" and not field("length") and node.named_child_count > 1:
        # An element that becomes its neighbour is lost to a conjunction or a disjunction.
        elements = node.named_children
        yield from ((element, text(elements[at - 1])) for at, element in enumerate(elements))
    elif node.type == "function_item" and body:
        yield from ((body, value) for value in results(text(field("return_type")) or "()"))


def results(return_type: str) -> list[str]:
    if inner := re.fullmatch(r"(?:Checked|Parsed)<(.*)>|Result<(.*), \w+>", return_type):
        return [f"Ok({value})" for value in results(inner[1] or inner[2])]
    return ["None"] if return_type.startswith("Option<") else RESULTS.get(return_type, [])
