# Three transponders, of which two must work (Reijns and van Gemund 2007, section V-D).
# The MTTF hardly exceeds that of one transponder, but early failures are far rarer.
name: Satellite transponder, triple redundant
time_unit: years
blocks:
  electronics: {exponential: {mean: 7}}
  tube: {normal: {mean: 7, variance: 2}}
  transponder:
    series: [electronics, tube]
system:
  k_of_n: {k: 2, n: 3, of: transponder}
report:
  at: [1, 5]
