"""System reliability from a YAML model."""
