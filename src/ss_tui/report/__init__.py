"""Results as text, CSV, JSON, figures and PDF."""
