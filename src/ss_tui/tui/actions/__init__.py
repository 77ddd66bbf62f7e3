"""What can be done to files, exports and tabs, from whichever screen. Actions open dialogs, and never screens."""
