"""The frozen tree that describes a system. Times and rates are in the model's own time unit."""
