name: Two of three transponders
time_unit: years
parameters: {tube_life: 7}
blocks:
  electronics: {exponential: {mean: 7}}
  tube: {normal: {mean: $tube_life, variance: 2}}
  transponder: {series: [electronics, tube]}
system: {k_of_n: {k: 2, n: 3, of: transponder}}
report: {at: [5]}
