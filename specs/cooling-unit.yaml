# Two of three fans must run. Their life is fitted to field data, the controller is a parts list, and the supply's
# failure rate is known to a factor of three. To see how sure the figures are: relcalc uncertainty.
# To get the model with its two data files: relcalc example cooling-unit -o cooling-unit.yaml
name: Cooling unit from field data
time_unit: hours
parameters:
  supply_rate: {lognormal: {median: 2000 FIT, error_factor: 3}}
blocks:
  fan: {fit: {data: cooling-fans.csv, law: weibull}}
  controller: {series: {parts: cooling-board.csv}}
  supply: {exponential: {rate: $supply_rate}}
system:
  series:
    - k_of_n: {k: 2, n: 3, of: fan}
    - controller
    - supply
report:
  at: [6 months]
  percentiles: [10]
require:
  - reliability(6 months) >= 0.95
