"""The grammar of one side of a condition on p.

It is an expression that may also have the atoms p, f and diff(expression, variable [, order], ...). These, and any atom
before a prime, take primes and then a point. After an atom in which p or f occurs, ^{(order)} stands for primes.
"""

from itertools import pairwise

from certify.problem.expression import Expression
from certify.reading import limits
from certify.reading.keys.forms import FormArithmetic, mentions_p_or_f
from certify.reading.sets.named import variables_text
from certify.reading.syntax.lists import closing
from certify.reading.syntax.parser import Parser
from certify.reading.syntax.tokens import OPENING, WORDS, Token, Tokens, check_limit, has

RESERVED = ("p", "f", "diff")
_ORDER = ("^", "{", "(", "number", ")", "}")  # As in p^{(3)}.


class ConditionParser(Parser[Expression]):
    """The grammar of an expression, with derivatives and values of p and f."""

    def __init__(self, tokens: Tokens, forms: FormArithmetic) -> None:
        super().__init__(tokens, forms)
        self.forms = forms

    def atom(self) -> Expression:
        at = self.next
        takes_point = at.kind in WORDS and at.text in RESERVED and at.text not in self.forms.variables
        if takes_point:
            self.take()
            self.variables_read += 1
            value = self.diff(at) if at.text == "diff" else self.forms.names[at.text]
        else:
            value = super().atom()
        while self.next.kind == "'" or (self.is_next(*_ORDER) and mentions_p_or_f(value)):
            value, takes_point = self.primes(value), True
        if takes_point and self.next.kind == "(":
            return self.at_point(value)
        if self.next.source and self.next.kind in ("^", *OPENING) and mentions_p_or_f(value):
            self.require_one_reading()
        return value

    def name(self, token: Token) -> Expression:
        """Refuse SymPy's p(y, x).diff(y) if the variables are x, y. The token's number is y's place in p(y, x)."""
        value, variables = super().name(token), self.forms.variables
        if token.number is not None and token.number != variables.index(token.text):
            raise token.error(f"give p and f their arguments in the order of the variables: {', '.join(variables)}")
        return value

    def primes(self, value: Expression) -> Expression:
        """Read one prime, or ^{(order)}."""
        at = self.next
        if len(self.forms.variables) > 1:
            raise at.error(f"a prime is for one variable; write diff(p,{self.forms.variables[0]})")
        if at.kind == "'":
            order, self.index = 1, self.index + 1
        else:
            number = self.forms.constant(self.tokens[self.index + _ORDER.index("number")].number or 0)
            order = self.whole_number(number, at, "the order of a derivative is a whole number")
            self.index += len(_ORDER)
        for _ in range(min(order, limits.ORDER + 1)):
            value = self.forms.differentiated(value, 0, at)
        return value

    def require_one_reading(self) -> None:
        """Refuse p^(1) and (p-f)(1), which are a power and a product, but are written for a derivative and a value."""
        if self.is_next("^", "(", "number", ")") or self.is_next("^", "{", "("):
            raise self.next.error("this is ambiguous: write primes or p^{(2)} for a derivative, and f^2 for a power")
        start = self.index
        if self.next.kind == "^":
            start = (closing(self.tokens, start + 1) if self.tokens[start + 1].kind in OPENING else start + 1) + 1
        if start < len(self.tokens) and self.tokens[start].kind in OPENING:
            inside = [t for t in self.tokens[start + 1 : closing(self.tokens, start)] if t.kind not in "()"]
            if len(inside) == 1 or not has(inside, *WORDS):
                raise self.tokens[start].error("this is ambiguous: write p(1)-f(1) for a value, and * for a product")

    def at_point(self, value: Expression) -> Expression:
        at, point = self.next, self.arguments()
        if len(point) != len(self.forms.variables):
            raise at.error(f"the point has dimension {len(point)}, but {variables_text(self.forms.variables)}")
        return self.forms.evaluated(value, point, at)

    def diff(self, at: Token) -> Expression:
        usage = "diff takes an expression and then variables, each perhaps with an order, as in diff(p,x,2,y)"
        value, *others = self.arguments() if self.next.kind == "(" else [self.forms.constant(0)]
        variables = list(self.forms.context.gens())
        if not others or others[0] not in variables:
            raise at.error(usage)
        steps: list[int] = []
        for before, u in pairwise([value, *others]):
            if u in variables:
                steps.append(variables.index(u))
            elif before in variables and (order := self.whole_number(u, at, usage)) >= 0:
                steps += [steps.pop()] * min(order, limits.ORDER + 1)
            else:
                raise at.error(usage)
        check_limit(at, "the derivative is", len(steps), limits.ORDER, "order {}")
        for variable in steps:
            value = self.forms.differentiated(value, variable, at)
        return value
