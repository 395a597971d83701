"""The back end for proof tests and preventive replacement."""
