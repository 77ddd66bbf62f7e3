"""Estimators, variances and tests, which know nothing of designs or studies."""
