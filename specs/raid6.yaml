# RAID 6 survives any two failed disks. The controller rebuilds one disk at a time.
# The MTTF is the mean time to data loss; read errors during a rebuild are left out.
name: RAID 6
time_unit: hours
parameters:
  disks: 10
  rebuild: 24 h
blocks:
  disk:
    exponential: {rate: 0.02 /year}
    repair: {exponential: {mean: $rebuild}}
system:
  k_of_n: {k: $disks - 2, n: $disks, of: disk, crews: 1}
report:
  at: [1 year, 5 years]
