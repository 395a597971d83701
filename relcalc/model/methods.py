"""The names of the methods, where the command line can have them without loading any."""

METHODS = ("auto", "exact", "pearson", "phasetype", "radner", "renewal", "montecarlo")
