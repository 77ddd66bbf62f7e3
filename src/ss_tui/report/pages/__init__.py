"""What is said, as blocks, apart from how it is drawn."""
