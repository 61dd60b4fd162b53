"""A parsed formula as a callable log density, with its likelihoods, its priors and its bounds."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pmc_core.arrays import Bound, FloatArray, IntArray
from pmc_core.checks import as_bounds
from pmc_core.errors import PmcError
from pmc_core.formula.bounds import is_bound, stated_bounds
from pmc_core.formula.compiler import Compiler
from pmc_core.formula.distribution_properties import RANGES, support
from pmc_core.formula.distributions import DISCRETE
from pmc_core.formula.functions import ARGUMENTS, resolve, resolve_distribution
from pmc_core.formula.lint.calls import is_distribution
from pmc_core.formula.lint.conditions import check_bars
from pmc_core.formula.lint.model import check_likelihood, model_notes
from pmc_core.formula.lint.names import NameCheck
from pmc_core.formula.rows import Rows
from pmc_core.formula.statements import Likelihood, Prior, likelihood_of, statement
from pmc_core.formula.steps import Value
from pmc_core.formula.tokens import Token
from pmc_core.formula.tree import Line, Node, addends, source_of

_NO_PARAMETER = "The formula has no parameter. Any name that is not a data column is one, as x is in -x^2/2."


def _constrained_node(node: Node, definitions: Mapping[str, Line], is_positive: bool) -> Node:
    """Return the node that an argument's range constrains.

    This looks through definitions, and for a positive argument, through sqrt(x) and 1/x.
    """
    if node.kind == "name" and node.token.text in definitions:
        return _constrained_node(definitions[node.token.text].value, definitions, is_positive)
    is_root = node.kind == "call" and node.token.text == "sqrt"
    if is_positive and (is_root or (node.operators == ("/",) and node.parts[0].kind == "number")):
        return _constrained_node(node.parts[-1], definitions, is_positive)
    return node


def _prior_support(prior: Prior) -> FloatArray:
    """Return (low, high) for each coordinate of the prior's parameter."""
    box = np.tile(support(prior.distribution), (len(prior.parameter.coordinates), 1))
    for side, limit in enumerate(prior.arguments if prior.distribution == "uniform" else ()):
        if limit.fixed is not None:
            box[:, side] = limit.fixed
    return box


