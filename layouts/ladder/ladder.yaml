# An invented yard, with the turnouts of the published fan.
format: 1
name: Ladder of eight tracks
turnout: {a0: 15, b0: 15, d0: 12.5, l_dp: 37}
lead: {name: 9, length_m: 550}
throat: ladder
tracks:
  - {name: 1, length_m: 1050}
  - {name: 2, length_m: 850}
  - {name: 3, length_m: 810}
  - {name: 4, length_m: 765}
  - {name: 5, length_m: 725}
  - {name: 6, length_m: 680}
  - {name: 7, length_m: 640}
  - {name: 8, length_m: 640}
