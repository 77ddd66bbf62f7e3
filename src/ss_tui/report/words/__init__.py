"""The sentences for what planning finds. Pages, screens and records all use these."""
