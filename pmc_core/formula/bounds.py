"""Parse the bounds that users type."""

import re

from pmc_core.arrays import Bound
from pmc_core.errors import PmcError
from pmc_core.formula.lint.conditions import is_condition
from pmc_core.formula.tokens import canonical
from pmc_core.formula.tree import Line, Node, source_of

_NUMBER = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[-+]?inf)"
_NAME = r"(?!inf\b)([^\W\d]\w*(?:\[[\w.]+\])?)"
_RANGE = re.compile(rf"(?:{_NUMBER}<)?{_NAME}(?:<{_NUMBER})?")
_PAIR = re.compile(rf"{_NAME}[=:][(\[]?{_NUMBER}?[,:]{_NUMBER}?[)\]]?")


def parse_bounds(text: str) -> dict[str, Bound]:
    """Parse entries such as "sigma > 0", "0 < p < 1" or "p = 0:1", split by semicolons, commas or lines."""
    text = re.sub(r"[^\S\n]", "", canonical(text)).replace("−", "-").replace("∞", "inf")
    text = re.sub(">=|≥", ">", re.sub("<=|≤", "<", text))
    bounds: dict[str, Bound] = {}
    for line in filter(None, re.split(r"[;\n]", text)):
        for entry in [line] if _PAIR.fullmatch(line) else filter(None, line.split(",")):
            match = _RANGE.fullmatch("<".join(entry.split(">")[::-1]))
            if match and (match[1] or match[3]) and not {"<", ">"} <= set(entry):
                low, name, high = match.groups()
            elif match := _PAIR.fullmatch(entry):
                name, low, high = match.groups()
            else:
                raise PmcError(f"Cannot read the bounds {entry[:40]!r}. Write them as sigma > 0; 0 < p < 1.")
            before = bounds.get(name, (None, None))
            bounds[name] = (float(low) if low else before[0], float(high) if high else before[1])
    return bounds


def is_bound(line: Line) -> bool:
    """Return whether a line of a formula is only a condition, which is read as a bound."""
    return line.name is None and line.left is None and is_condition(line.value)


def stated_bounds(condition: Node) -> dict[str, Bound]:
    """Return the bounds that a line such as s > 0, or 0 < p < 1 and s > 0, states."""
    if condition.token.source.startswith("<-", condition.token.position):
        raise condition.token.error("define a name with =, not <-. For a negative bound, write < -1.")
    parts = condition.parts if condition.operators[0] == "&" else [condition]
    try:
        if all(is_condition(part) and set(part.operators) <= {"<", "<=", ">", ">="} for part in parts):
            return parse_bounds(";".join(map(source_of, parts)))
    except PmcError:
        pass
    raise condition.token.error(
        "a condition by itself is read as a bound, so it must compare one parameter with numbers, as s > 0 "
        "does. For any other, write where(condition, 0, -inf)."
    )
