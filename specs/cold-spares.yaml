# k of n Weibull units must work, and a cold spare starts when fewer would (van Gemund and Reijns 2012).
# The paper's tables vary shape, k and n for one spare. More spares work too: --set spares=4.
name: k-out-of-n with cold spares
parameters:
  shape: 2
  k: 2
  n: 3
  spares: 1
system:
  cold_spare:
    k: $k
    n: $n
    spares: $spares
    of: {weibull: {shape: $shape, scale: 1}}
report:
  at: [1]
