"""Minimal cut sets, counted and ranked without being listed."""
