"""One reader for every file with a row for each time that an animal was caught or heard."""
