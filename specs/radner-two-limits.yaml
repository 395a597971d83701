# Radner (1958), example 3: over half of the groups have one member, and the rest are large.
# Some systems drawn from this class fail almost at once, and the others last ever longer as the order grows.
name: Large system with two limiting failure times
parameters:
  order: 4
system:
  series_parallel:
    order: $order
    series_size: {modified_geometric: {p: 0.5, r: 0.9}}
    parallel_size: {modified_geometric: {p: 0.5, r: 0.9}}
    of: {exponential: {mean: 1}}
report:
  at: [0.1, 4.7]
