# An invented small hump: twelve dead-end tracks in two bundles. Its lead holds 57 wagons before the crest.
format: 1
name: Small hump
lead: {name: Hump, length_m: 980}
hump: {bundles: 2}  # every other figure is the usual one: see docs/layouts.md
tracks:
  - {name: 1, length_m: 850}
  - {name: 2, length_m: 850}
  - {name: 3, length_m: 850}
  - {name: 4, length_m: 850}
  - {name: 5, length_m: 850}
  - {name: 6, length_m: 850}
  - {name: 7, length_m: 850}
  - {name: 8, length_m: 850}
  - {name: 9, length_m: 850}
  - {name: 10, length_m: 850}
  - {name: 11, length_m: 850}
  - {name: 12, length_m: 850}
