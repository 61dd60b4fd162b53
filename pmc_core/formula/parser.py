"""A recursive descent parser. A formula's lines are definitions, ~ statements or terms to add."""

import re
from collections.abc import Callable
from itertools import accumulate

from pmc_core.formula.continuation import join_continuations
from pmc_core.formula.tokens import Token, tokenise
from pmc_core.formula.tree import PRECEDENCE, Line, Node

MAX_DEPTH = 40


class _Parser:
    def __init__(self, source: str) -> None:
        self.tokens, self.depth = join_continuations(tokenise(source))[::-1], 0

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def take(self, *operators: str) -> Token | None:
        return self.tokens.pop() if self.next.kind == "operator" and self.next.text in operators else None

    def line(self) -> Line:
        first = self.chain()
        if self.take("~"):
            return Line(None, self.chain(), first)
        if first.kind in {"name", "index"} and self.take("="):
            return Line(first.token, self.chain(), index=first.parts[0].token if first.parts else None)
        return Line(None, first)

    def lines(self) -> list[Line]:
        lines = []
        while self.next.kind != "end":
            lines.append(self.line())
            if self.next.kind != "end" and not self.take("\n"):
                raise self.unexpected()
        if all(line.name for line in lines):
            raise self.next.error(
                "there is no log density. Add a line with no = in it, such as y ~ normal(m, s) or -x^2/2."
            )
        return lines

    def unexpected(self) -> Exception:
        hints = {
            ")": "this bracket was never opened. Remove it.",
            ",": "a comma only separates a function's arguments. Write decimals with a point, and give each "
            "prior or bound a line of its own.",
            "=": "only a name can be defined with =, at the start of a line. To compare, write ==. "
            "Arguments go by their order, with no names. For logit(p) = …, write p = sigmoid(…).",
            "]": "this bracket was never opened. Remove it.",
            "[": "only a name takes an index, as in a[site]. To group terms, use round brackets.",
            "~": "a statement has one ~, outside any brackets. Start each on a new line, or after a ;.",
            "T": "give a truncation as a bound, such as s > 0, "
            "in the Bounds box or in bounds=. The prior is then renormalised.",
            "if": "write where(condition, a, b) for a if condition else b.",
        }
        usual = f"an operator is missing before {self.next.text[:30]!r}. To multiply, write *."
        return self.next.error(hints.get(self.next.text, usual))

    def chain(self, level: int = 0) -> Node:
        if level == len(PRECEDENCE):
            return self.factor()
        parts, operators = [self.chain(level + 1)], []
        while operator := self.take(*PRECEDENCE[level]):
            operators.append(operator)
            parts.append(self.chain(level + 1))
        texts = tuple(operator.text for operator in operators)
        return Node("chain", operators[0], tuple(parts), texts) if operators else parts[0]

    def nested(self, parse: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.next.error(
                f"it is nested too deeply; the limit is {MAX_DEPTH} levels. Name a part on a line of its own."
            )
        node = parse()
        self.depth -= 1
        return node

    def factor(self) -> Node:
        if operator := self.take("+", "-"):
            operand = self.nested(self.factor)
            return operand if operator.text == "+" else Node("negate", operator, (operand,))
        base = self.atom()
        if operator := self.take("^"):
            return Node("power", operator, (base, self.nested(self.factor)))
        return base

    def atom(self) -> Node:
        if opening := self.take("("):
            inside = self.nested(self.chain)
            self.close(opening)
            return inside
        if self.next.kind not in {"number", "name"}:
            hints = {
                "|": " Write abs(x) for |x|.",
                "[": " Use round brackets: square ones are for a[site].",
                "/": " A comment starts with #.",
                "=": " A line by itself is added to the density, so leave out any target +=.",
            }
            hint = hints.get(self.next.text, " Add one, or remove the sign before it.")
            raise self.next.error(f"a number or a name is missing here.{hint}")
        token = self.tokens.pop()
        if token.kind == "name" and self.take("["):
            return Node("index", token, (self.index(),))
        if token.kind == "number" or not (opening := self.take("(")):
            return Node(token.kind, token)
        arguments = [self.nested(self.chain)]
        while self.take(","):
            arguments.append(self.nested(self.chain))
        self.close(opening)
        return Node("call", token, tuple(arguments))

    def index(self) -> Node:
        token = self.next
        if token.kind not in {"name", "number"} or self.tokens[-2].text != "]":
            raise token.error(
                "an index is one column's name and then ], as in a[site]. For an earlier row, write lag(y). "
                "To nest groups, add a column that names each pair."
            )
        del self.tokens[-2:]
        return Node(token.kind, token)

    def close(self, opening: Token) -> None:
        if self.take(")"):
            return
        # Inside a bracket a line break is only a space, so a missing ) first shows in a later statement.
        ahead, between = self.tokens[::-1], self.next.source[opening.position : self.next.position]
        is_closed = -1 in accumulate((token.text == "(") - (token.text == ")") for token in ahead)
        starts_statement = {"~", "="} & {token.text for token in ahead[:2] + ahead[4:5]}
        is_in_later_statement = re.search("[;\n]", between) and (not is_closed or starts_statement)
        if self.next.kind == "end" or is_in_later_statement or (self.next.text == "~" and not is_closed):
            raise opening.error("this bracket is never closed. Add a ).")
        raise self.unexpected()


def parse(source: str) -> list[Line]:
    return _Parser(source).lines()
