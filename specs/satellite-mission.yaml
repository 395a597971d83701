# A small satellite from launch to disposal. The figures are examples, not field data.
# Shared blocks last through all phases. The thruster is not needed during operation, but it ages,
# and a failure that nobody noticed then ends the mission at the first moment of disposal.
name: Satellite from launch to disposal
time_unit: hours
parameters:
  service: 5 years
blocks:
  computer A: {exponential: {rate: 2000 FIT}, shared: true}
  computer B: {exponential: {rate: 2000 FIT}, shared: true}
  battery: {weibull: {shape: 3, scale: 18 years}, shared: true}
  thruster: {exponential: {rate: 6000 FIT}, shared: true}
  wheels:
    k_of_n: {k: 3, n: 4, of: {name: wheel, weibull: {shape: 2, scale: 25 years}}}
    shared: true
  payload:
    standby: {n: 2, of: {name: transmitter, exponential: {rate: 5000 FIT}}}
    shared: true
  a computer: {parallel: [computer A, computer B], shared: true}
system:
  phases:
    - name: launch
      duration: 30 min
      speed: {a computer: 400, battery: 400, thruster: 400, wheels: 400, payload: 0}
      needs: {series: [a computer, battery, {name: separation, probability: {failure: 0.1%}}]}
    - name: deployment
      duration: 2 days
      speed: {payload: 0}
      needs:
        series:
          - a computer
          - battery
          - {name: array release, parallel: {n: 2, of: {name: cutter, probability: {failure: 2%}}}}
    - name: orbit raising
      duration: 20 days
      speed: {thruster: 5, payload: 0}
      needs: {series: [a computer, battery, wheels, thruster]}
    - name: operation
      duration: $service
      speed: {thruster: 0.1}
      needs: {series: [a computer, battery, wheels, payload]}
    - name: disposal
      duration: 10 days
      speed: {thruster: 5}
      needs: {series: [a computer, battery, thruster]}
