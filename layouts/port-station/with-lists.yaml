# The invented port station again, with invented train lists. Its trains come over the stand-in line, and their
# wagons are booked on departures that keep a timetable.
format: 1
kind: station
name: Port station, with train lists over a line under repair
layout: port-station.yaml
line: ../port-line/windows.yaml
days: 3
locomotives:
  - {name: TEM2, track: L1}
  - {name: ChME3, track: L2}
arrivals:
  - {timetable: port-trains.csv, over_line: true}
fronts:
  - {name: Coal, track: Coal pier, tracks: [6], work: {minutes: 20, per_wagon_min: 2}, then: Mines}
  - {name: Grain, track: Grain pier, tracks: [7], work: {minutes: 20, per_wagon_min: 2.5}, then: Inland}
departures:
  - {name: Mines, tracks: [8, 9], train_wagons: 50, min_wagons: 15, timetable: port-to-mines.csv}
  - {name: Inland, tracks: [10, 11], train_wagons: 50, min_wagons: 15, timetable: port-to-inland.csv}
arrival_inspection: 30
departure_inspection: 40
inspection_crews: 2
