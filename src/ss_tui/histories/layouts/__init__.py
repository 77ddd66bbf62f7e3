"""One reader a layout. Each has `recognises`, which looks at the start of a file, and `read`."""
