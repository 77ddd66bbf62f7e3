"""What a design declares, the designs themselves, and the statistics beneath them."""
