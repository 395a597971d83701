"""The sizes past which relcalc refuses, and does not run out of time or memory. docs/limits.md lists them."""

NESTING = 500  # levels of nodes, counted through blocks
