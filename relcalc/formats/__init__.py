"""File formats: text becomes a valid model, or a list of all its errors."""
