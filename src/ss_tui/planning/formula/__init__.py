"""Precision and power by the large-sample formulas."""
