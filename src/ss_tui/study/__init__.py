"""A study as it was typed, and the checking that makes a plan of it."""
