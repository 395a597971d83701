# A satellite transponder (Reijns and van Gemund 2007, section V-A).
# Its electronics fail at random, and its travelling-wave tube wears out. It needs both.
name: Satellite transponder
time_unit: years
parameters:
  tube_life: 7          # try --set tube_life=10
blocks:
  electronics: {exponential: {mean: 7}}
  tube: {normal: {mean: $tube_life, variance: 2}}
system:
  series: [electronics, tube]
report:
  at: [1, 5]
