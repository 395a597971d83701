# Radner (1958), example 4: with equal geometric group sizes, series and parallel cancel exactly.
# On average a system of any order has the life of one component, but single systems differ ever more.
name: Large system with geometric group sizes
parameters:
  order: 6
system:
  series_parallel:
    order: $order
    series_size: {geometric: {mean: 3}}
    parallel_size: {geometric: {mean: 3}}
    of: {exponential: {mean: 1}}
report:
  at: [1]
