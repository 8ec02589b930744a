"""Tasks of `relax` with known optima, stated without any part of `certify`."""

from flint import fmpq, fmpq_mpoly_ctx

from relax.program.chart import Chart
from relax.program.semidefinite import Program
from relax.program.task import Goal, Task
from relax.solver.solve import solutions

(T,), (X, Y) = fmpq_mpoly_ctx.get(("t",), "deglex").gens(), fmpq_mpoly_ctx.get(("x", "y"), "deglex").gens()


def monomials(degree):
    return [X**i * Y**j for i in range(degree + 1) for j in range(degree + 1 - i)]


def approximation(f, basis, constraints=None, maps=()):
    """Return the task c >= |f - z . basis|, where the constraints hold, or else on [0, 1]^d."""
    context, low = f.context(), fmpq(-1 if constraints else 0)
    constraints = constraints or [g for x in context.gens() for g in (x, 1 - x)]
    chart = context.nvars() > 1 and Chart.of_simplex(constraints)
    chart = chart or Chart.of_box(context, ((low, fmpq(1)),) * context.nvars())
    goals = (Goal(s * f, tuple(-s * v for v in basis), f**0, chart, tuple(constraints), maps=maps) for s in (1, -1))
    return Task(tuple(goals))


def solved(task, digits=30):
    """Return the solutions at the lowest level, the best last. The working precision is the caller's to set."""
    return list(solutions(Program(task, 0), digits, 0))


# x^2 - x + 1/8 equioscillates at 0, 1/2 and 1.
PARABOLA = approximation(T**2, [T**0, T]), fmpq(1, 8)
# Chebyshev's x^4 - x^2 + 1/8 on [-1, 1], moved to [0, 1]; and a product of two parabolas on the square.
QUARTIC = approximation(T**4, [T**k for k in range(4)]), fmpq(1, 128)
PRODUCT = approximation(X**2 * Y**2, monomials(3)), fmpq(1, 64)
