# An invented example with its own timetable and running times. Its warning is its lesson: Marsh is too short for the freight.
format: 1
kind: line
name: A branch with a timetable and a single track
layout: branch-line.yaml
days: 4
categories:
  - {name: freight, mass_t: 4300, length_m: 950, speed_kmh: 60, share: 1, priority: 1}
  - {name: local, mass_t: 400, length_m: 200, speed_kmh: 90, share: 0, priority: 5}
traffic: {down: 16, up: 16, arrivals: poisson}
timetable: branch-timetable.csv
running_times: branch-running-times.csv
windows:
  - {between: [Town, Mill], track: up, start: "09:00", hours: 6}
measures: {packet: 2, coupled_share: 0.5}
