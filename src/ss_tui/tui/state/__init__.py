"""The workspace, cells, jobs and keys, as data. No Textual here."""
