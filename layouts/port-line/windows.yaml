# An invented stand-in of the line in Kotenko et al. (2017), whose data are not published. Its dimensions, its three
# masses and its 72 trains a day are the paper's. The rest is made up, so its capacity is not the paper's.
format: 1
kind: line
name: A port line under repair (a stand-in)
layout: port-line.yaml
days: 10
categories:
  - {name: heavy, mass_t: 8096, length_m: 1100, speed_kmh: 50, share: 0.2, priority: 3}
  - {name: standard, mass_t: 4300, length_m: 850, speed_kmh: 60, share: 0.6, priority: 2}
  - {name: light, mass_t: 969, length_m: 600, speed_kmh: 75, share: 0.2, priority: 1}
traffic: {down: 72, up: 72, arrivals: poisson}
required_per_day: 72
windows:
  - {between: [Depot, Kiln], track: down, start: "08:00", hours: 10}
  - {between: [Sands, Port], track: both, start: "01:00", hours: 4}  # it stops the traffic, and a warning says so
measures: {wrong_line_signals: true, packet: 2, coupled_share: 0}
diversion: {wait_h: 3.5, per_day: 6}
works: {between: [Depot, Kiln], track: down, work_h: 40, setup_h: 2}
