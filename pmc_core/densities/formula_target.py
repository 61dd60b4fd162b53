"""A formula, its data and its bounds as a Target."""

from collections.abc import Collection, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

from pmc_core.arrays import Bound
from pmc_core.densities.target import Target
from pmc_core.errors import PmcError
from pmc_core.formula.bounds import parse_bounds
from pmc_core.formula.parser import parse
from pmc_core.formula.program import Program
from pmc_core.formula.tokens import canonical
from pmc_core.tables.columns import named_columns

MAX_CELLS = 2_000_000_000


class FormulaTarget(Target):
    """`notes` says what was done unasked, such as leaving rows out.

    lenient: bounds on a name that is no parameter are noted, and not refused.
    excluded_rows: rows of the table, from 0, that no likelihood is to use.
    """

    def __init__(
        self,
        text: str,
        data: Any,
        bounds: Mapping[str, Bound] | str | None,
        executor: Executor | None,
        lenient: bool = False,
        excluded_rows: Collection[int] = (),
    ) -> None:
        bounds = parse_bounds(bounds) if isinstance(bounds, str) else bounds
        if bounds is not None and not isinstance(bounds, Mapping):
            raise PmcError("A formula's bounds go by name, as in 'sigma > 0' or {'sigma': (0, None)}.")
        limits = {canonical(str(name)): bound for name, bound in (bounds or {}).items()}
        self.program = program = Program(parse(text), named_columns(data), limits, excluded_rows)
        if program.unknown_bounds and not lenient:
            raise PmcError(
                f"The bounds name {program.unknown_bounds[0][:40]!r}, which is not a parameter. "
                f"The parameters are {', '.join(program.names)}."
            )
        program.notes += [
            f"The bounds of {name[:40]} are ignored, since it is no parameter."
            for name in program.unknown_bounds
        ]
        self.notes = tuple(program.notes)
        box = [(low, high) for low, high in program.bounds.tolist()]
        super().__init__(program, len(box), names=program.names, bounds=box, executor=executor)

    def without_priors(self, names: Collection[str]) -> Target:
        logpdf = partial(self.program, without=names)
        return Target(
            logpdf, self.dim, names=self.names, bounds=self.bounds.tolist(), executor=self._executor
        )

    def check_work(self, n_points: int) -> None:
        if (cells := n_points * len(self.program.rows)) > MAX_CELLS:
            raise PmcError(
                f"That is too much work for a formula: points × rows is {cells:,}, and the limit is "
                f"{MAX_CELLS:,}. Use fewer of either."
            )
