# An invented yard in the general form: five through tracks between two ladders, with a lead at each end.
# A is the left end of every rail. Odd turnouts are in the west throat, even ones in the east.
format: 1
name: Double-ended yard
lead: [West, East]
spacing_m: 4.8
turnouts:
  - {name: 1}
  - {name: 3}
  - {name: 5}
  - {name: 7}
  - {name: 2, control: hand}
  - {name: 4, control: hand}
  - {name: 6, control: hand}
  - {name: 8, control: hand}
tracks:
  - {name: West, B: 1.toe, length_m: 300}
  - {name: East, A: 2.toe, length_m: 300}
  - {name: 1, A: 1.straight, B: 2.straight, length_m: 650}
  - {name: 2, A: 3.branch, B: 4.branch, length_m: 565.5}
  - {name: 3, A: 5.branch, B: 6.branch, length_m: 481}
  - {name: 4, A: 7.branch, B: 8.branch, length_m: 396.5, gradient_permille: 1.5}
  - {name: 5, A: 7.straight, B: 8.straight, length_m: 397, speed_kmh: 15}
links:
  - {A: 1.branch, B: 3.toe}
  - {A: 3.straight, B: 5.toe}
  - {A: 5.straight, B: 7.toe}
  - {A: 4.toe, B: 2.branch}
  - {A: 6.toe, B: 4.straight}
  - {A: 8.toe, B: 6.straight}
