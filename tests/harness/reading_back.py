"""Read a printed statement as a person would, into the keys of a problem. It shares no code with the printer."""

import re
from hashlib import sha256

NAMES = "disc|circle|square|triangle|ball|sphere|hypercube|simplex|cross-polytope"
# The tables that a statement may name, by their number of variables.
TABLES = {1: "1/2,3\n-1,1/4\n2,5\n", 2: "1/2,0,3\n-1,7,1/4\n0,0,1\n"}


def rows_of(table):
    return [line.split(",") for line in table.split()]


def _table(count, digest):
    (rows,) = (rows_of(text) for text in TABLES.values() if sha256(text.encode()).hexdigest().startswith(digest))
    assert len(rows) == int(count)
    return rows


def _cut(pattern, text):
    """Return the pattern's group or None, and the text without the match."""
    match = re.search(pattern, text)
    return (match[1], text.replace(match[0], "")) if match else (None, text)


def _set(text):
    pieces = (piece.strip() for piece in text.removeprefix("the ").split(" or "))
    return " or ".join(piece.removeprefix("{").removesuffix("}") for piece in pieces)


def _cases(text):
    cases = (case.partition(" on ") for case in text.split("; "))
    return "; ".join(u + (f" on {_set(where)}" if where else "") for u, _, where in cases)


def _space(text):
    if text.startswith("the span of "):
        return {"basis": text.removeprefix("the span of ")}
    if text.startswith("the zero polynomial"):
        return {"degree": -1}
    keys = {}
    counts = r"([-\d, ]+) continuous derivatives?(?: in turn)?(?: \(-1 allows a jump\))?"
    if match := re.search(rf" with knots at (.*) and (?:{counts}|continuous values|(jumps allowed))$", text):
        smooth = match[2] or (-1 if match[3] else 0)
        keys = {"knots": match[1].replace(" =", ":").replace(" and ", "; "), "smooth": smooth}
    if match := re.search(r"degrees <= (.*) on the cells in turn", text):
        return keys | {"degree": match[1]}
    if match := re.search("(odd|even) polynomials", text):
        keys["parity"] = match[1]
    each = re.findall(r"<= (\d+) in (\w+)", text)
    return keys | {"degree": ", ".join(f"{x}:{n}" for n, x in each) or re.search(r"degree <= (\d+)", text)[1]}


def _demands(text):
    subject, text = _cut(r", subject to (.*)$", text.replace("at the rows in", "on").replace(" at the rows", ""))
    nodes, text = _cut(r", interpolating at (.*)$", text)
    return {
        "subject": subject and _cases(subject.replace("p con", "con").replace(" (by its Hessian)", "")),
        "interpolate": nodes,
    }, text


def keys_of_text(text):
    norm, text = _cut(r", in the L(\d+) norm \(Lebesgue measure, not normalised\)$", text)
    keys, text = _demands(text)
    relative, text = _cut(r", in (relative) error$", text)
    weight, text = _cut(r", with the weight (.*)$", text)
    keys["error"], text = _cut(r", with the errors? (.*?)(?: together)?$", text)
    variables, text = _cut(r" in \(([\w, ]+)\)(?= by | whose )", text)
    keys |= {"norm": norm, "weight": relative or (weight and _cases(weight)), "vars": variables}
    if match := re.fullmatch(r"the least polynomial of degree (\d+) on (.*) whose top coefficients sum to 1", text):
        keys |= {"least": match[1], "domain": _set(match[2])}
    elif match := re.fullmatch(r"the least errors? (.*?)(?: together)? on (.*) by (.*)", text):
        keys |= {"error": match[1], "domain": _set(match[2])} | _space(match[3])
    elif match := re.fullmatch(r"the table of (\d+) rows \(SHA-256 (\w+)\) in (.*) by (.*)", text):
        keys |= {"data": _table(match[1], match[2]), "vars": match[3]} | _space(match[4])
    else:
        f, space = text.split(" by ")
        formula, _, domain = f.partition(" on ")
        keys |= _space(space) | ({"f": _cases(f)} if "; " in f else {"f": formula, "domain": _set(domain)})
    return {key: value for key, value in keys.items() if value is not None}


