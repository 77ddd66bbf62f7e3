"""Boxes that open over a screen, one to a file."""
