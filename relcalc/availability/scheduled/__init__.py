"""Availability under a calendar of tests and replacements, and the figures of a mission."""
