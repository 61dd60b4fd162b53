"""A parsed formula as a callable log density, with its likelihoods, its priors and its bounds."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pmc_core.arrays import Bound, FloatArray
from pmc_core.checks import as_bounds
from pmc_core.errors import PmcError
from pmc_core.formula.cautions import cautions, refuse_slipped_likelihood
from pmc_core.formula.expressions import Compiler
from pmc_core.formula.functions import ARGUMENTS, resolve, resolve_law
from pmc_core.formula.inputs import nearest
from pmc_core.formula.law_facts import RANGES, support
from pmc_core.formula.laws import COUNT_LAWS
from pmc_core.formula.slips import continuous_count, is_law, refuse_bare_condition
from pmc_core.formula.statements import Likelihood, Prior, statement
from pmc_core.formula.steps import Value
from pmc_core.formula.tree import Line, Node, source_of


def _addends(term: Node) -> Iterator[Node]:
    """The parts of a term that are simply added to the density."""
    if term.kind == "chain" and term.signs[0] in "+-":
        for sign, part in zip("+" + "".join(term.signs), term.parts, strict=True):
            yield from _addends(part) if sign == "+" else [Node("negate", part.token, (part,))]
    else:
        yield term


def _bare(node: Node, definitions: Mapping[str, Line], is_positive: bool) -> Node:
    """What must lie in an argument's range: through definitions, and if it is positive, sqrt(x) and 1/x."""
    if node.kind == "name" and node.token.text in definitions:
        return _bare(definitions[node.token.text].value, definitions, is_positive)
    is_root = node.kind == "call" and node.token.text == "sqrt"
    if is_positive and (is_root or (node.signs == ("/",) and node.parts[0].kind == "number")):
        return _bare(node.parts[-1], definitions, is_positive)
    return node


def _own_support(prior: Prior) -> FloatArray:
    """(low, high) for each of its coordinates."""
    box = np.tile(support(prior.law), (len(prior.parameter.coordinates), 1))
    for side, limit in enumerate(prior.arguments if prior.law == "uniform" else ()):
        if limit.fixed is not None:
            box[:, side] = limit.fixed
    return box