def plain_formula(latex):
    """Return a formula of LaTeX in the reader's syntax."""
    text = re.sub(r"\\mathit\{(\w+)\}|(?<=[a-z])_\{(\d+)\}", lambda m: m[1] or m[2], latex.replace(r"\log_{2}", "log2"))
    for pattern, replacement in (
        (r"\{\\left\|", "abs("),
        (r"\\right\|\}", ")"),
        (r"\\operatorname\{(\w+)\}", r"\1"),
        (r"\\arctan", "atan"),
        (r"([pf])\^\{\((\d+)\)\}", lambda m: m[1] + "'" * int(m[2])),
        (r"((?:\\partial_\{\w+\}(?:\^\{\d+\})? )+)([pf])", lambda m: f"diff({m[2]}{_orders(m[1])})"),
    ):
        text = re.sub(pattern, replacement, text)
    while "{" in text:
        text, before = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text), text
        text = re.sub(r"(\^|\\sqrt)\{([^{}]*)\}", r"\1(\2)", text)
        assert text != before, latex
    words = {r"\lbrace ": "{", r" \rbrace": "}", r" \times ": "x", r" \cup ": " @ ", r" \cdot ": " ", r"\; ": ""}
    for word, plain in (words | {r"\, ": "", r"\le": "<=", r"\ge": ">=", "\\": ""}).items():
        text = text.replace(word, plain)
    return re.sub(r"(?<=[\w)]) +(?=[\w(])", "*", text).replace("@", "or")


def _orders(partials):
    return "".join(f",{x},{k or 1}" for x, k in re.findall(r"_\{(\w+)\}(?:\^\{(\d+)\})?", partials))


def keys_of_latex(latex):
    """The same for the sentences that open a theorem or a notebook's display."""
    text = re.sub(r"\\(begin|end)\{aligned\}|\\\\|&", " ", latex).replace("$$", "$")
    text = re.sub(r"\\\[|\\\]|\\(begin|end)\{align\*\}", "$", text)
    text = re.sub(r"([.,;]) *\$(?= )", r"$\1", " ".join(text.split()) + " ")
    table = r"^Take the table of \$(\d+)\$ rows .*?\\text\{(\w+)\}\$\. Each row gives a point (.*?) and .*? its rows\."
    data = (match := re.match(table, text)) and _table(match[1], match[2])
    text = re.sub(table, r"Let \3 range over $0$.", text)
    text = re.sub(r"\\varepsilon(_\{\d+\})? =", "e =", text)
    error, text = _cut(r" Let \$E = (.*?)\$, where \$[pP]\$ ranges over", text.replace("over", "over#", 2))
    text = text.replace(r" on $\Omega$", "").replace(r"\Omega = ", "")
    text = re.sub(r"\$([^$]*)\$", lambda m: plain_formula(m[1].strip()), text)
    opening, space = re.match(r"(.*)\.# (.*?)\.(?: |$)", text).groups()
    place, *definitions = opening.split(". Let ")
    variables, name, domain = re.fullmatch(rf"Let \(?(.*?)\)? range over# (?:the ({NAMES}) )?(.*)", place).groups()
    keys = {"vars": variables, "weight": "relative" if "/f" in error else None}
    errors = [each[4:] for each in definitions if each[0] == "e"]
    assert (len(errors) > 1) == (r"_\nu " in error) and bool(errors) == (r"\varepsilon" in error)
    keys |= {"data": data, "error": "; ".join(errors) or None}
    for definition in (each for each in definitions if each[0] != "e"):
        keys[{"f": "f", "w": "weight"}[definition[0]]] = _cases(definition[4:].replace(f", and {definition[:4]}", "; "))
    assert ("w (" in error) == (keys["weight"] not in (None, "relative"))
    keys["domain"] = None if data or "; " in keys.get("f", "") else name or _set(domain)
    keys["norm"] = (re.findall(r"\^\{1/(\d+)\}", error) or ["1"])[0] if r"\int" in error else None
    for words, plain in (("at most", "<="), ("with p = f at", "interpolating at")):
        space = space.replace(words, plain)
    space = re.sub(r"a (\w+) semidefinite Hessian of p", lambda m: "convex" if m[1] == "positive" else "concave", space)
    demands, space = _demands(space)
    keys |= demands | (_space(space) if definitions or data else {"least": re.search(r"\d+", space)[0]})
    return {key: value for key, value in keys.items() if value is not None}
