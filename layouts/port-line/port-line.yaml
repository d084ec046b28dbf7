# An invented stand-in. Kotenko et al. (2017) give their line's dimensions but not its data: 174.7 km of double track,
# 18 intermediate stations and 1 technical, sections of 1.6 to 14.6 km. All else here is made up to fit those.
format: 1
name: Line to a port (a stand-in)
block_m: 2000
stations:
  - {name: Junction, km: 0, tracks: 5, length_m: 1150}
  - {name: Alder, km: 8.4, tracks: 2, length_m: 1150}
  - {name: Birch, km: 18.1, tracks: 3, length_m: 1150}
  - {name: Cedar, km: 25.3, tracks: 2, length_m: 1150}
  - {name: Dale, km: 36.8, tracks: 3, length_m: 1150}
  - {name: Elm, km: 43.1, tracks: 2, length_m: 1150}
  - {name: Ford, km: 53.9, tracks: 3, length_m: 1150}
  - {name: Glen, km: 62.5, tracks: 2, length_m: 1150}
  - {name: Heath, km: 71.6, tracks: 3, length_m: 1150}
  - {name: Inlet, km: 79.0, tracks: 3, length_m: 1150}
  - {name: Depot, km: 84.2, tracks: 5, length_m: 1150, stop_min: 20}
  - {name: Kiln, km: 98.8, tracks: 3, length_m: 1150}
  - {name: Larch, km: 108.7, tracks: 3, length_m: 1150}
  - {name: Moor, km: 116.5, tracks: 2, length_m: 1150}
  - {name: Nook, km: 118.1, tracks: 2, length_m: 1150}
  - {name: Oak, km: 130.4, tracks: 3, length_m: 1150}
  - {name: Pine, km: 139.9, tracks: 2, length_m: 1150}
  - {name: Quarry, km: 150.6, tracks: 3, length_m: 1150}
  - {name: Reed, km: 159.3, tracks: 3, length_m: 1150}
  - {name: Sands, km: 168.2, tracks: 3, length_m: 1150}
  - {name: Port, km: 174.7, tracks: 14, length_m: 1150, occupation_h: 2}
