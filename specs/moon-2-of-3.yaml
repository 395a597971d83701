# Three repairable units with two-phase lives, of which two must work (Moon and Lie 2001, Table 1 and Figure 2).
# Each failed unit adds delta to the hazard of the others, and each working unit adds zeta to the rate of a repair.
name: Load-sharing 2-out-of-3 system
parameters:
  delta: 0.2
  zeta: 0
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
  k_of_n: {k: 2, of: [unit_1, unit_2, unit_3], load_sharing: $delta, repair_assist: $zeta}
report:
  at: [1, 5]
