"""The records of the functions.

elementary   exp, log, sin, cos and atan, which the abbreviations of the grammar need
erf          and every other function: a file with its record and its series, which is found without being listed
"""
