"""Pearson's system of distributions."""
