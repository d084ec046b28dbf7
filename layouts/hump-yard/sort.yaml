# An invented train of 57 wagons in 28 cuts stands on a receiving track. The locomotive runs round it from the hump,
# pushes it up to the crest and humps it. See docs/kicking-and-humping.md.
kind: sorting
name: Humping a train
layout: hump-yard.yaml
wagons: hump-train.csv
locomotives:
  - {name: Humper, track: Hump}
goal:
  11: [Port]
  13: [Steelworks]
  15: [North]
  17: [South]
  21: [East]
  23: [West]
  25: [Grain terminal]
  27: [Refinery]
  31: [Local]
  33: [Empties]
  35: [Repair]
method: hump
