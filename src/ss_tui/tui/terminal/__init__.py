"""Living with real terminals. All that leans on Textual's internals is here."""
