"""What can be asked of any design: precision, solving, power, sensitivity and simulation."""
