"""The Markov chain back end."""
