# An invented task for the three layouts in this folder. Each replication draws another train.
format: 1
kind: sorting
name: Six tracks, 50 wagons
layout: study-ladder.yaml
wagons: {random: {count: 50, cuts: 20, track: 1}}
seed: 1
locomotives:
  - {name: TEM2, track: West}
goal:
  2: [Harbour]
  3: [Elevator]
  4: [Steelworks]
  5: [Quarry]
  6: [Oil depot]
timing: {model: kinematic, speed_kmh: 15, operations: standard}
method: classic
