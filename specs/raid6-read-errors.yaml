# RAID 6 as a state diagram. With two disks failed there is no parity left, so an unrecoverable read error during the
# rebuild loses data. The MTTF is the mean time to data loss; compare raid6, which leaves read errors out.
name: RAID 6 with read errors
time_unit: hours
parameters:
  disks: 10
  failure: 0.02 /year
  rebuild: 24 h
  terabytes: 16 # on each disk
  bit_error: 1e-15 # unrecoverable read errors for each bit read
  clean_read: exp(-($disks - 2) * $terabytes * 8e12 * $bit_error) # the chance of reading all the other disks
blocks:
  array:
    markov:
      initial: sound
      down: [disks lost, read error]
      transitions:
        - {from: sound, to: one failed, rate: $disks * $failure}
        - {from: one failed, to: sound, rate: 1 / $rebuild}
        - {from: one failed, to: two failed, rate: ($disks - 1) * $failure}
        - {from: two failed, to: one failed, rate: $clean_read / $rebuild}
        - {from: two failed, to: read error, rate: (1 - $clean_read) / $rebuild}
        - {from: two failed, to: disks lost, rate: ($disks - 2) * $failure}
system: array
report:
  at: [1 year, 5 years]
