"""A finding for a notebook: the theorem's own sentences, as text with mathematics between dollars."""

import re

from certify.present.finding import Finding
from certify.present.latex.theorem import claim, details

# What fits in a cell's output without scrolling far.
MOST_LINES = 12
MOST_ROWS = 12

# Displays as MathJax and KaTeX both take them. Each stays on one line, where Markdown sees no list in it.
_DISPLAYS = (
    (r"\\\[\n(.*?)\n\\\]", "{}"),
    (r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", r"\begin{{aligned}} {} \end{{aligned}}"),
)


def markdown(finding: Finding) -> str:
    """Return the problem, E, p and the signature. It is both Markdown and a notebook's LaTeX."""
    status = f"Status: proved, {finding.status}." if finding.theorem else "Status: nothing was proved."
    shortfall = [f"Fell short: {escaped(finding.shortfall)}"] if finding.shortfall else []
    parts = ["\n".join(claim(finding)), status, *shortfall, "\n".join(details(finding, MOST_LINES, MOST_ROWS))]
    text = "\n\n".join(filter(None, parts))
    for pattern, form in _DISPLAYS:
        pieces = re.split(pattern, text, flags=re.DOTALL)
        pieces[1::2] = (f"\n$${form.format(' '.join(body.split()))}$$\n" for body in pieces[1::2])
        text = "".join(pieces)
    return re.sub(r"\n{3,}", "\n\n", text.replace("~$", " $")).strip()


def escaped(text: str) -> str:
    """Return the text on one line, so that a notebook takes none of it for Markdown, HTML or mathematics."""
    literal = re.sub(r"[\\`*_\[\]<>&|~#!]", lambda match: f"&#{ord(match[0])};", " ".join(text.split()))
    return literal.replace("$", "<span>&#36;</span>")
