"""The small changes to a source file that mutation testing tries, one at a time."""

import ast
import copy
import re
from dataclasses import dataclass
from pathlib import Path
from types import CodeType

# These can only reject, so no change to them or to a call of them can accept a false claim.
ONLY_REJECT = re.compile(r"(costs|limits|budget)\b|(\w+\.)*(within|limit|pay|spend)$")
OTHER_OPERATOR = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Div: ast.Mult, ast.LShift: ast.RShift, ast.RShift: ast.LShift}
OTHER_RELATIONS = {
    ast.Lt: [ast.LtE],
    ast.LtE: [ast.Lt, ast.Eq],
    ast.Gt: [ast.GtE],
    ast.GtE: [ast.Gt, ast.Eq],
    ast.Eq: [ast.LtE, ast.GtE],
    ast.NotEq: [ast.Lt, ast.Gt],
}
OPPOSITES = [("min", "max"), ("all", "any"), ("floor", "ceil"), ("lower", "upper"), ("abs_lower", "abs_upper")]
OPPOSITE = dict(OPPOSITES) | {b: a for a, b in OPPOSITES}


@dataclass(frozen=True)
class Mutant:
    """In `function`, which is a method of `owner` if that is a class, `node` gives way to `replacement`."""

    path: Path
    owner: ast.AST
    function: ast.AST
    statement: ast.AST
    node: ast.AST
    replacement: ast.AST

    @property
    def label(self):
        change = " -> ".join(ast.unparse(node).splitlines()[0][:70] for node in (self.node, self.replacement))
        return f"{'/'.join(self.path.parts[-3:])}:{self.node.lineno}:{self.node.col_offset} {change}"

    def code(self, is_mutated):
        """Return the function's code object, as it is or with the change."""
        function = copy.deepcopy(self.function, {id(self.node): self.replacement} if is_mutated else {})
        unit = ast.Expr(function) if isinstance(function, ast.Lambda) else function
        if isinstance(self.owner, ast.ClassDef):  # For the sake of super().
            unit = ast.ClassDef(self.owner.name, [], [], [unit], [])
        code = compile(ast.fix_missing_locations(ast.Module([unit], [])), str(self.path), "exec")
        for _ in range(1 + isinstance(self.owner, ast.ClassDef)):
            code = [inner for inner in code.co_consts if isinstance(inner, CodeType)][-1]
        return code


def changed(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def replacements(node):
    """Yield what may stand for the node. A lost term, factor, check or step is among them."""
    match node:
        case ast.BinOp(left, op, right):
            yield left
            if isinstance(op, ast.Add | ast.Mult):
                yield right
            if type(op) in OTHER_OPERATOR:
                yield changed(node, op=OTHER_OPERATOR[type(op)]())
        case ast.BoolOp(_, values):
            yield from (changed(node, values=[w for w in values if w is not v] * 2) for v in values)
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.Compare(_, ops):
            for i, op in enumerate(ops):
                for other in OTHER_RELATIONS.get(type(op), ()):
                    yield changed(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value - 1 if value else 1)
        case ast.Call(ast.Name("abs"), [argument]):
            yield argument
        case ast.Call(ast.Name(name)) if name in OPPOSITE:
            yield changed(node, func=ast.Name(OPPOSITE[name], ast.Load()))
        case ast.Call(ast.Attribute(_, name) as method) if name in OPPOSITE:
            yield changed(node, func=changed(method, attr=OPPOSITE[name]))
        case ast.If() | ast.IfExp():
            yield from (changed(node, test=ast.Constant(value)) for value in (True, False))
        case ast.Expr(ast.Call()) | ast.AugAssign():
            yield ast.Pass()


def parts(node, statement):
    """Yield each node under this one with its statement, less annotations, messages and limits."""
    statement = node if isinstance(node, ast.stmt) else statement
    call = node.value if isinstance(node, ast.Expr) else node
    name = ast.unparse(call.func) if isinstance(call, ast.Call) else ""
    if ONLY_REJECT.match(name) or isinstance(node, ast.Raise | ast.arguments | ast.pattern):
        return
    yield node, statement
    skipped = [getattr(node, "annotation", None), getattr(node, "returns", None)]
    for child in node.args[:1] if name == "require" and node is call else ast.iter_child_nodes(node):
        if child not in skipped:
            yield from parts(child, statement)


def functions(node):
    """Yield the outermost functions and lambdas, each after the node that holds it."""
    for child in ast.iter_child_nodes(node):
        yield from [(node, child)] if isinstance(child, ast.FunctionDef | ast.Lambda) else functions(child)


def mutants(path):
    for owner, function in functions(ast.parse(path.read_text("utf-8"))):
        for top in function.body if isinstance(function, ast.FunctionDef) else [function.body]:
            for node, statement in parts(top, top):
                yield from (Mutant(path, owner, function, statement, node, other) for other in replacements(node))
