# An invented hump yard, with invented trains, places and durations: 56 trains of 57 wagons a day.
# Each destination has two sorting tracks, so that cuts can roll onto one while a train is drawn off the other.
format: 1
kind: station
name: Hump yard, 3,200 wagons a day
layout: hump-yard.yaml
days: 2
lead: [Trim 1, Trim 2]
entrance: West
locomotives:
  - {name: Hump 1, track: H1, jobs: hump}
  - {name: Hump 2, track: H2, jobs: hump}
  - {name: Trim A, track: L1, jobs: make_up, district: Trim 1}
  - {name: Trim B, track: L2, jobs: make_up, district: Trim 2}
hump:
  spare_tracks: [47, 48]
  closed_hours: ["07:45-08:15", "19:45-20:15"]  # the change of shift, and care of the retarders
timing:
  rolling: {humping_kmh: 6}
wagon_types:
  oversize: {length_m: 14.62, tare_t: 22, load_t: 45, marks: no_roll}
arrivals:
  - trains_per_day: 56
    spread_min: 40
    wagons: 57
    groups: 20
    types: {open: 50, covered: 25, tank: 15, flat: 9.6, oversize: 0.4}
    empty_share: 0.35
    mix: {Ashford: 9, Brook: 9, Cliff: 8, Dunmore: 8, Eastport: 8, Ferry: 7, Glen: 7, Harbour: 7, Ironworks: 6,
          Kiln: 6, Lakeside: 6, Mines: 5, Northgate: 5, Oakley: 5, Quarry: 4}
departures:
  - {name: Ashford, tracks: [11, 12], train_wagons: 57, entrance: East}
  - {name: Brook, tracks: [21, 22], train_wagons: 57, entrance: East}
  - {name: Cliff, tracks: [31, 32], train_wagons: 57, entrance: East}
  - {name: Dunmore, tracks: [41, 42], train_wagons: 57, entrance: East}
  - {name: Eastport, tracks: [13, 14], train_wagons: 57, entrance: East}
  - {name: Ferry, tracks: [23, 24], train_wagons: 57, entrance: East}
  - {name: Glen, tracks: [33, 34], train_wagons: 57, entrance: East}
  - {name: Harbour, tracks: [43, 44], train_wagons: 57, entrance: East}
  - {name: Ironworks, tracks: [15, 16], train_wagons: 57, entrance: East}
  - {name: Kiln, tracks: [25, 26], train_wagons: 57, entrance: East}
  - {name: Lakeside, tracks: [35, 36], train_wagons: 57, entrance: East}
  - {name: Mines, tracks: [45, 46], train_wagons: 57, entrance: East}
  - {name: Northgate, tracks: [17, 18], train_wagons: 57, entrance: East}
  - {name: Oakley, tracks: [27, 28], train_wagons: 57, entrance: East}
  - {name: Quarry, tracks: [37, 38], train_wagons: 57, entrance: East}
standing: {11: 50, 21: 12, 31: 38, 41: 25, 13: 46, 23: 8, 33: 30, 43: 42, 15: 18, 25: 34, 35: 5, 45: 22, 17: 40, 27: 15, 37: 28}
arrival_inspection: {per_wagon_min: 0.4, cv: 0.15}
departure_inspection: {minutes: 10, per_wagon_min: 0.65, cv: 0.15}
inspection_crews: 5
