"""The laws that can be fitted. This module loads no NumPy, so that `--help` and the grammar can name them."""

LAWS = ("exponential", "weibull", "lognormal", "normal", "gamma", "gumbel")

LEAST_SHAPE, MOST_SHAPE = 0.01, 1000.0  # of a Weibull law whose shape is given
