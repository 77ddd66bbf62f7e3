"""Which guess matters, what another array is worth, and studies side by side."""
