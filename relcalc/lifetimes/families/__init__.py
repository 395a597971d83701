"""The distributions of components, one file for each."""
