"""How a large plan runs. Each rewrite gives a plan with the same rows in the same order, which costs less.

`passes` puts them in order. The plans that they make are only turned into SQL: nothing is remembered on them.
"""
