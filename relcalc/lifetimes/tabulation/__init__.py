"""Lifetimes that are costly to compute, stored as Chebyshev tables."""
