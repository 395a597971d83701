# A transponder with a spare that waits switched off (Reijns and van Gemund 2007, section V-C).
# The paper's spare is cold and its switch perfect. Try --set dormancy=0.1 --set switch=98%.
name: Transponder with a cold spare
time_unit: years
blocks:
  electronics: {exponential: {mean: 7}}
  tube: {normal: {mean: 7, variance: 2}}
  transponder:
    series: [electronics, tube]
parameters:
  dormancy: 0           # the speed at which the spare ages while it waits
  switch: 100%          # the chance that the switch-over succeeds
system:
  standby: {n: 2, of: transponder, dormancy: $dormancy, switch: $switch}
report:
  at: [1, 5]
