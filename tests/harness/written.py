"""Expanded expressions in x, from the format's text."""

from certify.checker.version2.expressions import ExpressionReader
from certify.problem.expression import expanded
from certify.problem.statement import ring

LINE = ring(("x",))


def written(text):
    return expanded(ExpressionReader(LINE)(str(text).replace("pi", "pi()")))
