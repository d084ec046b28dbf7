format: 1
kind: line
layout: season-line.yaml
first_date: 2025-06-02
days: 3
warm_up_days: 1
categories: [{name: freight, mass_t: 4300, length_m: 850, speed_kmh: 70, share: 1}]
traffic: {down: 6, up: 6}
overtaking: true
windows_table: works-windows.csv
speed_limits: [{from_km: 40, to_km: 41, speed_kmh: 25, track: down, days: [2]}]
