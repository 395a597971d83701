"""Adaptive quadrature and Chebyshev interpolation."""
