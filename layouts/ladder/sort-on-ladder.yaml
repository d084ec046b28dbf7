# An invented train, drawn from the seed.
format: 1
kind: sorting
name: Ladder, 50 wagons
layout: ladder.yaml
wagons: {random: {count: 50, cuts: 20, track: 1}}
seed: 1
locomotives:
  - {name: TEM2, track: 9}
goal:
  2: [Harbour]
  3: [Elevator]
  4: [Steelworks]
  5: [Quarry]
  6: [Oil depot]
  7: [Timber yard]
  8: [Repairs]
timing: {model: kinematic, speed_kmh: 15, operations: standard}
method: classic
