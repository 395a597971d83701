"""The Monte Carlo back end. It simulates components and events, and shares no structure formula with the others."""
