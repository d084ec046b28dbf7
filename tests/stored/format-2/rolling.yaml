format: 1
kind: sorting
layout: hump-short-form.yaml
wagons: rolling-wagons.csv
locomotives: [{name: A, track: Hump}]
kicks: true
timing:
  rolling: {humping_kmh: 3.6, approach_kmh: 10, slowest_kick_kmh: 7, fastest_kick_kmh: 14, kicks_in_series: 2,
            aim_kmh: 3, shoe_kmh: 18, shoe_error: 0.05, headwind_ms: 2, temperature_c: -5, unweighed_t: 70, people_on: [12]}
plan: rolling-plan.csv
