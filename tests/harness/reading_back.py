"""Read a printed statement as a person would, into the keys of a problem. It shares no code with the printer."""

import re

NAMES = "disc|circle|square|triangle|ball|sphere|hypercube|simplex|cross-polytope"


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
    if match := re.search(r" with knots at (.*) and (?:(\d+) continuous derivatives?|continuous values)$", text):
        keys = {"knots": match[1].replace(" =", ":").replace(" and ", "; "), "smooth": int(match[2] or 0)}
    if match := re.search("(odd|even) polynomials", text):
        keys["parity"] = match[1]
    each = re.findall(r"<= (\d+) in (\w+)", text)
    return keys | {"degree": ", ".join(f"{x}:{n}" for n, x in each) or re.search(r"degree <= (\d+)", text)[1]}


def _demands(text):
    subject, text = _cut(r", subject to (.*)$", text)
    nodes, text = _cut(r", interpolating at (.*)$", text)
    return {"subject": subject and _cases(subject.replace("p con", "con")), "interpolate": nodes}, text


def keys_of_text(text):
    norm, text = _cut(r", in the L(\d+) norm \(Lebesgue measure, not normalised\)$", text)
    keys, text = _demands(text)
    relative, text = _cut(r", in (relative) error$", text)
    weight, text = _cut(r", with the weight (.*)$", text)
    variables, text = _cut(r" in \(([\w, ]+)\)(?= by | whose )", text)
    keys |= {"norm": norm, "weight": relative or (weight and _cases(weight)), "vars": variables}
    if match := re.fullmatch(r"the least polynomial of degree (\d+) on (.*) whose top coefficients sum to 1", text):
        keys |= {"least": match[1], "domain": _set(match[2])}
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
    error, text = _cut(r" Let \$E = (.*?)\$, where \$[pP]\$ ranges over", text.replace("over", "over#", 2))
    text = text.replace(r" on $\Omega$", "").replace(r"\Omega = ", "")
    text = re.sub(r"\$([^$]*)\$", lambda m: plain_formula(m[1].strip()), text)
    opening, space = re.match(r"(.*)\.# (.*?)\.(?: |$)", text).groups()
    place, *definitions = opening.split(". Let ")
    variables, name, domain = re.fullmatch(rf"Let \(?(.*?)\)? range over# (?:the ({NAMES}) )?(.*)", place).groups()
    keys = {"vars": variables, "weight": "relative" if "/f" in error else None}
    for definition in definitions:
        keys[{"f": "f", "w": "weight"}[definition[0]]] = _cases(definition[4:].replace(f", and {definition[:4]}", "; "))
    assert ("w (" in error) == (keys["weight"] not in (None, "relative"))
    keys["domain"] = None if "; " in keys.get("f", "") else name or _set(domain)
    keys["norm"] = (re.findall(r"\^\{1/(\d+)\}", error) or ["1"])[0] if r"\int" in error else None
    for words, plain in (("at most", "<="), ("with p = f at", "interpolating at")):
        space = space.replace(words, plain)
    space = space.replace(" (by its Hessian)", "")
    space = re.sub(r"a (\w+) semidefinite Hessian of p", lambda m: "convex" if m[1] == "positive" else "concave", space)
    demands, space = _demands(space)
    keys |= demands | (_space(space) if definitions else {"least": re.search(r"\d+", space)[0]})
    return {key: value for key, value in keys.items() if value is not None}
