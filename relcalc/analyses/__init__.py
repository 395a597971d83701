"""Questions put to a model. Each returns a frozen result, and prints nothing."""
