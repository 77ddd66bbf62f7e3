"""The regions that screens are made of. Each paints itself from state, and holds none that matters."""
