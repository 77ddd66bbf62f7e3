"""Whether groups differ."""
