# An invented port station. Trains come from the west on Main. The receiving and departure park lies above the
# running track I, and the sorting park below it, with a lead at each end. A is the left end of every rail.
format: 1
name: Port station
lead: [West, East]
spacing_m: 4.8
turnouts:
  - {name: 1, y_m: -4.8}
  - {name: 3, y_m: 0}
  - {name: 5}
  - {name: 7}
  - {name: 9}
  - {name: 11}
  - {name: 13}
  - {name: 15}
  - {name: 17}
  - {name: 19}
  - {name: 21}
  - {name: 23}
  - {name: 25}
  - {name: 27}
  - {name: 29}
  - {name: 2, y_m: -4.8}
  - {name: 4, y_m: 0}
  - {name: 6}
  - {name: 8}
  - {name: 10}
  - {name: 12}
  - {name: 14}
  - {name: 16}
  - {name: 18}
  - {name: 20}
  - {name: 22}
  - {name: 24}
  - {name: 26}
  - {name: 28, y_m: -33.6}
tracks:
  - {name: Main, A: open, B: 3.straight, length_m: 760, y_m: 0, main: true}
  - {name: I, A: 5.straight, B: 6.straight, length_m: 1100, y_m: 0, main: true, role: running}
  - {name: Stub, A: 4.straight, length_m: 120, y_m: 0}
  - {name: 1, A: 7.branch, B: 8.branch, length_m: 1015.5, y_m: 4.8, role: receiving}
  - {name: 2, A: 9.branch, B: 10.branch, length_m: 931, y_m: 9.6, role: receiving}
  - {name: 3, A: 11.branch, B: 12.branch, length_m: 846.5, y_m: 14.4, role: receiving}
  - {name: 4, A: 13.branch, B: 14.branch, length_m: 762, y_m: 19.2, role: departure}
  - {name: 5, A: 13.straight, B: 14.straight, length_m: 762.5, y_m: 24, role: departure}
  - {name: West, B: 1.toe, length_m: 460, y_m: -4.8}
  - {name: East, A: 2.toe, length_m: 460, y_m: -4.8}
  - {name: 6, A: 15.straight, B: 16.straight, length_m: 1159.5, y_m: -4.8, role: sorting}
  - {name: 7, A: 17.branch, B: 18.branch, length_m: 1075, y_m: -9.6, role: sorting}
  - {name: 8, A: 19.branch, B: 20.branch, length_m: 990.5, y_m: -14.4, role: sorting}
  - {name: 9, A: 21.branch, B: 22.branch, length_m: 906, y_m: -19.2, role: sorting}
  - {name: 10, A: 23.branch, B: 24.branch, length_m: 821.5, y_m: -24, role: sorting}
  - {name: 11, A: 25.branch, B: 26.branch, length_m: 737, y_m: -28.8, role: sorting}
  - {name: Coal pier, A: 27.branch, length_m: 420, y_m: -33.6, role: front, speed_kmh: 15}
  - {name: Grain pier, B: 28.straight, length_m: 420, y_m: -38.4, role: front, speed_kmh: 15}
  - {name: L1, A: 29.branch, length_m: 60, y_m: -38.4}
  - {name: L2, B: 28.branch, length_m: 60, y_m: -33.6}
  - {name: L3, A: 29.straight, length_m: 60, y_m: -43.2}
links:
  # The crossovers from the leads
  - {A: 1.branch, B: 3.branch}
  - {A: 4.branch, B: 2.branch}
  # The ladders of the receiving and departure park
  - {A: 3.toe, B: 5.toe}
  - {A: 5.branch, B: 7.toe}
  - {A: 7.straight, B: 9.toe}
  - {A: 9.straight, B: 11.toe}
  - {A: 11.straight, B: 13.toe}
  - {A: 6.toe, B: 4.toe}
  - {A: 8.toe, B: 6.branch}
  - {A: 10.toe, B: 8.straight}
  - {A: 12.toe, B: 10.straight}
  - {A: 14.toe, B: 12.straight}
  # The ladders of the sorting park
  - {A: 1.straight, B: 15.toe, length_m: 55}
  - {A: 15.branch, B: 17.toe}
  - {A: 17.straight, B: 19.toe}
  - {A: 19.straight, B: 21.toe}
  - {A: 21.straight, B: 23.toe}
  - {A: 23.straight, B: 25.toe}
  - {A: 25.straight, B: 27.toe}
  - {A: 27.straight, B: 29.toe}
  - {A: 16.toe, B: 2.straight, length_m: 55}
  - {A: 18.toe, B: 16.branch}
  - {A: 20.toe, B: 18.straight}
  - {A: 22.toe, B: 20.straight}
  - {A: 24.toe, B: 22.straight}
  - {A: 26.toe, B: 24.straight}
  - {A: 28.toe, B: 26.straight}
