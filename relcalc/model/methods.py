"""The names of the methods, kept apart so that the command line can list them without importing a back end."""

METHODS = ("auto", "exact", "pearson", "phasetype", "radner", "renewal", "montecarlo")
