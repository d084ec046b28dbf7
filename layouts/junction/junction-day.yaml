# An invented junction, with invented trains, wagons, places and durations: about 1,250 wagons a day.
format: 1
kind: station
name: Junction, 1,250 wagons a day
layout: junction.yaml
days: 2
locomotives:
  - {name: TEM7, track: L1, breaks: "01:00-01:40"}
  - {name: ChME3, track: L3, district: East lead, breaks: "11:00-11:40"}
  - {name: TGM6, track: L2, jobs: [place, collect, make_up], breaks: "16:00-16:40"}
arrivals:
  - {timetable: junction-trains.csv}
  - {timetable: junction-coal.csv, category: block}
through:
  - {timetable: junction-through.csv}
formation_plan: junction-formation.csv
fronts:
  - name: Coal yard
    track: [Coal 1, Coal 2]
    tracks: [16]
    does: unload
    work: {minutes: 30, per_wagon_min: 5, cv: 0.15}
    min_wagons: 10
    then: Lakeside
  - name: Oil depot
    track: Oil
    tracks: [18]
    does: unload
    places: 12
    work: {minutes: 150, cv: 0.1}
    min_wagons: 6
    then: Eastgate
  - name: Goods yard
    track: Goods
    tracks: [18]
    does: unload
    hours: ["06:00-13:00", "14:00-22:00"]
    work: {minutes: 40, per_wagon_min: 6, cv: 0.2}
    min_wagons: 8
    then: Westfield
  - name: Elevator
    track: Grain
    tracks: [19]
    loading: {type: covered, wagons_per_day: 30}
    work: {minutes: 20, per_wagon_min: 10, cv: 0.15}
    min_wagons: 8
    then: Westfield
departures:
  - {name: Westfield, tracks: [11, 12], entrance: West, train_m: 780, train_t: 4200, make_up_min: 120}
  - {name: Eastgate, tracks: [13, 14], entrance: East, train_m: 780, train_t: 4200, make_up_min: 120}
  - {name: Lakeside, tracks: [15], entrance: East, train_m: 780, train_t: 4200, make_up_min: 120}
  - name: Pick-up
    blocks: [Alder, Birch, Cedar, Dale]
    tracks: [17, 20]
    entrance: West
    timetable: junction-pick-up.csv
    train_m: 700
    make_up_min: 150
standing: {11: 30, 13: 25, 15: 20}
crews: {clerks: 2, signalman: 1}
inspection_crews: 3
categories:
  arrival:
    operations:
      - {name: securing, minutes: 5, crew: signalman}
      - {name: inspection, per_wagon_min: 0.4, cv: 0.15, crew: inspectors}
      - {name: checking the list, minutes: 12, crew: clerks, with_previous: true}
  departure:
    operations:
      - {name: inspection, per_wagon_min: 0.65, cv: 0.15, crew: inspectors}
      - {name: documents, minutes: 15, crew: clerks, with_previous: true}
      - {name: brake test, minutes: 10}
  transit:
    operations:
      - {name: inspection, per_wagon_min: 0.4, crew: inspectors}
shift_changes: ["07:45-08:00", "19:45-20:00"]
