"""The lives that a phased mission is made of."""
