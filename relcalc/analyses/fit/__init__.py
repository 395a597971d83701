"""`fit`: laws fitted to life data, with their bounds."""
