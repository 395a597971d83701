"""Continuous-time Markov chains, solved so that a small probability keeps its digits.

A generator's diagonal is never stored: it is always the sum of the rates that leave a state.
"""
