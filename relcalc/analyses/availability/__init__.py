"""Availability, MTBF and MTTR."""
