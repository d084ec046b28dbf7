# An invented example: a summer of track works. `station-abm line season` finds their windows.
format: 1
kind: line
name: A summer of track works
layout: season-line.yaml
first_date: 2025-06-02
days: 90
warm_up_days: 1
categories:
  - {name: freight, mass_t: 4300, length_m: 850, speed_kmh: 70, share: 1, priority: 1}
  - {name: local, mass_t: 400, length_m: 200, speed_kmh: 100, share: 0, priority: 5}
  - {name: express, mass_t: 1000, length_m: 450, speed_kmh: 120, share: 0, priority: 9}
traffic: {down: 22, up: 22, arrivals: poisson}
timetable: season-timetable.csv
overtaking: true
measures: {wrong_line_signals: true, packet: 2}
diversion: {wait_h: 3, per_day: 4}
season:
  works_table: season-works.csv
  protected: [express]
