"""The command line's text: `terminal` fits lines and tables to its width, and `screen` arranges a finding.

`machine` adds an approximant with machine coefficients, and words the comment above its code.
"""
