"""The renewal equation of one component, for any life and repair time."""
