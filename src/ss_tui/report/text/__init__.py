"""Blocks in characters, for the screen and for plain files."""
