"""The chance that a node is up, at a time and in the long run: the counterpart of `lifetimes` under repair."""
