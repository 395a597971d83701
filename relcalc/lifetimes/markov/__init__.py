"""Phase-type lifetimes: the time until a Markov chain reaches a failed state."""
