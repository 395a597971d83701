"""The back end for dynamic trees: a Markov chain of the failures so far."""
