"""Failure-time distributions: the one `Lifetime` interface, its families, and the ways in which lifetimes combine."""
