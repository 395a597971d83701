"""Lifetimes whose state at a time follows from their members' states at that same time."""
