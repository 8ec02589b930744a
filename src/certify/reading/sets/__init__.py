"""The grammar of a set: the domain, or what follows `on`."""
