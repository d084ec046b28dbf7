# An invented yard whose lead holds a locomotive and four wagons.
format: 1
name: Yard with a short lead
lead: {name: 4, length_m: 75}
throat: ladder
tracks:
  - {name: 1, length_m: 200}
  - {name: 2, length_m: 150}
  - {name: 3, length_m: 150}
