"""The bottom-up walk that picks a back end for each node."""
