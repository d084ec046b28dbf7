# The invented yard of flat-lead.yaml with a small hump: one retarder under the crest, and one in each sorting track.
format: 1
name: Small hump
lead: Lead
turnouts:
  - {name: 1}
  - {name: 15}
  - {name: 3}
  - {name: 5}
  - {name: 7}
  - {name: 9}
  - {name: 11}
  - {name: 13}
  - {name: 2}
  - {name: 4}
  - {name: 6}
  - {name: 8}
  - {name: 10}
  - {name: 21, frog: 1/6}
  - {name: 23, frog: 1/6}
  - {name: 25, frog: 1/6}
  - {name: 27, frog: 1/6}
  - {name: 29, frog: 1/6}
  - {name: 31, frog: 1/6}
  - {name: 33, frog: 1/6}
tracks:
  - {name: Main, A: 2.toe, B: open, length_m: 800, y_m: 0, main: true}
  - {name: I, A: 5.straight, B: 2.straight, length_m: 1172.5, y_m: 0, role: running}
  - {name: 2, A: 7.branch, B: 4.branch, length_m: 1088, y_m: 5.3, role: receiving}
  - {name: 3, A: 9.branch, B: 6.branch, length_m: 1003.5, y_m: 10.6, role: receiving}
  - {name: 4, A: 11.branch, B: 8.branch, length_m: 919, y_m: 15.9, role: receiving}
  - {name: 5, A: 13.branch, B: 10.branch, length_m: 834.5, y_m: 21.2, role: departure}
  - {name: 6, A: 13.straight, B: 10.straight, length_m: 834.5, y_m: 26.5, role: departure}
  - {name: Spur, B: 1.straight, length_m: 60, y_m: 0}
  - {name: Lead, B: 15.toe, length_m: 750, y_m: -26.5}
  - {name: L, B: 1.branch, length_m: 40}
  - {name: 11, A: 25.straight, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 12, A: 25.branch, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 13, A: 27.straight, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 14, A: 27.branch, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 15, A: 31.straight, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 16, A: 31.branch, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 17, A: 33.straight, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
  - {name: 18, A: 33.branch, length_m: 1000, role: sorting, gradient_permille: 0.6,
     retarders: [{at_m: 25, length_m: 7.2, height_m: 0.8}]}
links:
  # The park for trains
  - {A: 1.toe, B: 3.straight}
  - {A: 3.toe, B: 5.toe}
  - {A: 5.branch, B: 7.toe}
  - {A: 7.straight, B: 9.toe}
  - {A: 9.straight, B: 11.toe}
  - {A: 11.straight, B: 13.toe}
  - {A: 4.toe, B: 2.branch}
  - {A: 6.toe, B: 4.straight}
  - {A: 8.toe, B: 6.straight}
  - {A: 10.toe, B: 8.straight}
  # From the lead to that park, and to the sorting tracks
  - {A: 15.branch, B: 3.branch, length_m: 220}
  - {name: Hump, A: 15.straight, B: 21.toe, length_m: 160, crest: {at_m: 100},
     profile: [{length_m: 40, gradient_permille: 0}, {length_m: 60, gradient_permille: -10},
               {length_m: 30, gradient_permille: 45}, {length_m: 30, gradient_permille: 12}],
     retarders: [{name: I, at_m: 133, length_m: 12.5, height_m: 1.2}]}
  - {A: 21.straight, B: 23.toe, gradient_permille: 3}
  - {A: 21.branch, B: 29.toe, gradient_permille: 3}
  - {A: 23.straight, B: 25.toe, gradient_permille: 3}
  - {A: 23.branch, B: 27.toe, gradient_permille: 3}
  - {A: 29.straight, B: 31.toe, gradient_permille: 3}
  - {A: 29.branch, B: 33.toe, gradient_permille: 3}
