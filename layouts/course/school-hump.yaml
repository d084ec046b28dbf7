# An invented hump, small enough for every wagon to be seen.
format: 1
name: School hump
lead: {name: 5, length_m: 320}
hump: {}
tracks:
  - {name: 1, length_m: 300}
  - {name: 2, length_m: 300}
  - {name: 3, length_m: 300}
  - {name: 4, length_m: 300}
