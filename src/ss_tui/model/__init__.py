"""Kinds of input, studies, and the designs with the statistics that they share."""
