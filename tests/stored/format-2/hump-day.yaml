# An invented day for the two layouts in this folder: kicks on the flat lead, and humping on the other.
format: 1
kind: station
name: Flat lead or small hump
layout: small-hump.yaml
days: 4
seed: 1
kicks: true
timing:
  rolling: {humping_kmh: 4.5}
locomotives:
  - {name: TEM2, track: L, breaks: ["08:00-08:40", "20:00-20:40"]}
arrivals:
  - trains_per_day: 18
    spread_min: 120
    wagons: 50
    groups: 20
    types: {open: 2, covered: 1, tank: 1}
    empty_share: 0.35
    mix: [Ashford, Brook, Cliff, Dunmore, Eastport, Ferry, Glen, Harbour]
departures:
  - {name: Ashford, tracks: 11}
  - {name: Brook, tracks: 12}
  - {name: Cliff, tracks: 13}
  - {name: Dunmore, tracks: 14}
  - {name: Eastport, tracks: 15}
  - {name: Ferry, tracks: 16}
  - {name: Glen, tracks: 17}
  - {name: Harbour, tracks: 18}
standing: {11: 45, 12: 5, 13: 30, 14: 20, 15: 40, 16: 10, 17: 35, 18: 15}
