"""Large chains: states as rows of an array, listed in bulk, the likeliest first."""
