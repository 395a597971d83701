name: High-pressure trip
description: >-
  A safety instrumented function: two of three pressure transmitters, a logic solver, and two shutdown valves of which
  one must close. The rates are those of dangerous failures, and are made up for the example.
time_unit: hours

parameters:
  proof_test: 1 year
  stroke_test: 1 month

blocks:
  transmitter:
    exponential: {rate: 800 FIT}
    repair: {exponential: {mean: 8 h}}
    test: {every: $proof_test, diagnostics: 85%}
  logic solver:
    exponential: {rate: 1500 FIT}
    repair: {exponential: {mean: 8 h}}
    test: {every: 5 years, diagnostics: 99%}
  valve:
    description: A partial stroke finds 60% of its failures, and the full stroke of the proof test the rest.
    exponential: {rate: 3000 FIT}
    repair: {exponential: {mean: 24 h}}
    test: {every: $stroke_test, coverage: 60%, full_every: $proof_test}

system:
  series:
    - name: sensors
      k_of_n: {k: 2, n: 3, of: transmitter, common_cause: {beta: 5%, beta_detected: 2%}}
    - logic solver
    - name: valves
      parallel: {n: 2, of: valve, common_cause: {beta: 5%}}

report:
  mission: 25 years

require: pfd_avg(25 years) < 1e-3
