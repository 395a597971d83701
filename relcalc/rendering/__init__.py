"""Results as tables, JSON, CSV, plots and HTML. Nothing here computes a figure."""
