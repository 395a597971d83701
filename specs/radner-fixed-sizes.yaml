# Radner (1958), example 1: groups of four in series, and four of those in parallel, three times over.
# Its 4,096 components fail anywhere between 0 and 1,000 hours; the system almost surely between 200 and 390.
name: Large system with fixed group sizes
time_unit: hours
parameters:
  order: 3
  series: 4
  parallel: 4
system:
  series_parallel:
    order: $order
    series_size: $series
    parallel_size: $parallel
    of: {uniform: {min: 0, max: 1000}}
report:
  at: [200, 390]
