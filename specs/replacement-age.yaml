# At what age should a part that wears out be replaced? A failure costs five times as much as a planned replacement.
# Ask `relcalc optimize`.
name: Cheapest age of replacement
time_unit: hours
parameters:
  age: 2000
  planned: 400     # the cost of one replacement
  unplanned: 2000  # and of one failure
system:
  name: bearing
  weibull: {shape: 3, b10: 4000}
  repair: {fixed: {time: 0}}
  replace: {at_age: $age}
design:
  minimize: $unplanned * part_failures + $planned * replacements
  vary: {age: 500 h..2 years}
