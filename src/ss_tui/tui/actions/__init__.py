"""What can be done to files, exports and tabs."""
