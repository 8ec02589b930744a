"""The trusted part: it imports FLINT and the standard library alone."""
