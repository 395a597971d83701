"""The Monte Carlo back end. It simulates components and events, and shares no structure formula with the others."""

from relcalc.backends.montecarlo.lives import simulate
from relcalc.backends.montecarlo.repairs import SimulatedAvailability, availability, points

__all__ = ["SimulatedAvailability", "availability", "points", "simulate"]
