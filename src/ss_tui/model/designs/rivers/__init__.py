"""Survival down a river."""
