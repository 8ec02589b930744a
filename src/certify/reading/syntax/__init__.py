"""From text and Python objects to tokens, and from tokens to exact expressions."""
