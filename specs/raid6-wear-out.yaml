# RAID 6 whose disks wear out. A rebuild takes six hours at least, and several can run at once.
# The disks are all new together, so the risk of losing data grows over the first years.
name: RAID 6 with wear-out
time_unit: hours
parameters:
  disks: 10
  shape: 2              # try --set shape=1, which has no wear-out
blocks:
  disk:
    weibull: {shape: $shape, mean: 12 years}
    repair: {weibull: {shape: 2, scale: 18 h, location: 6 h}}
system:
  k_of_n: {k: $disks - 2, n: $disks, of: disk}
report:
  at: [1 year, 5 years, 10 years]
