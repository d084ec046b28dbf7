# An invented example: a double line to a port, whose last section is single.
format: 1
name: Line to the bay
block_m: 2000
stations:
  - {name: Junction, km: 0, tracks: 6, length_m: 1050}
  - {name: Ash, km: 11, tracks: 2, length_m: 1050}
  - {name: Brook, km: 23.5, tracks: 3, length_m: 1050}
  - {name: Cliff, km: 33, tracks: 2, length_m: 1050}
  - {name: Market, km: 46, tracks: 4, length_m: 1050}
  - {name: Dunes, km: 58, tracks: 2, length_m: 1050}
  - {name: Ferry, km: 69.5, tracks: 3, length_m: 1050}
  - {name: Bay, km: 80, tracks: 4, length_m: 1050}
  - {name: Port, km: 85, tracks: 8, length_m: 1050, occupation_h: 1.5}
single_track:
  - [Bay, Port]
