"""Calendars of recurring instants, and the sums, integrals and Markov chains that follow them."""
