"""Typeset a formula as LaTeX, so that its author can see how it was parsed."""

import re

from pmc_core.formula.bounds import is_bound
from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import resolve, resolve_distribution
from pmc_core.formula.parser import parse
from pmc_core.formula.tree import PRECEDENCE, Node

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi "
    "omega"
)
_OPERATORS = {"<=": r"\le", ">=": r"\ge", "==": "=", "!=": r"\ne", "&": r"\land", "|": r"\lor", "*": r"\cdot"}
_SUM, _PRODUCT, _ATOM = 3, 4, 6


def _word(text: str) -> str:
    if text in _GREEK.split():
        return rf"\{text}"
    return text if len(text) == 1 and text != "_" else r"\text{" + text.replace("_", r"\_") + "}"


def _name(text: str) -> str:
    if text.lower() in {"inf", "infinity"}:
        return r"\infty"
    if match := re.fullmatch(r"([^\W\d_]+)_?(\d+)", text):
        return f"{{{_word(match[1])}}}_{{{match[2]}}}"
    return _word(text)


def _level(node: Node) -> int:
    if node.kind == "chain":
        return next(level for level, operators in enumerate(PRECEDENCE) if node.operators[0] in operators)
    is_prefix = node.kind == "negate" or (node.kind == "call" and resolve(node) == "sum")
    return _PRODUCT if is_prefix else _ATOM - (node.kind == "power")


def _bracketed(node: Node, min_level: int) -> str:
    return _typeset(node) if _level(node) >= min_level else rf"\left({_typeset(node)}\right)"


def _chain(node: Node) -> str:
    min_level = _level(node) + 1
    text = _typeset(node.parts[0]) if node.parts[0].kind == "negate" else _bracketed(node.parts[0], min_level)
    for k, (symbol, part) in enumerate(zip(node.operators, node.parts[1:], strict=True)):
        if symbol == "/":
            text = rf"\frac{{{text if k else _typeset(node.parts[0])}}}{{{_typeset(part)}}}"
        else:
            operand = _bracketed(part, _ATOM if part.kind == "negate" else min_level)
            text += f" {_OPERATORS.get(symbol, symbol)} {operand}"
    return text


def _call(node: Node) -> str:
    name, first = resolve(node), node.parts[0]
    arguments, operator = [*map(_typeset, node.parts)], r"\text{" + name.replace("_", r"\_") + "}"
    if name in DISTRIBUTIONS:
        return rf"\log {operator}\left({arguments[0]} \mid {', '.join(arguments[1:])}\right)"
    if name == "sum":
        return rf"\sum_{{\text{{rows}}}} {_bracketed(first, _PRODUCT)}"
    forms = {"sqrt": rf"\sqrt{{{arguments[0]}}}", "abs": rf"\left|{arguments[0]}\right|"}
    return forms.get(name, rf"{operator}\left({', '.join(arguments)}\right)")


def _typeset(node: Node) -> str:
    match node.kind:
        case "number":
            return re.sub(r"(.*)[eE]\+?(.*)", r"(\1 \\times 10^{\2})", node.token.text)
        case "name":
            return _name(node.token.text)
        case "index":
            return f"{{{_name(node.token.text)}}}_{{{_word(node.parts[0].token.text)}}}"
        case "negate":
            return "-" + _bracketed(node.parts[0], _PRODUCT)
        case "power":
            return f"{{{_bracketed(node.parts[0], _ATOM)}}}^{{{_typeset(node.parts[1])}}}"
    return _chain(node) if node.kind == "chain" else _call(node)


def typeset(text: str) -> str:
    lines = parse(text)
    rows = [f"{_name(line.name.text)} & = {_typeset(line.value)}" for line in lines if line.name]
    for line in lines:
        if line.left:
            distribution = _word(resolve_distribution(line.left, line.value))
            arguments = map(_typeset, line.value.parts)
            rows.append(rf"{_typeset(line.left)} & \sim {distribution}\left({', '.join(arguments)}\right)")
    terms = [_bracketed(line.value, _SUM) for line in lines if not (line.name or line.left or is_bound(line))]
    for k, term in enumerate(terms, any(line.left for line in lines)):
        rows.append(rf"& \quad {'' if term[0] == '-' else '+'} {term}" if k else rf"\log \pi & = {term}")
    rows += [rf"\text{{where}} & {_typeset(line.value)}" for line in lines if is_bound(line)]
    return r"\begin{array}{rl}" + r" \\ ".join(rows) + r"\end{array}"
