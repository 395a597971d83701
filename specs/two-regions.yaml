# A web service that either of two regions can serve. Bought-in services are known by their service levels, and each
# region's database fails over by itself, unless the fail-over goes wrong and an operator must step in.
name: Web service on two regions
time_unit: hours
parameters:
  coverage: 95% # of fail-overs succeed
  node_failure: 4 /year
blocks:
  dns: {availability: {up: 99.999%, mttr: 30 min}}
  platform: {availability: {up: 99.95%, mttr: 2 h}}
  server:
    exponential: {mean: 30 days}
    repair: {exponential: {mean: 10 min}}
  database:
    markov:
      initial: replicated
      down: [stuck, lost]
      transitions:
        - {from: replicated, to: single, rate: (1 + $coverage) * $node_failure}
        - {from: replicated, to: stuck, rate: (1 - $coverage) * $node_failure}
        - {from: stuck, to: single, rate: 2 /h}
        - {from: single, to: replicated, rate: 0.25 /h}
        - {from: single, to: lost, rate: $node_failure}
        - {from: lost, to: single, rate: 0.25 /h}
  region:
    series: [platform, {k_of_n: {k: 2, n: 3, of: server}}, database]
system:
  series: [dns, {parallel: {n: 2, of: region}}]
report:
  at: [30 days, 1 year]
require: [availability >= 99.995%]
