# Radner (1958), example 2: only the mean sizes of the groups are known, and size - 1 is Poisson.
# As written, a large system fails at one time. With parallel=1.5 it fails at once, and with series=1.5 never.
name: Large system with Poisson group sizes
parameters:
  order: 3
  series: 4
  parallel: 4
system:
  series_parallel:
    order: $order
    series_size: {poisson: {mean: $series}}
    parallel_size: {poisson: {mean: $parallel}}
    of: {exponential: {mean: 1}}
report:
  at: [0.25, 0.5]
