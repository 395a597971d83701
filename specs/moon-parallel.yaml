# Three repairable units with two-phase lives, of which one must work (Moon and Lie 2001, Table 1 and Figure 1).
# Each failed unit adds delta to the hazard of the others. For independent units: --set delta=0.
name: Load-sharing parallel system
parameters:
  delta: 0.2
blocks:
  unit_1:
    phase_type: {initial: [0.4, 0.6], generator: [[-0.5, 0.3], [0, -0.3]]}
    repair: &repair {phase_type: {initial: [0.2, 0.8], generator: [[-1.2, 0.4], [0, -2.1]]}}
  unit_2:
    phase_type: {initial: [0.4, 0.6], generator: [[-0.5, 0.2], [0, -0.4]]}
    repair: *repair
  unit_3:
    phase_type: {initial: [0.4, 0.6], generator: [[-0.5, 0.1], [0, -0.6]]}
    repair: *repair
system:
  parallel: {of: [unit_1, unit_2, unit_3], load_sharing: $delta}
report:
  at: [5, 20]
