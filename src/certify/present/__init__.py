"""What a checked theorem says, for people and for programs. Every printed claim follows from the checked data.

    values/     exact numbers: their signs, their proved digits, their shortest forms, and SymPy's objects
    finding/    a theorem of either version as a `Finding`: E, p, the signature and where it lies
    formulas/   the problem, p and the signature as formulas and phrases, which the next three arrange
    text/       the screen of the command line
    latex/      a theorem for a paper or a notebook
    export/     JSON and NumPy
    code/       C and Python
    plot/       pictures

A folder imports only those above it. `signature.py` and `location.py` hold the public classes that a result lists.
"""
