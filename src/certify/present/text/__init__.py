"""The command line's text: `terminal` fits lines and tables to its width, and `screen` arranges a finding."""
