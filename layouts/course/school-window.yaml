# Invented traffic for the exercises on the school line. A diverted train is priced as one train-hour.
format: 1
kind: line
name: School line, one window
layout: school-line.yaml
days: 1
categories:
  - {name: heavy, mass_t: 8096, length_m: 1000, speed_kmh: 50, share: 0.25, priority: 3}
  - {name: standard, mass_t: 4300, length_m: 850, speed_kmh: 60, share: 0.5, priority: 2}
  - {name: light, mass_t: 969, length_m: 600, speed_kmh: 75, share: 0.25, priority: 1}
traffic: {down: 40, up: 40, arrivals: poisson}
windows:
  - {between: [Birch, Sands], track: down, start: "02:00", hours: 3}
measures: {wrong_line_signals: true, packet: 3}
works: {train_hour_cost: 100, diverted_train_cost: 100}
