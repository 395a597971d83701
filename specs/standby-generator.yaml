# A site on mains power, with two diesel generators that may not start. The mains takes the load back once it returns.
# Raising the chance of a start does more here than a more reliable engine: try --set start=99.5%.
name: Mains with standby generators
time_unit: hours
parameters:
  generators: 2
  start: 98%
blocks:
  mains:
    exponential: {rate: 2 /year}
    repair: {exponential: {mean: 2 h}}
  diesel:
    start: $start
    exponential: {mean: 500 h}
    repair: {exponential: {mean: 20 h}}
system:
  standby:
    switch_back: true
    of: [mains, {use: diesel, count: $generators}]
report:
  at: [1 year, 10 years]
