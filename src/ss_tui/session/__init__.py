"""Sessions on disk: TOML in and out, atomic saves and recovery copies."""
