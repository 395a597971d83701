"""Importance measures: which component matters most."""
