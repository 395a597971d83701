# Two pump lines that hang on one power supply.
# The supply is `shared`, so both lines use the same one. Take that key out, and each line gets its own.
name: Two pump lines on one supply
time_unit: years
parameters:
  supply_life: 20       # try --set supply_life=200
blocks:
  supply: {exponential: {mean: $supply_life}, shared: true}
  pump: {weibull: {shape: 2, scale: 8}}
  valve: {exponential: {mean: 30}}
  line:
    series: [supply, pump, valve]
system:
  parallel: {n: 2, of: line}
report:
  at: [1, 5]
