# Two transponders, both switched on (Reijns and van Gemund 2007, section V-B).
# The primary mission needs one of them. The secondary mission needs both: --set needed=2.
name: Two transponders, both running
time_unit: years
blocks:
  electronics: {exponential: {mean: 7}}
  tube: {normal: {mean: 7, variance: 2}}
  transponder:
    series: [electronics, tube]
parameters:
  needed: 1
system:
  k_of_n: {k: $needed, n: 2, of: transponder}
report:
  at: [1, 5]
