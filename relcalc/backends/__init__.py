"""Back ends. Each turns a node into a `Lifetime`, or raises `UnsolvableError` to say why it cannot."""
