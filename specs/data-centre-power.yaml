# A data centre draws its power from one of three sources (Saxena and Rao 2018, section 3.3).
# The paper gives no figures, so these are made up. One path is drawn at the start, and there is no fail-over.
# The MTTF leaves out the installation times, the MTBF includes them, and the MTTR is the difference.
name: Data centre power supply
time_unit: hours
system:
  choice:
    weights: [70%, 20%, 10%]
    of:
      - {name: utility, exponential: {rate: 1e-4}}
      - {name: battery, exponential: {rate: 5e-4}, installed_at: 100}
      - {name: diesel, exponential: {rate: 1e-3}, installed_at: 500}
report:
  at: [50, 1000]
  reliability: [0.95]
