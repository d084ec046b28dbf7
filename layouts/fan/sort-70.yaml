# The train is invented: 70 wagons in 35 cuts.
format: 1
kind: sorting
name: Fan, 70 wagons
layout: fan.yaml
wagons: train-70.csv
locomotives:
  - {name: TEM2, track: 5}
goal:
  2: [Harbour]
  3: [Elevator]
  4: [Steelworks]
timing: {model: kinematic, speed_kmh: 15, operations: standard}
method: classic
