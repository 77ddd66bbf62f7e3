"""Whole studies drawn at random, and what they show."""
