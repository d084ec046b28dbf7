# An invented station. Trains come from the west on Main to three receiving tracks of different lengths.
format: 1
name: School station
lead: [West]
spacing_m: 4.8
turnouts:
  - {name: 1, y_m: -4.8}
  - {name: 3, y_m: 0}
  - {name: 5}
  - {name: 7}
  - {name: 9}
  - {name: 11}
  - {name: 13}
  - {name: 15}
  - {name: 6}
  - {name: 8}
  - {name: 10}
  - {name: 12}
tracks:
  - {name: Main, A: open, B: 3.straight, length_m: 620, y_m: 0, main: true}
  - {name: I, A: 5.straight, B: 6.straight, length_m: 640, y_m: 0, main: true, role: running}
  - {name: Stub, A: 6.toe, length_m: 120, y_m: 0}
  - {name: 1, A: 7.branch, B: 8.branch, length_m: 555.5, y_m: 4.8, role: receiving}
  - {name: 2, A: 9.branch, B: 10.branch, length_m: 471, y_m: 9.6, role: receiving}
  - {name: 3, A: 11.branch, B: 12.branch, length_m: 386.5, y_m: 14.4, role: receiving}
  - {name: 4, A: 11.straight, B: 12.straight, length_m: 387, y_m: 19.2, role: departure}
  - {name: West, B: 1.toe, length_m: 540, y_m: -4.8}
  - {name: 5, A: 13.straight, length_m: 750, y_m: -4.8, role: sorting}
  - {name: 6, A: 15.branch, length_m: 700, y_m: -9.6, role: sorting}
  - {name: L1, A: 15.straight, length_m: 60, y_m: -14.4}
links:
  - {A: 1.branch, B: 3.branch}
  - {A: 3.toe, B: 5.toe}
  - {A: 5.branch, B: 7.toe}
  - {A: 7.straight, B: 9.toe}
  - {A: 9.straight, B: 11.toe}
  - {A: 8.toe, B: 6.branch}
  - {A: 10.toe, B: 8.straight}
  - {A: 12.toe, B: 10.straight}
  - {A: 1.straight, B: 13.toe, length_m: 55}
  - {A: 13.branch, B: 15.toe}
