"""From the keys of a table to its tasks: one problem at several degrees, or the paper's monomials."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from numbers import Integral

from certify.errors import InputError
from certify.options import Options, read_options
from certify.problem.domains import NAMES
from certify.provers.pipeline import completed
from certify.reading import limits, read_keys
from certify.reading.data import read_data
from certify.reading.keys.spelling import canonical_keys
from certify.reading.sets.named import named_domain
from certify.reading.syntax.tokens import shown
from certify.sweep.task import TableTask
from certify.threads import alone
from certify.workers.messages import packed

MONOMIAL_KEYS = ("domain", "d", "n", "digits")
EXAMPLE = "a table looks like f=abs(x) domain=[-1,1] degree=2..40, or like domain=simplex,ball d=3 n=3..6"

_SPAN = re.compile(r"\s*([0-9]{1,9})\s*(?:(?:\.\.|-)\s*([0-9]{1,9})\s*(?:(?::|step|by)\s*([0-9]{1,9})\s*)?)?")


def partitions(n: int, d: int, largest: int) -> Iterator[tuple[int, ...]]:
    """Yield each k with largest >= k1 >= ... >= kd >= 1 and sum n, in the order of the paper's columns."""
    if d == 0:
        yield ()
        return
    for first in range(min(largest, n - d + 1), math.ceil(n / d) - 1, -1):
        yield from ((first, *rest) for rest in partitions(n - first, d - 1, first))


@alone()
def read_sweep(pairs: Iterable[tuple[str, object]], exact: object, solver: object, timeout: object) -> list[TableTask]:
    """Return the tasks in the table's order, or raise InputError. Each is within the limits of a problem."""
    options = read_options(exact, solver, timeout)
    given = [(name, value) for name, value in pairs if value is not None]
    names = [name.strip().lower() for name, _ in given]
    others = [typed for (typed, _), name in zip(given, names) if name not in MONOMIAL_KEYS]
    if not others:
        if repeated := [name for i, name in enumerate(names) if name in names[:i]]:
            raise InputError(f"the key {repeated[0]} is given twice")
        return _monomials({name: value for name, (_, value) in zip(names, given)}, options)
    if "n" in names:
        raise InputError(f"a table of monomials by n has no key {shown(others[0])}: {EXAMPLE}")
    return _degrees(canonical_keys(given, frozenset()), options)


def _task(keys: Mapping[str, object], options: Options, domain: str = "", k: tuple[int, ...] = ()) -> TableTask:
    request = read_keys(keys)
    problem = completed(request.problem)
    return TableTask(packed(problem), request.digits, options.exact, options.solver, options.timeout, domain, k)


def _degrees(keys: dict[str, object], options: Options) -> list[TableTask]:
    """Return the tasks of one problem by rising degree."""
    for key in ("basis", "least"):
        if key in keys:
            raise InputError(f"a table varies the degree, which {key} leaves no room for: solve each problem alone")
    if "degree" not in keys:
        raise InputError(f"degree is missing: {EXAMPLE}")
    degrees = _numbers("degree", keys["degree"], limits.LINE_DEGREE, lowest=0)
    keys |= {"data": read_data(keys["data"])} if "data" in keys else {}
    # The largest problem is read first, as it is the one that may be past the limits.
    return [_task(keys | {"degree": n}, options) for n in reversed(degrees)][::-1]


def _monomials(keys: dict[str, object], options: Options) -> list[TableTask]:
    """Return the tasks by domain, dimension and degree."""
    for key in ("domain", "n"):
        if key not in keys:
            raise InputError(f"{key} is missing: {EXAMPLE}")
    names = _names(keys["domain"])
    implied = {size: name for name in names if (size := named_domain(name)[1])}
    if "d" not in keys and not implied:
        raise InputError(f"d is missing: {EXAMPLE}")
    dimensions = _numbers("d", keys.get("d", min(implied, default=None)), limits.VARIABLES)
    for size, name in implied.items():
        if dimensions != [size]:
            raise InputError(f"domain: {shown(name)} needs d={size}; {named_domain(name)[0]} takes any d")
    degrees = _numbers("n", keys["n"], limits.DEGREE)
    if degrees[-1] < dimensions[0]:
        raise InputError(f"the table is empty: every exponent is at least 1, so n must reach d={dimensions[0]}")
    domains = list(dict.fromkeys(named_domain(name)[0] for name in names))
    # The largest problem is read first, since past the limits the monomials are too many to list.
    d = max(d for d in dimensions if d <= degrees[-1])
    k = next(partitions(degrees[-1], d, degrees[-1]))
    read_keys({"k": k, "domain": domains[0]})
    return [
        _task({"k": k, "domain": domain, "digits": keys.get("digits")}, options, domain, k)
        for domain in domains
        for d in dimensions
        for n in degrees
        for k in partitions(n, d, n)
    ]


def _names(value: object) -> list[str]:
    names = value.split(",") if isinstance(value, str) else list(value) if isinstance(value, Iterable) else []
    if not names or not all(isinstance(name, str) and re.fullmatch(r"\s*\w[\w\s-]*", name) for name in names):
        raise InputError(f"a table takes domains by name, with commas between: {', '.join(NAMES)}")
    return [name.strip() for name in names]


def _numbers(key: str, value: object, limit: int, lowest: int = 1) -> list[int]:
    """Return in order the numbers of text such as "3..6,8" or "2..40:2", of a whole number, or of a collection."""
    advice = f"{key} must be a whole number, a range such as 3..6 or 2..40:2, or a list such as 3,5"
    found: set[int] = set()
    items = value.split(",") if isinstance(value, str) else value if isinstance(value, Iterable) else [value]
    for item in items:
        if isinstance(item, Integral) and not isinstance(item, bool):
            first, last, step = int(item), int(item), 1
        elif isinstance(item, str) and (span := _SPAN.fullmatch(item)):
            first, last, step = int(span[1]), int(span[2] or span[1]), int(span[3] or 1)
        else:
            raise InputError(f"{advice}, not {shown(str(value))}")
        if first > last:
            raise InputError(f"{key}: the range {first}..{last} is empty; did you mean {last}..{first}?")
        if step == 0:
            raise InputError(f"{key}: the step of a range must be at least 1")
        if first < lowest or last > limit:
            raise InputError(f"{key} must be from {lowest} to the limit of {limit}")
        found.update(range(first, last + 1, step))
    if not found:
        raise InputError(f"{advice}, and is empty")
    return sorted(found)
