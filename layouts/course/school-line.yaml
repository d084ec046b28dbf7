# An invented double line. Its longest section, Birch to Sands, is the one under repair.
format: 1
name: School line
block_m: 2000
stations:
  - {name: Junction, km: 0, tracks: 4}
  - {name: Birch, km: 8, tracks: 4}
  - {name: Sands, km: 22, tracks: 4}
  - {name: Port, km: 30, tracks: 6}
