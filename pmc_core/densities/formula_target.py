"""A formula, its data and its bounds as a Target."""

from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any

from pmc_core.arrays import Bound
from pmc_core.densities.target import Target
from pmc_core.errors import PmcError
from pmc_core.formula.parser import parse
from pmc_core.formula.program import Program
from pmc_core.formula.tokens import canonical
from pmc_core.tables.columns import named_columns

MOST_CELLS = 2_000_000_000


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
