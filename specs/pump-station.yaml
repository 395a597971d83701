# Two pumps run, and a third waits cold. One crew repairs them in the order in which they fail.
# The Erlang repair varies less than an exponential one. To see what a second crew buys: --set crews=2.
name: Pump station with one crew
time_unit: hours
parameters:
  crews: 1
blocks:
  pump:
    exponential: {mean: 4000}
    repair: {erlang: {shape: 3, scale: 16}}
system:
  series:
    crews: $crews  # crews serve every component below them
    of:
      - cold_spare: {k: 2, spares: 1, of: pump}
report:
  at: [30 days, 1 year]
