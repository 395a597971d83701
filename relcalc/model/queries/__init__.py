"""Facts about a tree that follow from its structure alone."""
