"""Survival from year to year."""
