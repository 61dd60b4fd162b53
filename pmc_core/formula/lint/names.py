"""Detect names that became parameters or constants by mistake, such as a misspelt column."""

from collections.abc import Collection, Iterator, Mapping

from pmc_core.formula.compiler import Compiler
from pmc_core.formula.distributions import DISCRETE, DISTRIBUTIONS
from pmc_core.formula.functions import known_function
from pmc_core.formula.inputs import nearest
from pmc_core.formula.lint.calls import continuous_count_error
from pmc_core.formula.statements import Prior
from pmc_core.formula.tree import Line, all_nodes, walk

_R_CONSTANTS = {
    "TRUE": "Write 1.",
    "FALSE": "Write 0.",
    "NA": "A row that lacks a value is left out for you.",
}


def _similar_column(name: str, columns: Collection[str]) -> str | None:
    """Return a column that the name may have been meant for: dosage, say, for Dose_mg."""
    if len(name) < 3 or "_" in name[1:3] or name.lower().startswith(("sigma", "beta", "alpha")):
        return None
    words = {word: column for column in columns for word in column.lower().split("_") if len(word) > 2}
    starts = (words[word] for word in words if word[:3] == name[:3].lower())
    return next(starts, None) or words.get(nearest(name, words, 0.7) or "")


class NameCheck:
    """Check a formula's names: `check` raises for certain mistakes, and `notes` yields likely ones.

    `bounded` are the names with bounds. `has_likelihood` is false for a density without data.
    """

    def __init__(
        self,
        lines: list[Line],
        compiler: Compiler,
        priors: Mapping[str, Prior],
        bounded: Collection[str],
        has_likelihood: bool,
    ) -> None:
        self._compiler, self._priors, self._bounded = compiler, priors, bounded
        self._has_likelihood, self._has_statements = has_likelihood, any(line.left for line in lines)
        self._nodes = all_nodes(lines)
        mentioned = {node.token.text for node in self._nodes}
        self._unread = [name for name in compiler.columns if name not in {*mentioned, *compiler.definitions}]
        self._without_prior = [name for name in compiler.parameters if name not in priors]

    def _uses(self, name: str) -> int:
        return sum(node.token.text == name and node.kind in {"name", "index"} for node in self._nodes)

    def _is_declared(self, name: str) -> bool:
        is_stated = name in self._priors and self._priors[name].stated
        return name in self._bounded or (is_stated and self._has_likelihood)

    def _is_only_a_factor(self, name: str) -> bool:
        """Return whether the name only multiplies another parameter, so that neither is identifiable."""
        for product in (node for node in self._nodes if set(node.operators) == {"*"}):
            factors = [part.token.text for part in product.parts if part.kind == "name"]
            if name in factors and len(factors) == len(product.parts) == 2 and self._uses(name) == 1:
                (other,) = set(factors) - {name}
                return other in self._compiler.parameters and self._uses(other) == 1 + (other in self._priors)
        return False

    def _check_not_a_column(self, name: str) -> None:
        token, unread = self._compiler.parameters[name].token, self._unread
        if same := next((column for column in unread if column.lower() == name.lower()), None):
            raise token.error(
                f"the formula has {name}, but the data's column is {same}. Match its case, or give the "
                "parameter another name."
            )
        if name in _R_CONSTANTS and self._compiler.rows.total:
            raise token.error(
                f"{name} is no column or constant, so it would be a parameter. {_R_CONSTANTS[name]}"
            )
        close = nearest(name, unread, 0.66) if self._has_statements and len(name) > 1 else None
        is_free = self._has_likelihood and name in self._without_prior
        if not close and is_free and self._is_only_a_factor(name):
            close = _similar_column(name, unread)
        if close:
            raise token.error(
                f"there is no column {name}, and it has no prior, so it would be a free parameter. Did you "
                f"mean {close}? If not, give it a prior or a name less like it."
            )

    def _unused(self) -> list[str]:
        """Return the names that have a prior and appear nowhere else."""
        return [name for name in self._priors if self._has_likelihood and self._uses(name) == 1]

    def check(self) -> None:
        for name in self._compiler.parameters:
            if not self._is_declared(name):
                self._check_not_a_column(name)
        for name in self._unused():
            if len(name) > 2 and (close := nearest(name, self._without_prior, 0.7)):
                raise self._compiler.parameters[name].token.error(
                    f"{name} has a prior but is used nowhere, and {close} has no prior. Did you mean {close}?"
                )
        # This comes last, since a misspelt column also leaves a parameter where a count belongs.
        for call, name in self._compiler.continuous_counts:
            if (prior := self._priors.get(name)) and prior.stated and prior.distribution in DISCRETE:
                raise call.parts[0].token.error(
                    f"there is no column {name}, and a parameter cannot be a count: "
                    "parameters must be continuous."
                )
            raise continuous_count_error(call, name)

    def _constants_as_parameters(self) -> Iterator[str]:
        """Yield a remark for each e or pi that is used where a parameter would be expected."""
        compiler = self._compiler
        used = {*compiler.parameters, *compiler.definitions, *compiler.columns}
        in_functions = {
            part.token.position
            for node in self._nodes
            if known_function(node) in {"sin", "cos", "tan", "log", "sqrt"}
            or (set(node.operators) & {"*", "/"} and any(part.kind == "number" for part in node.parts))
            for part in walk(node)
        }
        for node in self._nodes:
            for k, part in enumerate(node.parts):
                if part.kind != "name" or (name := part.token.text) in used:
                    continue
                is_base = k == 0 and (node.kind == "power" or node.token.text in {"pow", "log"})
                is_argument = known_function(node) in DISTRIBUTIONS
                is_suspect = is_argument or part.token.position not in in_functions
                if name == "e" and not is_base:
                    yield "e is Euler's number here, 2.718…"
                elif name in {"pi", "π"} and self._has_likelihood and is_suspect:
                    yield f"{name} is the constant 3.141… here"

    def notes(self) -> Iterator[str]:
        for constant in dict.fromkeys(self._constants_as_parameters()):
            yield f"The name {constant}. If it is meant as a parameter, give it a prior or another name."
        for name in self._without_prior if self._has_likelihood else ():
            if name not in self._bounded and (close := _similar_column(name, self._unread)):
                yield f"{name} is no column and has no prior, so it is a parameter. Did you mean {close}?"
        for name in self._unused():
            # An unused parameter whose prior depends on other parameters is a deliberate prediction.
            if all(argument.fixed is not None for argument in self._priors[name].arguments):
                close = nearest(name, self._without_prior, 0.0)
                hint = f" Did you mean {close}, which has no prior?" if close else ""
                yield f"{name} has a prior but is used nowhere, so the data say nothing of it.{hint}"
