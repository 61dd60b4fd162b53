"""Decide whether a line that starts with an operator continues the line above, or is a term of its own.

Only + or − below a definition is ambiguous: below a term, both readings give the same sum.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from pmc_core.formula.distributions import DISTRIBUTIONS
from pmc_core.formula.functions import unaliased
from pmc_core.formula.tokens import Token

_LOGARITHMS = {"log", "log1p", "lgamma"}


@dataclass(frozen=True)
class _Statement:
    """The tokens of one statement, and the line break or semicolon before it."""

    separator: Token | None
    tokens: list[Token]

    @property
    def operator(self) -> str:
        """The operator that the statement starts with, or "" if there is none or it follows a semicolon."""
        if self.separator is None or self.separator.source[self.separator.position] == ";":
            return ""
        return self.tokens[0].text if self.tokens[0].kind == "operator" else ""

    @property
    def defines(self) -> str | None:
        after = [token.text for token in self.tokens[1:5]]
        return self.tokens[0].text if after[:1] == ["="] or after[::3] == ["[", "="] else None

    @property
    def is_comparison(self) -> bool:
        """Whether the statement has < or > and no bracket, as the bound -1 < r < 1 does."""
        texts = {token.text for token in self.tokens}
        return "(" not in texts and bool(texts & {"<", "<=", ">", ">="})

    @cached_property
    def names(self) -> set[str]:
        return {token.text for token in self.tokens if token.kind == "name"} - self._called

    @cached_property
    def functions(self) -> set[str]:
        return set(map(unaliased, self._called))

    @cached_property
    def _called(self) -> set[str]:
        return {
            token.text for token, after in pairwise(self.tokens) if token.kind == "name" and after.text == "("
        }

    @cached_property
    def indent(self) -> int:
        first = self.tokens[0]
        line = first.source[: first.position].rpartition("\n")[2].expandtabs(4)
        return len(line) - len(line.lstrip())


def _statements(tokens: list[Token]) -> list[_Statement]:
    statements = [_Statement(None, [])]
    for token in tokens:
        if token.text == "\n":
            statements.append(_Statement(token, []))
        else:
            statements[-1].tokens.append(token)
    return [statement for statement in statements if statement.tokens]


def _is_only_added(name: str, users: list[_Statement]) -> bool:
    """Return whether the name is added to the density once, so that both readings give the same sum."""
    if len(users) != 1 or users[0].defines:
        return False
    texts = ["+", *(token.text for token in users[0].tokens), "+"]
    at = texts.index(name)
    outside_brackets = texts[:at].count("(") == texts[:at].count(")")
    added = texts[at - 1] == "+" and texts[at - 2] not in {"*", "/", "^"} and texts[at + 1] in {"+", "-"}
    return texts.count(name) == 1 and outside_brackets and added


def _reads_as_term(line: _Statement, definition: _Statement, users: list[_Statement]) -> bool:
    if "sum" in line.functions or line.is_comparison:
        return True
    if line.functions & set(DISTRIBUTIONS):
        # log(p) + normal(…) is how a mixture's component is defined.
        return not definition.functions & {*DISTRIBUTIONS, *_LOGARITHMS}
    if "exp" in definition.functions and len(line.tokens) == 2 and line.names & definition.names:
        return True  # the Jacobian + t of s = exp(t)
    if line.operator == "+" or "mean" in line.functions:
        return False
    operator, *rest = line.tokens
    negated = bool(rest) and rest[0].position == operator.position + 1  # -x, as against - x
    penalty = bool(line.functions & {*_LOGARITHMS, "abs", "pow"}) or any(token.text == "^" for token in rest)
    # A prior is on a parameter that the model has anyway, whereas a continuation brings in a new one.
    in_model = bool(line.names) and line.names <= definition.names.union(*(user.names for user in users))
    return (negated and penalty) or (in_model and (negated or penalty))


def _continues(line: _Statement, above: _Statement, below: list[_Statement]) -> bool:
    if line.operator in {"*", "/", "^"}:
        return True
    name = above.defines
    if line.operator not in {"+", "-"} or name is None or name in line.names:
        return False
    users = [statement for statement in below if name in statement.names]
    # The first line of a quoted block has often lost its indent, so a later line must agree.
    peers = users or [statement for statement in below if statement.operator not in {"+", "-"}]
    indented = bool(peers) and line.indent > max(above.indent, peers[0].indent)
    if _is_only_added(name, users) or not (users or indented):
        return False
    if indented == _reads_as_term(line, above, users):
        raise line.tokens[0].error(
            f"this line may continue the definition of {name}, or be a term of the density. To continue, "
            f"move its {line.operator} to the end of the line above. For a term, put the line in brackets."
        )
    return indented


def join_continuations(tokens: list[Token]) -> list[Token]:
    """Return the tokens without the line breaks that only continue a line."""
    statements = _statements(tokens[:-1])
    whole = statements[:1]
    for index, line in enumerate(statements[1:], 1):
        if _continues(line, whole[-1], statements[index + 1 :]):
            whole[-1] = _Statement(whole[-1].separator, whole[-1].tokens + line.tokens)
        else:
            whole.append(line)
    return [token for line in whole for token in (line.separator, *line.tokens) if token] + tokens[-1:]
