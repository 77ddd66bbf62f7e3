"""Blocks as pictures and documents. These modules are slow to import, so import them only to export."""
