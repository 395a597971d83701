# The bridge: the smallest network that is not made of series and parallel groups.
#
#           north
#          /  |  \
#     plant   |   town
#          \  |  /
#           south
#
# Links work both ways, unless the network is `directed`.
name: Bridge network
time_unit: years
blocks:
  main: {exponential: {mean: 25}}
  tie: {exponential: {mean: 10}}
system:
  network:
    source: plant
    target: town
    links:
      - {from: plant, to: north, via: main}
      - {from: plant, to: south, via: main}
      - {from: north, to: south, via: tie}
      - {from: north, to: town, via: main}
      - {from: south, to: town, via: main}
report:
  at: [1, 10]
