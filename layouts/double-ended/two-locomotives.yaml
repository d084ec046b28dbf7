# An invented train, sorted from both ends at once. The second locomotive waits while the first takes its half.
format: 1
kind: sorting
name: Double-ended yard, two locomotives
layout: double-ended.yaml
wagons: two-locomotives-train.csv
locomotives:
  - {name: TEM2, track: West}
  - {name: ChME3, track: East}
goal:
  2: [Harbour]
  3: [Elevator]
  4: [Steelworks]
  5: [Quarry]
timing: {model: kinematic, operations: standard}
plan: two-locomotives-plan.csv