class Program:
    """`strays` are the names in `bounds` that are no parameter. `cost` counts operations per point."""

    def __init__(self, lines: list[Line], columns: Mapping[str, Any], bounds: Mapping[str, Bound]) -> None:
        stated = [line.left.token.text for line in lines if line.left]
        laws = [(resolve_law(line.left, line.value), line.value) for line in lines if line.left]
        compiler = Compiler(lines, columns, {*bounds, *stated})
        self.likelihoods: list[Likelihood] = []
        self.priors: dict[str, Prior] = {}
        self.has_other_terms, self._cut_terms = False, list[str]()
        terms = [term for line in lines for term in self._terms(line, compiler)]
        self.steps, self.rows, self.names = compiler.steps, compiler.rows, compiler.names
        self.parameters, self.notes = compiler.parameters, list(compiler.rows.notes)
        self._check_parameters(compiler, bounds, bool(stated))
        self.bounds, self.strays = self._given_bounds(bounds)
        self._narrow_to_uses(laws, compiler)
        self._others = Value(np.zeros(()))
        for term in terms:
            self._others = compiler.emit("+", [self._others, term], lines[0].value.token)
        self._prior_logs = {
            name: logs for name, prior in self.priors.items() for logs in self._prior_terms(prior, compiler)
        }
        if self._others.fixed is not None and not self._prior_logs:
            raise self._no_parameter()
        self.cost = compiler.cost
        if stated:
            is_free = np.isinf(self.bounds)
            unbounded = {name for name, each in self.parameters.items() if is_free[each.coordinates].all()}
            self.notes += cautions(lines, compiler, self.priors, unbounded)

    def _terms(self, line: Line, compiler: Compiler) -> Iterator[Value]:
        if line.name:
            compiler.define(line, line.name)
        elif line.left is None:
            refuse_bare_condition(line.value)
            yield from (
                self._term(addend, compiler) for addend in self._checked_addends(line.value, compiler)
            )
        elif isinstance(found := statement(line.left, line.value, compiler), Prior):
            name = found.parameter.token.text
            if name in self.priors and self.priors[name].stated:
                raise line.left.token.fault(f"{name} has a prior already. Keep one of the two.")
            self.has_other_terms |= name in self.priors
            self.priors[name] = found
        elif found.logs.column:
            refuse_slipped_likelihood(line.left, line.value, found, self.likelihoods)
            self.likelihoods.append(found)
            yield compiler.emit("sum", [found.logs], line.value.token)
        else:
            yield found.logs

    @staticmethod
    def _checked_addends(term: Node, compiler: Compiler) -> list[Node]:
        cost = compiler.cost
        if (column := compiler.compile(term).column) is not None:
            raise column.fault(
                f"{column.text} has a value for every row of the data. Put this term inside sum(...)."
            )
        compiler.cost = cost  # those steps are never run
        return list(_addends(term))

    def _term(self, node: Node, compiler: Compiler) -> Value:
        """A plain term, noted as a likelihood or a prior if it has the form of one."""
        is_sum = node.kind == "call" and resolve(node) == "sum"
        inner = node.parts[0] if is_sum else node
        if not is_law(inner):
            value = compiler.compile(inner)
            if is_sum and value.observed:
                self.likelihoods.append(Likelihood(value))
            else:
                self.has_other_terms |= value.fixed is None
            return compiler.emit("sum", [value], node.token) if is_sum else value
        law, (variable, *arguments) = resolve(inner), map(compiler.compile, inner.parts)
        value, name = compiler.emit(law, [variable, *arguments], inner.token), source_of(inner.parts[0])
        if is_sum and variable.fixed is not None and variable.column:
            self.likelihoods.append(Likelihood(value, law, arguments, name, variable.fixed))
        elif name in compiler.parameters and name not in self.priors and not is_sum:
            self.priors[name] = Prior(compiler.parameters[name], law, arguments, stated=False)
        else:
            self.has_other_terms |= variable.fixed is None
        return compiler.emit("sum", [value], node.token) if is_sum else value

    @staticmethod
    def _no_parameter() -> PmcError:
        return PmcError(
            "The formula has no parameter. Any name that is not a data column is one, as x is in -x^2/2."
        )

    def _check_parameters(
        self, compiler: Compiler, bounds: Mapping[str, Bound], has_statements: bool
    ) -> None:
        if not self.names:
            raise self._no_parameter()
        unused = [name for name in compiler.columns if name not in {*self.rows.inputs, *compiler.definitions}]
        for name, parameter in self.parameters.items():
            is_meant = name in bounds or (
                name in self.priors and self.priors[name].stated and self.likelihoods
            )
            same = next((column for column in unused if column.lower() == name.lower()), None)
            if same and not is_meant:
                raise parameter.token.fault(
                    f"the formula has {name}, but the data's column is {same}. Match its case, or give the "
                    "parameter another name."
                )
            if has_statements and not is_meant and len(name) > 1 and (close := nearest(name, unused, 0.66)):
                raise parameter.token.fault(
                    f"there is no column {name}, so it would be a parameter. Did you mean {close}? "
                    "If not, give it a prior or a name less like it."
                )
        # Last, since a misspelt column also leaves a parameter where a count belongs.
        if compiler.continuous_counts:
            call, name = compiler.continuous_counts[0]
            if name in self.priors and self.priors[name].stated and self.priors[name].law in COUNT_LAWS:
                raise call.parts[0].token.fault(
                    f"there is no column {name}, and a parameter cannot be a count: "
                    "parameters must be continuous."
                )
            raise continuous_count(call, name)

    def _given_bounds(self, bounds: Mapping[str, Bound]) -> tuple[FloatArray, list[str]]:
        box, strays = np.tile([-np.inf, np.inf], (len(self.names), 1)), []
        places = {name: [j] for j, name in enumerate(self.names)}
        for name, parameter in self.parameters.items():
            places |= dict.fromkeys(
                [name, name + (parameter.group.label if parameter.group else "")],
                parameter.coordinates.tolist(),
            )
        for name, bound in bounds.items():
            if name in places:
                box[places[name]] = _overlap(box[places[name]], as_bounds([bound], [name]))
            else:
                strays.append(name)
        return box, strays

    def _narrow_to_uses(self, laws: list[tuple[str, Node]], compiler: Compiler) -> None:
        """A parameter that stands alone as an sd, say, can only be positive."""
        for law, call in laws:
            for role, argument in zip(ARGUMENTS[law][1:], call.parts, strict=True):
                if span := RANGES.get("rate" if role == "mean" and law in COUNT_LAWS else role):
                    node = _bare(argument, compiler.definitions, span[1] == np.inf)
                    is_whole = node.kind == "name" or (node.kind == "index" and self.rows.read_by(node))
                    if is_whole and (parameter := self.parameters.get(node.token.text)):
                        places = parameter.coordinates
                        self.bounds[places] = _overlap(self.bounds[places], np.array([span]))

    def _prior_terms(self, prior: Prior, compiler: Compiler) -> Iterator[Value]:
        """A stated prior sets its bounds, and is renormalised where other bounds cut it."""
        token, places, own = prior.parameter.token, prior.parameter.coordinates, _own_support(prior)
        box = _overlap(self.bounds[places], own)
        if not prior.stated:
            self._cut_terms += [token.text] if (box != own).any() else []
            return
        if not (box[:, 0] < box[:, 1]).all():
            raise token.fault(f"the prior of {token.text} has no room within its bounds. Widen one of them.")
        self.bounds[places] = box
        logs = compiler.emit(prior.law, [prior.parameter.value, *prior.arguments], token)
        if (box != own).any():
            mass = compiler.emit(
                f"mass of {prior.law}", [Value(box[:, 0]), Value(box[:, 1]), *prior.arguments], token
            )
            logs = compiler.emit("-", [logs, mass], token)
            cut = np.flatnonzero((box != own).any(axis=1))
            name, (low, high) = (
                token.text if len(cut) == len(box) else self.names[places[cut[0]]],
                box[cut[0]],
            )
            self.notes.append(f"The prior of {name} is cut to ({low:g}, {high:g}), and renormalised.")
        yield compiler.emit("total", [logs], token)

    @property
    def evidence_doubt(self) -> str:
        """Why a model's log Z is not the probability of its data, if it is not."""
        if not self.likelihoods:
            return ""
        if bare := [name for name in self.parameters if name not in self.priors]:
            cause = (
                f"{', '.join(bare[:6])} {'has' if len(bare) == 1 else 'have'} no prior, or an improper one"
            )
        elif self._cut_terms:
            cause = f"a bound cuts the prior of {self._cut_terms[0]}, which only a ~ statement renormalises"
        elif self.has_other_terms:
            cause = "a term that is no likelihood or prior may leave the prior improper"
        else:
            return ""
        return f"The evidence means nothing here: {cause}."

    def evaluate(self, points: FloatArray, wanted: Sequence[Value]) -> list[FloatArray]:
        with np.errstate(all="ignore"):
            return self.steps.evaluate(points, wanted)

    def log_likelihoods(self, points: FloatArray) -> FloatArray:
        """By point and row."""
        logs: FloatArray = np.sum(self.evaluate(points, [each.logs for each in self.likelihoods]), axis=0)
        return logs

    def __call__(self, points: FloatArray, without: Collection[str] = ()) -> FloatArray:
        """`without` names parameters whose ~ priors are left out."""
        priors = [logs for name, logs in self._prior_logs.items() if name not in without]
        logs: FloatArray = np.sum(self.steps.evaluate(points, [self._others, *priors]), axis=0)[:, 0]
        return logs


def _overlap(box: FloatArray, other: FloatArray) -> FloatArray:
    return np.column_stack([np.maximum(box[:, 0], other[:, 0]), np.minimum(box[:, 1], other[:, 1])])
