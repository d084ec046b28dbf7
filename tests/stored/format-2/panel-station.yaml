# An invented station on a double line. Trains come on West in and East in, and leave on the other two.
format: 1
name: Panel station
lead: [Lead]
spacing_m: 5.3
schematic: true
turnouts:
  - {name: 1, y_m: 0}
  - {name: 3, y_m: 5.3}
  - {name: 5, y_m: 5.3}
  - {name: 7, y_m: 0}
  - {name: 9, y_m: -5.3}
  - {name: 11, y_m: -5.3}
  - {name: 13, y_m: 5.3}
  - {name: 15, y_m: 0}
  - {name: 2, y_m: 5.3}
  - {name: 4, y_m: 0}
  - {name: 6, y_m: 0}
  - {name: 8, y_m: 5.3}
  - {name: 10, y_m: -5.3}
  - {name: 12, y_m: 5.3}
  - {name: 14, y_m: 0}
tracks:
  - {name: West in, A: open, B: 15.straight, length_m: 900, y_m: 0, main: true}
  - {name: West out, A: open, B: 13.toe, length_m: 900, y_m: 5.3, main: true}
  - {name: 3, A: 5.branch, B: 8.branch, length_m: 850, y_m: 10.6, role: receiving}
  - {name: I, A: 5.straight, B: 8.straight, length_m: 850, y_m: 5.3, main: true, role: running}
  - {name: II, A: 7.straight, B: 6.straight, length_m: 850, y_m: 0, main: true, role: running}
  - {name: 4, A: 11.straight, B: 10.straight, length_m: 700, y_m: -5.3, role: receiving}
  - {name: 6, A: 11.branch, B: 10.branch, length_m: 550, y_m: -10.6, role: receiving}
  - {name: Lead, B: 9.straight, length_m: 300, y_m: -5.3}
  - {name: East in, A: 12.straight, B: open, length_m: 900, y_m: 5.3, main: true}
  - {name: East out, A: 14.toe, B: open, length_m: 900, y_m: 0, main: true}
links:
  - {A: 13.branch, B: 15.branch}
  - {A: 15.toe, B: 1.toe, main: true}
  - {A: 13.straight, B: 3.straight, main: true}
  - {A: 2.toe, B: 12.toe, main: true}
  - {A: 12.branch, B: 14.branch}
  - {A: 4.straight, B: 14.straight, main: true}
  - {A: 1.branch, B: 3.branch}
  - {A: 3.toe, B: 5.toe, main: true}
  - {A: 1.straight, B: 7.toe, main: true}
  - {A: 7.branch, B: 9.branch}
  - {A: 9.toe, B: 11.toe}
  - {A: 8.toe, B: 2.straight, main: true}
  - {A: 4.branch, B: 2.branch}
  - {A: 6.toe, B: 4.toe, main: true}
  - {A: 10.toe, B: 6.branch}
