"""The tree that a formula is parsed into."""

from dataclasses import dataclass

from pmc_core.formula.tokens import Token

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
# From the loosest binding to the tightest.
LEVELS = (("|",), ("&",), COMPARISONS, ("+", "-"), ("*", "/"))


@dataclass(frozen=True)
class Node:
    """kind: number, name, call, negate, power, or chain, whose `parts` are joined by `signs`."""

    kind: str
    token: Token
    parts: tuple["Node", ...] = ()
    signs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Line:
    """A term has no `name`."""

    name: Token | None
    value: Node
