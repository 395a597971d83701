"""Numbers as users write them: expressions, units, parameters and requirements."""
