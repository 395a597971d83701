"""Rare-event simulation: ordinary histories, and weighted branches in which failures are forced."""
