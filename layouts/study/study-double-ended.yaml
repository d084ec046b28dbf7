# An invented yard: the ladder's six tracks, with a second ladder and a second lead at their far ends.
# The ladders lie parallel, so the tracks are of nearly one length, which the train on track 1 sets.
format: 1
name: Double-ended
lead: [West, East]
spacing_m: 4.7
turnouts:
  - {name: 1}
  - {name: 3}
  - {name: 5}
  - {name: 7}
  - {name: 9}
  - {name: 2}
  - {name: 4}
  - {name: 6}
  - {name: 8}
  - {name: 10}
tracks:
  - {name: West, B: 1.toe, length_m: 400, y_m: 0}
  - {name: 1, A: 1.straight, B: 10.straight, length_m: 750, y_m: 0}
  - {name: 2, A: 3.branch, B: 10.branch, length_m: 707.5, y_m: -4.7}
  - {name: 3, A: 5.branch, B: 8.branch, length_m: 707.5, y_m: -9.4}
  - {name: 4, A: 7.branch, B: 6.branch, length_m: 707.5, y_m: -14.1}
  - {name: 5, A: 9.branch, B: 4.branch, length_m: 707.5, y_m: -18.8}
  - {name: 6, A: 9.straight, B: 2.straight, length_m: 750, y_m: -23.5}
  - {name: East, A: 2.toe, length_m: 400, y_m: -23.5}
links:
  - {A: 1.branch, B: 3.toe}
  - {A: 3.straight, B: 5.toe}
  - {A: 5.straight, B: 7.toe}
  - {A: 7.straight, B: 9.toe}
  - {A: 10.toe, B: 8.straight}
  - {A: 8.toe, B: 6.straight}
  - {A: 6.toe, B: 4.straight}
  - {A: 4.toe, B: 2.branch}
