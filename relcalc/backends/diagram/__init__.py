"""The binary decision diagram back end."""
