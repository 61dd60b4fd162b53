"""A formula, its data and its bounds as a Target."""

import re
from collections.abc import Mapping
from concurrent.futures import Executor
from itertools import pairwise
from typing import Any

from pmc_core.densities.target import Bound, Target
from pmc_core.errors import PmcError
from pmc_core.formula.functions import OVER_ROWS
from pmc_core.formula.parser import parse
from pmc_core.formula.program import Program
from pmc_core.formula.tokens import canonical, tokenise
from pmc_core.tables.columns import named_columns

MOST_CELLS = 2_000_000_000
_NUMBER, _NAME = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[-+]?inf)", r"(?!inf\b)([^\W\d]\w*)"
_RANGE = re.compile(rf"(?:{_NUMBER}<)?{_NAME}(?:<{_NUMBER})?")
_PAIR = re.compile(rf"{_NAME}[=:][(\[]?{_NUMBER}?[,:]{_NUMBER}?[)\]]?")


class FormulaTarget(Target):
    def __init__(
        self, text: str, data: Any, bounds: Mapping[str, Bound] | None, executor: Executor | None
    ) -> None:
        if bounds is not None and not isinstance(bounds, Mapping):
            raise PmcError("A formula's bounds go by name, as in {'sigma': (0, None)}.")
        limits = {canonical(str(name)): bound for name, bound in (bounds or {}).items()}
        self.program = Program(parse(text), named_columns(data), limits)
        names = list(self.program.parameters)
        if strays := [name for name in limits if name not in names]:
            raise PmcError(
                f"The bounds name {strays[0][:40]!r}, which is not a parameter. The parameters are "
                f"{', '.join(names)}."
            )
        super().__init__(
            self.program, len(names), names=names, bounds=[*map(limits.get, names)], executor=executor
        )

    def check_work(self, n_points: int) -> None:
        if (cells := n_points * self.program.rows) > MOST_CELLS:
            raise PmcError(
                f"That is too much work for a formula: points × rows is {cells:,}, and the limit is "
                f"{MOST_CELLS:,}. Use fewer of either."
            )


def uses_rows(text: str) -> bool:
    return any(
        token.text in {*OVER_ROWS, "Σ"} and after.text == "(" for token, after in pairwise(tokenise(text))
    )


def parse_bounds(text: str) -> dict[str, Bound]:
    """Entries such as "sigma > 0", "0 < p < 1" or "p = 0:1", separated by semicolons, commas or lines."""
    text = re.sub(r"[^\S\n]", "", canonical(text)).replace("−", "-").replace("∞", "inf")
    text = re.sub(">=|≥", ">", re.sub("<=|≤", "<", text))
    bounds: dict[str, Bound] = {}
    for line in filter(None, re.split(r"[;\n]", text)):
        for entry in [line] if _PAIR.fullmatch(line) else filter(None, line.split(",")):
            if (
                (match := _RANGE.fullmatch("<".join(entry.split(">")[::-1])))
                and (match[1] or match[3])
                and not {"<", ">"} <= set(entry)
            ):
                low, name, high = match.groups()
            elif match := _PAIR.fullmatch(entry):
                name, low, high = match.groups()
            else:
                raise PmcError(f"Cannot read the bounds {entry[:40]!r}. Write them as sigma > 0; 0 < p < 1.")
            before = bounds.get(name, (None, None))
            bounds[name] = (float(low) if low else before[0], float(high) if high else before[1])
    return bounds
