# An invented station, traffic and durations: 450 wagons a day, most of them for two piers.
format: 1
kind: station
name: Port station, 450 wagons a day
layout: port-station.yaml
days: 0.25
policy: priority
locomotives:
  - {name: TEM2, track: L1}
  - {name: ChME3, track: L2}
arrivals:
  - {trains_per_day: 9, spread_min: 180, wagons: 50, groups: 6, mix: {Coal: 0.4, Grain: 0.4, Mines: 0.1, Inland: 0.1}}
fronts:
  - {name: Coal, track: Coal pier, tracks: [6], work: {minutes: 20, per_wagon_min: 2, cv: 0.2}, then: Mines}
  - {name: Grain, track: Grain pier, tracks: [7], work: {minutes: 20, per_wagon_min: 2.5, cv: 0.2}, then: Inland}
departures:
  - {name: Mines, tracks: [8, 9], policy: norm, train_wagons: 50}
  - {name: Inland, tracks: [10, 11], policy: flexible, train_wagons: 50, slots_per_day: 4, min_wagons: 25}
standing: {6: 25, 7: 25, 8: 35, 10: 20}
arrival_inspection: {minutes: 30, cv: 0.15}
departure_inspection: {minutes: 40, cv: 0.15}
inspection_crews: 2
shift_changes: ["07:45-08:15", "19:45-20:15"]
