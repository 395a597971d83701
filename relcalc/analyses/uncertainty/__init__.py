"""`uncertainty`: how sure each figure is, given how well the inputs are known."""
