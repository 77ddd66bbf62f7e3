"""Maximum likelihood, by one engine.

A `likelihood` turns probabilities into the chances of the counts, `regression` finds its maximum under linear
constraints, and `coefficients` carries the errors on to any estimate. Each other file lays out one family of models.
"""
