"""Lines and tables that fit the terminal. A number is never broken: one that is too long sticks out."""

import re
import shutil
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

# In characters. The usual width serves where the output is no terminal, and COLUMNS is not set.
USUAL_WIDTH = 100
NARROWEST, WIDEST = 40, 140
MOST_ROWS = 12
SHORT_BRACKET = r"\([^()]{0,70}\)|\[[^][]{0,70}\]"  # is kept on one line
GLUE = "\0"  # stands for a space at which no line may break

Item = TypeVar("Item")


def line_width() -> int:
    """Return how many characters a line may have."""
    return max(NARROWEST, min(shutil.get_terminal_size((USUAL_WIDTH, 0)).columns, WIDEST))


def runs(items: Iterable[Item], size: Callable[[Item], float], room: float) -> list[list[Item]]:
    """Return the items in order, in runs that are as long as the room allows. One that is too large stands alone."""
    found: list[list[Item]] = []
    used = 0.0
    for item in items:
        needed = size(item)
        if not found or used + needed > room:
            found.append([])
            used = 0
        found[-1].append(item)
        used += needed
    return found


def wrapped(text: str, first: str = "  ", later: str = "    ") -> list[str]:
    """Return the text as indented lines, which break before the sign of a term and never inside a number."""
    width = line_width()
    glued = re.sub(SHORT_BRACKET, lambda match: match[0].replace(" ", GLUE), text)
    glued = re.sub(r" (->|<->|<=|>=|=|~) ", f"{GLUE}\\1{GLUE}", re.sub(r" ([-+±]) ", f" \\1{GLUE}", glued))
    # A glued run that is longer than a line may break after all, before a sign or after a comma.
    loosened = (re.sub(f"{GLUE}(?=[-+=~]{GLUE}|[<>]=)|(?<=,){GLUE}", " ", word) for word in glued.split(" "))
    words = (word if len(word + later) <= width else loose for word, loose in zip(glued.split(" "), loosened))
    wrapper = textwrap.TextWrapper(width, first, later, break_long_words=False, break_on_hyphens=False)
    return [line.replace(GLUE, " ") for line in wrapper.wrap(" ".join(words))]


def table_lines(head: list[str], rows: list[list[str]]) -> list[str]:
    """Return the lines of a table whose rows start with a sign, or of the first few rows of each sign."""
    positive, negative = ([i for i, row in enumerate(rows) if row[0] == sign] for sign in "+-")
    positive = positive[: max(MOST_ROWS // 2, MOST_ROWS - len(negative))]
    shown = sorted(positive + negative[: MOST_ROWS - len(positive)])
    hidden = len(rows) - len(shown)
    cells = (hanging(column, " ") for column in zip(head, *(rows[i] for i in shown)))
    columns = ([cell.ljust(max(map(len, column))) for cell in column] for column in cells)
    blocks = runs(columns, lambda column: len(column[0]) + 2, line_width() - 2)  # Later ones go below the first.
    lines = ["    " + "  ".join(row).rstrip() for block in blocks for row in zip(*block)]
    return lines + [f"    ... and {hidden} more (--json lists all)"] * (hidden > 0)


def hanging(column: Sequence[str], space: str) -> list[str]:
    """Return the cells with minus signs hanging to the left of the digits. The space is as wide as such a sign."""
    signed = any(cell.startswith("-") and cell != "-" for cell in column)
    return [space * (signed and not cell.startswith("-")) + cell for cell in column]
