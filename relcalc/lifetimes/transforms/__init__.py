"""A lifetime changed by age, delay, truncation or mixing."""
