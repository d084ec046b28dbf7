# An invented example: a double line that goes on as a single one, with one loop too short for the longest trains.
format: 1
name: Branch to a harbour
block_m: 1800
stations:
  - {name: Town, km: 0, tracks: 4, length_m: 1050}
  - {name: Mill, km: 9.5, tracks: 3, length_m: 1050}
  - {name: Fork, km: 21, length_m: [1050, 1050, 850], stop_min: 10}
  - {name: Marsh, km: 29, tracks: 2, length_m: 700}
  - {name: Harbour, km: 38, tracks: 5, length_m: 1050, occupation_h: 3}
single_track:
  - [Fork, Harbour]
