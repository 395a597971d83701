"""The figures of a mission, and the numbers of parts that fail or are replaced."""
