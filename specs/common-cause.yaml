# Three pressure sensors, of which two must work. They come from one batch and sit side by side,
# so a share `beta` of their failures strikes all three at once. Over a short mission that share decides the result.
name: 2-of-3 sensors with common cause
time_unit: hours
parameters:
  beta: 5%              # try --set beta=0
blocks:
  sensor: {exponential: {rate: 2000 FIT}}
system:
  k_of_n: {k: 2, n: 3, of: sensor, common_cause: {beta: $beta}}
report:
  at: [1 month, 1 year]
