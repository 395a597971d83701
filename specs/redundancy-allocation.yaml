# How many of which unit give a spacecraft bus its best chance over ten years, within a mass and a cost?
# Ask `relcalc optimize`.
name: Redundancy allocation for a spacecraft bus
time_unit: years
parameters:
  computers: 2
  hardened: 0
  wheels: 4
  radios: 2
  strings: 9
  mass: 2 * $computers + 3 * $hardened + 5 * $wheels + 4 * $radios + 3 * $strings
  cost: 30 * $computers + 110 * $hardened + 60 * $wheels + 80 * $radios + 15 * $strings
blocks:
  computer: {exponential: {rate: 4000 FIT}}
  hardened computer: {exponential: {rate: 600 FIT}}
  wheel: {weibull: {shape: 2, scale: 25}}
  radio: {lognormal: {median: 20, error_factor: 4}}
  battery string: {weibull: {shape: 4, scale: 20}}
system:
  series:
    - parallel: [{use: computer, count: $computers}, {use: hardened computer, count: $hardened}]
    - k_of_n: {k: 3, n: $wheels, of: wheel}
    - standby: {n: $radios, switch: 99%, of: radio}
    - k_of_n: {k: 8, n: $strings, of: battery string}
report: {at: 10}
require: [$mass <= 80, $cost <= 850]
design:
  maximize: reliability(10)
  vary: {computers: "0:4", hardened: "0:3", wheels: "3:7", radios: "1:4", strings: "8:14"}
