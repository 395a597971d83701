# Every key of a model file, for the schema's tests and as a seed for fuzzing.
format: 1
name: Everything
description: One of each
time_unit: hours
parameters: {life: 7 years, rate: 1 / $life, n: 3, p: 95%}
blocks:
  a: {exponential: {rate: $rate}, repair: {lognormal: {mean: 8 h, sd: 2}}}
  b: &wear {weibull: {shape: 1.5, scale: 2 * $life, location: 1}, description: wears}
  swap: {fixed: {time: 36h}}
  supply: {exponential: {mtbf: 1e5}, shared: true}
  other: b
system:
  name: top
  series:
    - {use: a, count: $n, age: 1, installed_at: 2 days, repair: swap}
    - {<<: *wear, name: merged}
    - normal: {mean: 7, variance: 2}
    - gumbel: {location: 70, scale: 2}
    - lognormal: {mu: 1, sigma: 0.5}
    - lognormal: {median: 10, sigma: 0.5}
    - gamma: {shape: 0.5, scale: 2}
    - erlang: {shape: 2, rate: 5 per 1000 h}
    - uniform: {min: 1, max: 2}
    - probability: {success: $p}
    - moments: {mean: 4, sd: 1, skewness: 1.7, kurtosis: 6}
    - moments: {raw: [1, 2, 6, 24]}
    - measured: {times: [3, 5, 6, 10]}
    - phase_type: {initial: [0.4, 0.6], generator: [[-0.5, 0.3], [0, -0.3]]}
    - parallel: [supply, other]
    - k_of_n: {k: 2, n: 3, of: a, load_sharing: [0, 1, 500 FIT], repair_assist: 1, crews: 1, common_cause: {beta: 0.1}}
    - standby: {of: [a, {use: b, count: 2}], switch: 0.9, dormancy: [0, 0.5, 1], crews: 2}
    - cold_spare: {k: 2, n: 3, spares: 2, of: b, spare: *wear, switch_in: at_once, switch: 0.9}
    - choice: {of: [a, b, b], weights: [1/3, 0.5]}
    - choice: {of: [a, b], odds_at: 1}
    - priority_standby: {n: 2, of: a, active_rate: 0.3}
    - series_parallel: {order: 2, series_size: 4, parallel_size: {poisson: {mean: 4}}, of: b, connections: b}
    - series_parallel:
        order: 2
        series_size: {table: {1: 0.2, 3: 0.8}}
        parallel_size: {modified_geometric: {p: 0.5, r: 0.9}}
        of: b
        mixed_orders: true
    - series_parallel: {order: 1, series_size: {geometric: {mean: 3}}, parallel_size: 2, of: b}
    - network:
        source: s
        target: t
        directed: false
        links:
          - {from: s, to: m, via: supply}
          - {from: m, to: t, via: {probability: {failure: 1e-9}}}
report: {at: [1, 5 years], percentiles: [1, 10%], reliability: 0.95}
require: [mttf >= 5, b(10) > 2 years, "reliability($life) >= 99%"]
