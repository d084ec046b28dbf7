# An invented yard. The fan and the ladder in this folder differ in their throats alone.
format: 1
name: Ladder
turnout: {a0: 15, b0: 15, d0: 12.5, l_dp: 37}
lead: {name: West, length_m: 400}
throat: ladder
tracks:
  - {name: 1, length_m: 750}
  - {name: 2, length_m: 600}
  - {name: 3, length_m: 600}
  - {name: 4, length_m: 600}
  - {name: 5, length_m: 600}
  - {name: 6, length_m: 600}
