"""Lark's Earley parser on workloads/attachment.ctag's rules, choosing one tree from its forest."""

from collections.abc import Callable
from typing import Any

from lark import Lark
from timing import measure

RULES = """
start: np vp
np: DET N | np pp
vp: V np | vp pp
pp: P np
DET: "the" | "a"
N: "cat" | "dog" | "hill" | "park" | "lamp"
V: "saw" | "found"
P: "in" | "on" | "near"
%ignore " "
"""

parser = Lark(RULES, parser="earley", lexer="basic")


def prepare(case: dict[str, Any]) -> Callable[[], bool]:
    return lambda: bool(parser.parse(case["text"]).children)


measure(prepare)
