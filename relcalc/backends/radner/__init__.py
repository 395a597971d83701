"""The back end for Radner's series-parallel systems."""
