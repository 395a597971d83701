# A file is cut into 17 shards and 3 of parity, on 20 drives. Any 17 give it back, and lost ones are rebuilt side by side.
# The unreliability at one year is the yearly chance of losing the file.
name: 17+3 erasure code
time_unit: days
parameters:
  data: 17
  parity: 3
  rebuild: 6.5 days
blocks:
  drive:
    exponential: {rate: 0.004 /year}
    repair: {exponential: {mean: $rebuild}}
system:
  k_of_n: {k: $data, n: $data + $parity, of: drive}
report:
  at: [1 year]
