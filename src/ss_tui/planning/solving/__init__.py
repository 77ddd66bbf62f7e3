"""The least effort that meets a target, and its check."""
