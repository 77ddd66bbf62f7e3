"""Survival through a dam or a turbine."""