class Program:
    """A compiled formula. Call it on points of shape (n, d) for their log densities.

    `unknown_bounds` are the names in `bounds` that are not parameters. `cost` counts operations per point. No
    likelihood uses the `excluded_rows`, which count from 0.
    """

    def __init__(
        self,
        lines: list[Line],
        columns: Mapping[str, Any],
        bounds: Mapping[str, Bound],
        excluded_rows: Collection[int] = (),
    ) -> None:
        check_bars(lines)
        typed = [(line.value.token, stated_bounds(line.value)) for line in lines if is_bound(line)]
        self.lines = lines = [line for line in lines if not is_bound(line)]
        bounded = {*bounds, *(name for _, limits in typed for name in limits)}
        stated = [line.left.token.text for line in lines if line.left]
        calls = [(resolve_distribution(line.left, line.value), line.value) for line in lines if line.left]
        compiler = Compiler(lines, columns, {*bounded, *stated}, Rows(lines, columns, excluded_rows))
        self.likelihoods: list[Likelihood] = []
        self.priors: dict[str, Prior] = {}
        self.has_other_terms, self._truncated_terms = False, list[str]()
        terms = [term for line in lines for term in self._terms(line, compiler)]
        self.steps, self.rows, self.names = compiler.steps, compiler.rows, compiler.names
        if not self.names:
            raise PmcError(_NO_PARAMETER)
        name_check = NameCheck(lines, compiler, self.priors, bounded, bool(self.likelihoods))
        name_check.check()
        self.parameters, self.notes = compiler.parameters, [*name_check.notes(), *self.rows.notes]
        self.bounds = np.tile([-np.inf, np.inf], (len(self.names), 1))
        self.unknown_bounds = self._apply_bounds(bounds)
        for token, limits in typed:
            self._apply_bound_line(token, limits)
        self._apply_implied_bounds(calls, compiler)
        self._others = Value(np.zeros(()))
        for term in terms:
            self._others = compiler.emit("+", [self._others, term], lines[0].value.token)
        self._prior_logs = {
            name: logs for name, prior in self.priors.items() for logs in self._prior_terms(prior, compiler)
        }
        if self._others.fixed is not None and not self._prior_logs:
            raise PmcError(_NO_PARAMETER)
        self.cost = compiler.cost
        if stated:
            is_free = np.isinf(self.bounds)
            unbounded = {name for name, each in self.parameters.items() if is_free[each.coordinates].all()}
            self.notes += model_notes(lines, compiler, self.priors, unbounded)

    def _terms(self, line: Line, compiler: Compiler) -> Iterator[Value]:
        if line.name:
            compiler.define(line, line.name)
        elif line.left is None:
            self._check_has_one_value(line.value, compiler)
            yield from (self._term(addend, compiler) for addend in addends(line.value))
        elif isinstance(found := statement(line.left, line.value, compiler), Prior):
            name = found.parameter.token.text
            if name in self.priors and self.priors[name].stated:
                raise line.left.token.error(f"{name} has a prior already. Keep one of the two.")
            self.has_other_terms |= name in self.priors
            self.priors[name] = found
        elif isinstance(found, Likelihood):
            check_likelihood(line.left, line.value, found, self.likelihoods)
            self.likelihoods.append(found)
            # The likelihood is on its own rows already.
            yield replace(compiler.emit("total", [found.logs], line.value.token), column=None)
        else:
            yield found

    @staticmethod
    def _check_has_one_value(term: Node, compiler: Compiler) -> None:
        cost = compiler.cost
        if (column := compiler.compile(term).column) is not None:
            raise column.error(
                f"{column.text} has a value for every row of the data. Put this term inside sum(...)."
            )
        compiler.cost = cost  # those steps are never run

    def _term(self, node: Node, compiler: Compiler) -> Value:
        """Compile a plain term, and record it as a likelihood or a prior if it has the form of one."""
        is_sum = node.kind == "call" and resolve(node) == "sum"
        inner = node.parts[0] if is_sum else node
        if not is_distribution(inner):
            value = compiler.compile(inner)
            if is_sum and value.observed:
                self.likelihoods.append(likelihood_of(compiler, node.token, value))
            else:
                self.has_other_terms |= value.fixed is None
            return compiler.emit("sum", [value], node.token) if is_sum else value
        distribution, parts = resolve(inner), [compiler.compile(part) for part in inner.parts]
        value, variable = compiler.emit(distribution, parts, inner.token), parts[0]
        name = source_of(inner.parts[0])
        if is_sum and variable.fixed is not None and variable.column:
            self.likelihoods.append(likelihood_of(compiler, node.token, value, distribution, name, parts))
        elif name in compiler.parameters and name not in self.priors and not is_sum:
            self.priors[name] = Prior(compiler.parameters[name], distribution, parts[1:], stated=False)
        else:
            self.has_other_terms |= variable.fixed is None
        return compiler.emit("sum", [value], node.token) if is_sum else value

    def _apply_bounds(self, bounds: Mapping[str, Bound]) -> list[str]:
        """Apply the bounds, and return those of their names that are no parameter."""
        box, indices = self.bounds, {name: [j] for j, name in enumerate(self.names)}
        for name, parameter in self.parameters.items():
            indexed = name + (parameter.group.label if parameter.group else "")
            indices[name] = indices[indexed] = parameter.coordinates.tolist()
        for name, bound in bounds.items():
            if name in indices:
                box[indices[name]] = _intersection(box[indices[name]], as_bounds([bound], [name]))
        return [name for name in bounds if name not in indices]

    def _apply_bound_line(self, token: Token, limits: Mapping[str, Bound]) -> None:
        if unknown := self._apply_bounds(limits):
            raise token.error(
                f"a condition by itself is read as a bound, but {unknown[0]} is no parameter. To use only "
                "some rows, write sum(where(condition, a log density, 0))."
            )
        if not (self.bounds[:, 0] < self.bounds[:, 1]).all():
            raise token.error("this bound leaves no room beside the others. Widen one of them.")

    def _apply_implied_bounds(self, distributions: list[tuple[str, Node]], compiler: Compiler) -> None:
        """Bound each parameter that is a whole argument with a limited range, such as an sd."""
        for distribution, call in distributions:
            for role, argument in zip(ARGUMENTS[distribution][1:], call.parts, strict=True):
                if span := RANGES.get("rate" if role == "mean" and distribution in DISCRETE else role):
                    node = _constrained_node(argument, compiler.definitions, span[1] == np.inf)
                    is_whole = node.kind == "name" or (node.kind == "index" and self.rows.read_by(node))
                    if is_whole and (parameter := self.parameters.get(node.token.text)):
                        indices = parameter.coordinates
                        self.bounds[indices] = _intersection(self.bounds[indices], np.array([span]))

    def _prior_terms(self, prior: Prior, compiler: Compiler) -> Iterator[Value]:
        """Apply a ~ prior's support as bounds, and yield its log density, renormalised if truncated."""
        token, indices, own = prior.parameter.token, prior.parameter.coordinates, _prior_support(prior)
        box = _intersection(self.bounds[indices], own)
        if not prior.stated:
            self._truncated_terms += [token.text] if (box != own).any() else []
            return
        if not (box[:, 0] < box[:, 1]).all():
            raise token.error(f"the prior of {token.text} has no room within its bounds. Widen one of them.")
        self.bounds[indices] = box
        logs = compiler.emit(prior.distribution, [prior.parameter.value, *prior.arguments], token)
        if (box != own).any():
            limits = [Value(box[:, 0]), Value(box[:, 1])]
            mass = compiler.emit(f"mass of {prior.distribution}", [*limits, *prior.arguments], token)
            logs = compiler.emit("-", [logs, mass], token)
            cut = np.flatnonzero((box != own).any(axis=1))
            name = token.text if len(cut) == len(box) else self.names[indices[cut[0]]]
            low, high = box[cut[0]]
            self.notes.append(f"The prior of {name} is cut to ({low:g}, {high:g}), and renormalised.")
        yield compiler.emit("total", [logs], token)

    @property
    def without_prior(self) -> list[str]:
        return [name for name in self.parameters if name not in self.priors]

    @property
    def evidence_doubt(self) -> str:
        """A sentence on why the model's evidence is not the probability of its data, or "" if it is."""
        if not self.likelihoods:
            return ""
        if names := self.without_prior:
            verb = "has" if len(names) == 1 else "have"
            cause = f"{', '.join(names[:6])} {verb} no prior, or an improper one"
        elif self._truncated_terms:
            cause = (
                f"a bound cuts the prior of {self._truncated_terms[0]}, which only a ~ statement renormalises"
            )
        elif self.has_other_terms:
            cause = "a term that is no likelihood or prior may leave the prior improper"
        else:
            return ""
        return f"The evidence means nothing here: {cause}."

    def evaluate(self, points: FloatArray, wanted: Sequence[Value]) -> list[FloatArray]:
        with np.errstate(all="ignore"):
            return self.steps.evaluate(points, wanted)

    @property
    def observed_rows(self) -> IntArray:
        """The rows of the table, from 0, that at least one likelihood uses."""
        return np.unique(np.concatenate([each.rows for each in self.likelihoods]))

    def log_likelihoods(self, points: FloatArray) -> FloatArray:
        """Return the log-likelihood for each point and each of the `observed_rows`."""
        rows = self.observed_rows
        logs = np.zeros((len(points), len(rows)))
        parts = self.evaluate(points, [each.logs for each in self.likelihoods])
        for each, part in zip(self.likelihoods, parts, strict=True):
            logs[:, np.searchsorted(rows, each.rows)] += part
        return logs

    def __call__(self, points: FloatArray, without: Collection[str] = ()) -> FloatArray:
        """Return the log density at each point, without the ~ priors of the parameters in `without`."""
        priors = [logs for name, logs in self._prior_logs.items() if name not in without]
        logs: FloatArray = np.sum(self.steps.evaluate(points, [self._others, *priors]), axis=0)[:, 0]
        return logs


def _intersection(box: FloatArray, other: FloatArray) -> FloatArray:
    return np.column_stack([np.maximum(box[:, 0], other[:, 0]), np.minimum(box[:, 1], other[:, 1])])
