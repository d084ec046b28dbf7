# An invented yard, small enough for every wagon to be seen.
format: 1
name: School yard
lead: {name: 5, length_m: 250}
throat: fan
tracks:
  - {name: 1, length_m: 300}
  - {name: 2, length_m: 250}
  - {name: 3, length_m: 250}
  - {name: 4, length_m: 250}
