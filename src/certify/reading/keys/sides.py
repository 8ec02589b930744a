"""The grammar of one side of a condition on p.

It is an expression that may also have the atoms p, f and diff(expression, variable [, order], ...). These, and any atom
before a prime, take primes and then a point. After an atom in which p or f occurs, ^{(order)} stands for primes.
"""

from itertools import pairwise

from certify.problem.expression import Expression
from certify.reading import limits
from certify.reading.keys.forms import Forms, mentions_p_or_f
from certify.reading.sets.named import variables_text
from certify.reading.syntax.parser import Parser
from certify.reading.syntax.tokens import OPENING, WORDS, Token, Tokens, closing

OWN_WORDS = ("p", "f", "diff")
_ORDER = ["^", "{", "(", "number", ")", "}"]


class ConditionParser(Parser[Expression]):
    """The grammar of an expression, with derivatives and values of p and f."""

    def __init__(self, tokens: Tokens, forms: Forms) -> None:
        super().__init__(tokens, forms)
        self.forms = forms

    def atom(self) -> Expression:
        at = self.next
        is_own = at.kind in WORDS and at.text in OWN_WORDS and at.text not in self.forms.variables
        if is_own:
            self.take()
            self.variables_read += 1
        value = super().atom() if not is_own else self.diff(at) if at.text == "diff" else self.forms.names[at.text]
        while self.next.kind == "'" or (self.kinds(len(_ORDER)) == _ORDER and mentions_p_or_f(value)):
            value, is_own = self.primes(value), True
        if is_own and self.next.kind == "(":
            return self.at_point(value)
        if self.next.source and self.next.kind in ("^", *OPENING) and mentions_p_or_f(value):
            self.require_one_reading()
        return value

    def name(self, token: Token) -> Expression:
        """SymPy differentiates by an argument's place, which the token holds. That must be its variable's place."""
        value, variables = super().name(token), self.forms.variables
        if token.number is not None and token.number != variables.index(token.text):
            raise token.error(f"give p and f their arguments in the order of the variables: {', '.join(variables)}")
        return value

    def kinds(self, count: int) -> list[str]:
        return [token.kind for token in self.tokens[self.index : self.index + count]]

    def primes(self, value: Expression) -> Expression:
        """Read one prime, or ^{(order)}."""
        at = self.next
        if len(self.forms.variables) > 1:
            raise at.error(f"a prime is for one variable; write diff(p,{self.forms.variables[0]})")
        order = (
            1
            if at.kind == "'"
            else self.whole(
                self.forms.constant(self.tokens[self.index + 3].number or 0),
                at,
                "the order of a derivative is a whole number",
            )
        )
        self.index += 1 if at.kind == "'" else len(_ORDER)
        for _ in range(min(order, limits.ORDER + 1)):
            value = self.forms.differentiated(value, 0, at)
        return value

    def require_one_reading(self) -> None:
        """Refuse p^(1) and (p-f)(1), which are a power and a product, but are written for a derivative and a value."""
        if self.kinds(4) == ["^", "(", "number", ")"] or self.kinds(3) == ["^", "{", "("]:
            raise self.next.error("this is ambiguous: write primes or p^{(2)} for a derivative, and f^2 for a power")
        start = self.index
        if self.next.kind == "^":
            start = (closing(self.tokens, start + 1) if self.tokens[start + 1].kind in OPENING else start + 1) + 1
        if start < len(self.tokens) and self.tokens[start].kind in OPENING:
            inside = [t for t in self.tokens[start + 1 : closing(self.tokens, start)] if t.kind not in "()"]
            if len(inside) == 1 or not any(token.kind in WORDS for token in inside):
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
            elif before in variables and (order := self.whole(u, at, usage)) >= 0:
                steps += [steps.pop()] * min(order, limits.ORDER + 1)
            else:
                raise at.error(usage)
        if len(steps) > limits.ORDER:
            raise at.error(f"the derivative is past the limit of order {limits.ORDER}")
        for variable in steps:
            value = self.forms.differentiated(value, variable, at)
        return value
