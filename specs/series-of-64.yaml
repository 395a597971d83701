# Why the mean and variance are not enough (Reijns and van Gemund 2007, section II).
# 64 parts in series are known by four moments. With --set skewness=-1.7 the MTTF falls from 3.13 to about 0.6.
# The paper keeps lives below zero, as --method pearson does; its second pair has mean 3, skewness -0.18
# and kurtosis 1.9 or 5.
name: 64 parts in series, known by their moments
parameters:
  mean: 4
  skewness: 1.7
  kurtosis: 6
system:
  series:
    n: 64
    of:
      moments: {mean: $mean, variance: 1, skewness: $skewness, kurtosis: $kurtosis}
