# Standby with operation priority (Moon and Lie 2001, Table 1 and Figure 3). All three units age.
# The first in the list that works carries the load, which adds delta to its hazard.
name: Standby with operation priority
parameters:
  delta: 0.3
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
  priority_standby: {of: [unit_1, unit_2, unit_3], active_rate: $delta}
report:
  at: [5, 20]
