# An invented hump yard. Trains come into the receiving park (R1 to R8), which lies in line with the hump, and are humped
# into 32 sorting tracks. At the far end two trimming leads move them to the departure park (D1 to D8). A is the left end
# of every rail. The profile and the retarders are the usual ones of docs/layouts.md, and are assumed.
format: 1
name: Hump yard
lead: [Hump, Trim 1, Trim 2]
turnouts:
  # The main line
  - {name: 1, y_m: 132.5}
  - {name: 3, y_m: 132.5}
  - {name: 5, y_m: 132.5}
  - {name: 2, y_m: 132.5}
  # The receiving park
  - {name: 95, y_m: -10.6}
  - {name: 97, y_m: 0}
  - {name: 101, y_m: 0}
  - {name: 103, y_m: 0}
  - {name: 105, y_m: 0}
  - {name: 107, y_m: 3.5}
  - {name: 109, y_m: 10.6}
  - {name: 111, y_m: 3.5}
  - {name: 113, y_m: -3.5}
  - {name: 115, y_m: -3.5}
  - {name: 117, y_m: -10.6}
  - {name: 102, y_m: 0}
  - {name: 104, y_m: 0}
  - {name: 106, y_m: 0}
  - {name: 108, y_m: 3.5}
  - {name: 110, y_m: 10.6}
  - {name: 112, y_m: 3.5}
  - {name: 114, y_m: -3.5}
  - {name: 116, y_m: -3.5}
  - {name: 118, y_m: -10.6}
  # The hump, and its bypass for wagons that may not be rolled
  - {name: 197, frog: 1/6, d0: 5.3, y_m: 0}
  - {name: 199, frog: 1/6, d0: 5.3, y_m: 0}
  - {name: 198, kind: joint, y_m: -10.6}
  # From the hump to the four bundles, each with its second retarder
  - {name: 201, frog: 1/6, d0: 5.3, y_m: 0}
  - {name: 203, frog: 1/6, d0: 5.3, y_m: 7.1}
  - {name: 205, frog: 1/6, d0: 5.3, y_m: 33.7}
  - {name: 207, frog: 1/6, d0: 5.3, y_m: 51.7}
  - {name: 209, frog: 1/6, d0: 5.3, y_m: 68.8}
  - {name: 211, frog: 1/6, d0: 5.3, y_m: 59.6}
  - {name: 213, frog: 1/6, d0: 5.3, y_m: 37}
  - {name: 215, frog: 1/6, d0: 5.3, y_m: 50.4}
  - {name: 217, frog: 1/6, d0: 5.3, y_m: 41.3}
  - {name: 219, frog: 1/6, d0: 5.3, y_m: 11.2}
  - {name: 221, frog: 1/6, d0: 5.3, y_m: 22.2}
  - {name: 223, frog: 1/6, d0: 5.3, y_m: 32.1}
  - {name: 225, frog: 1/6, d0: 5.3, y_m: 22.9}
  - {name: 227, frog: 1/6, d0: 5.3, y_m: 7.4}
  - {name: 229, frog: 1/6, d0: 5.3, y_m: 13.8}
  - {name: 231, frog: 1/6, d0: 5.3, y_m: 4.6}
  - {name: 233, frog: 1/6, d0: 5.3, y_m: -7.1}
  - {name: 235, frog: 1/6, d0: 5.3, y_m: -11.2}
  - {name: 237, frog: 1/6, d0: 5.3, y_m: -7.4}
  - {name: 239, frog: 1/6, d0: 5.3, y_m: -4.6}
  - {name: 241, frog: 1/6, d0: 5.3, y_m: -13.8}
  - {name: 243, frog: 1/6, d0: 5.3, y_m: -22.2}
  - {name: 245, frog: 1/6, d0: 5.3, y_m: -22.9}
  - {name: 247, frog: 1/6, d0: 5.3, y_m: -32.1}
  - {name: 249, frog: 1/6, d0: 5.3, y_m: -33.7}
  - {name: 251, frog: 1/6, d0: 5.3, y_m: -37}
  - {name: 253, frog: 1/6, d0: 5.3, y_m: -41.3}
  - {name: 255, frog: 1/6, d0: 5.3, y_m: -50.4}
  - {name: 257, frog: 1/6, d0: 5.3, y_m: -51.7}
  - {name: 259, frog: 1/6, d0: 5.3, y_m: -59.6}
  - {name: 261, frog: 1/6, d0: 5.3, y_m: -68.8}
  # The far throat of the sorting park
  - {name: 202, y_m: 42.4}
  - {name: 204, y_m: 47.7}
  - {name: 206, y_m: 58.3}
  - {name: 208, y_m: 70.2}
  - {name: 210, y_m: 62.3}
  - {name: 212, y_m: 47.7}
  - {name: 214, y_m: 54.3}
  - {name: 216, y_m: 46.4}
  - {name: 218, y_m: 37.1}
  - {name: 220, y_m: 37.1}
  - {name: 222, y_m: 38.4}
  - {name: 224, y_m: 30.5}
  - {name: 226, y_m: 26.5}
  - {name: 228, y_m: 22.5}
  - {name: 230, y_m: 14.6}
  - {name: 232, y_m: -42.4}
  - {name: 234, y_m: -37.1}
  - {name: 236, y_m: -26.5}
  - {name: 238, y_m: -14.6}
  - {name: 240, y_m: -22.5}
  - {name: 242, y_m: -37.1}
  - {name: 244, y_m: -30.5}
  - {name: 246, y_m: -38.4}
  - {name: 248, y_m: -47.7}
  - {name: 250, y_m: -47.7}
  - {name: 252, y_m: -46.4}
  - {name: 254, y_m: -54.3}
  - {name: 256, y_m: -58.3}
  - {name: 258, y_m: -62.3}
  - {name: 260, y_m: -70.2}
  # The departure park
  - {name: 301, y_m: 108.7}
  - {name: 303, y_m: 112.2}
  - {name: 305, y_m: 119.3}
  - {name: 307, y_m: 112.2}
  - {name: 309, y_m: 105.1}
  - {name: 311, y_m: 105.1}
  - {name: 313, y_m: 98}
  - {name: 302, y_m: 108.7}
  - {name: 304, y_m: 112.2}
  - {name: 306, y_m: 119.3}
  - {name: 308, y_m: 112.2}
  - {name: 310, y_m: 105.1}
  - {name: 312, y_m: 105.1}
  - {name: 314, y_m: 98}
  # The trimming leads: each reaches every sorting and departure track
  - {name: 392, kind: joint, y_m: 42.4}
  - {name: 394, kind: joint, y_m: -42.4}
  - {name: 396, kind: joint, y_m: 108.7}
  - {name: 398, kind: joint, y_m: 8}
  - {name: 402, y_m: -2.7}
  - {name: 404, y_m: 2.7}
  - {name: 406, y_m: 2.7}
  - {name: 408, y_m: 8}
  - {name: 410, y_m: 2.7}
  - {name: 412, y_m: -2.7}
  - {name: 414, y_m: -2.7}
  - {name: 416, y_m: 0}
  - {name: 418, y_m: 4}
tracks:
  # The main line
  - {name: West, A: open, B: 1.toe, length_m: 1000, y_m: 132.5, main: true}
  - {name: I west, A: 1.straight, B: 3.straight, length_m: 1977.7, y_m: 132.5, main: true, role: running}
  - {name: I east, A: 5.straight, B: 2.straight, length_m: 1746.2, y_m: 132.5, main: true, role: running}
  - {name: East, A: 2.toe, B: open, length_m: 1000, y_m: 132.5, main: true}
  # The receiving park, with R9 and the spur by which a hump locomotive gets behind a train
  - {name: R1, A: 109.straight, B: 110.straight, length_m: 950, y_m: 18.55, role: receiving}
  - {name: R2, A: 109.branch, B: 110.branch, length_m: 948.7, y_m: 13.25, role: receiving}
  - {name: R3, A: 111.straight, B: 112.straight, length_m: 947.8, y_m: 7.95, role: receiving}
  - {name: R4, A: 111.branch, B: 112.branch, length_m: 947.3, y_m: 2.65, role: receiving}
  - {name: R5, A: 115.straight, B: 116.straight, length_m: 947.3, y_m: -2.65, role: receiving}
  - {name: R6, A: 115.branch, B: 116.branch, length_m: 947.8, y_m: -7.95, role: receiving}
  - {name: R7, A: 117.straight, B: 118.straight, length_m: 948.7, y_m: -13.25, role: receiving}
  - {name: R8, A: 117.branch, B: 118.branch, length_m: 950, y_m: -18.55, role: receiving}
  - {name: R9, A: 103.branch, B: 104.branch, length_m: 1216.7, y_m: -23.85, role: running}
  - {name: Spur, B: 97.straight, length_m: 60, y_m: 0}
  - {name: H1, B: 95.straight, length_m: 60, y_m: -10.6}
  - {name: H2, B: 95.branch, length_m: 60, y_m: -15.9}
  # The hump: the rise, the crest, the steep descent and the first retarder, which lies past the post
  - {name: Hump, A: 197.straight, B: 199.straight, length_m: 140, y_m: 0,
     profile: [{length_m: 31.5, gradient_permille: 0}, {length_m: 60, gradient_permille: -10},
               {length_m: 35, gradient_permille: 45}, {length_m: 13.5, gradient_permille: 12}], crest: {at_m: 91.5},
     retarders: [{name: I, at_m: 129, length_m: 25, height_m: 2.4}]}
  # The sorting park: four bundles of eight, each track with its third retarder
  - {name: 11, A: 209.straight, B: 208.straight, length_m: 920, y_m: 82.15, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-11, at_m: 25, length_m: 10.8}]}
  - {name: 12, A: 209.branch, B: 208.branch, length_m: 916.4, y_m: 76.85, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-12, at_m: 25, length_m: 10.8}]}
  - {name: 13, A: 211.straight, B: 210.straight, length_m: 911.8, y_m: 71.55, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-13, at_m: 25, length_m: 10.8}]}
  - {name: 14, A: 211.branch, B: 210.branch, length_m: 908.9, y_m: 66.25, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-14, at_m: 25, length_m: 10.8}]}
  - {name: 15, A: 215.straight, B: 214.straight, length_m: 905, y_m: 60.95, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-15, at_m: 25, length_m: 10.8}]}
  - {name: 16, A: 215.branch, B: 214.branch, length_m: 902.8, y_m: 55.65, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-16, at_m: 25, length_m: 10.8}]}
  - {name: 17, A: 217.straight, B: 216.straight, length_m: 900.1, y_m: 50.35, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-17, at_m: 25, length_m: 10.8}]}
  - {name: 18, A: 217.branch, B: 216.branch, length_m: 898.6, y_m: 45.05, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-18, at_m: 25, length_m: 10.8}]}
  - {name: 21, A: 223.straight, B: 222.straight, length_m: 896.8, y_m: 39.75, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-21, at_m: 25, length_m: 10.8}]}
  - {name: 22, A: 223.branch, B: 222.branch, length_m: 895.9, y_m: 34.45, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-22, at_m: 25, length_m: 10.8}]}
  - {name: 23, A: 225.straight, B: 224.straight, length_m: 894.9, y_m: 29.15, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-23, at_m: 25, length_m: 10.8}]}
  - {name: 24, A: 225.branch, B: 224.branch, length_m: 894.7, y_m: 23.85, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-24, at_m: 25, length_m: 10.8}]}
  - {name: 25, A: 229.straight, B: 228.straight, length_m: 894.4, y_m: 18.55, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-25, at_m: 25, length_m: 10.8}]}
  - {name: 26, A: 229.branch, B: 228.branch, length_m: 894.8, y_m: 13.25, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-26, at_m: 25, length_m: 10.8}]}
  - {name: 27, A: 231.straight, B: 230.straight, length_m: 895.4, y_m: 7.95, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-27, at_m: 25, length_m: 10.8}]}
  - {name: 28, A: 231.branch, B: 230.branch, length_m: 896.4, y_m: 2.65, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-28, at_m: 25, length_m: 10.8}]}
  - {name: 31, A: 239.straight, B: 238.straight, length_m: 920, y_m: -2.65, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-31, at_m: 25, length_m: 10.8}]}
  - {name: 32, A: 239.branch, B: 238.branch, length_m: 919.7, y_m: -7.95, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-32, at_m: 25, length_m: 10.8}]}
  - {name: 33, A: 241.straight, B: 240.straight, length_m: 919.2, y_m: -13.25, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-33, at_m: 25, length_m: 10.8}]}
  - {name: 34, A: 241.branch, B: 240.branch, length_m: 918.8, y_m: -18.55, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-34, at_m: 25, length_m: 10.8}]}
  - {name: 35, A: 245.straight, B: 244.straight, length_m: 919.1, y_m: -23.85, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-35, at_m: 25, length_m: 10.8}]}
  - {name: 36, A: 245.branch, B: 244.branch, length_m: 919.3, y_m: -29.15, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-36, at_m: 25, length_m: 10.8}]}
  - {name: 37, A: 247.straight, B: 246.straight, length_m: 920.3, y_m: -34.45, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-37, at_m: 25, length_m: 10.8}]}
  - {name: 38, A: 247.branch, B: 246.branch, length_m: 921.2, y_m: -39.75, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-38, at_m: 25, length_m: 10.8}]}
  - {name: 41, A: 253.straight, B: 252.straight, length_m: 923.1, y_m: -45.05, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-41, at_m: 25, length_m: 10.8}]}
  - {name: 42, A: 253.branch, B: 252.branch, length_m: 924.7, y_m: -50.35, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-42, at_m: 25, length_m: 10.8}]}
  - {name: 43, A: 255.straight, B: 254.straight, length_m: 927.3, y_m: -55.65, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-43, at_m: 25, length_m: 10.8}]}
  - {name: 44, A: 255.branch, B: 254.branch, length_m: 929.5, y_m: -60.95, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-44, at_m: 25, length_m: 10.8}]}
  - {name: 45, A: 259.straight, B: 258.straight, length_m: 933.4, y_m: -66.25, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-45, at_m: 25, length_m: 10.8}]}
  - {name: 46, A: 259.branch, B: 258.branch, length_m: 936.3, y_m: -71.55, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-46, at_m: 25, length_m: 10.8}]}
  - {name: 47, A: 261.straight, B: 260.straight, length_m: 940.9, y_m: -76.85, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-47, at_m: 25, length_m: 10.8}]}
  - {name: 48, A: 261.branch, B: 260.branch, length_m: 944.5, y_m: -82.15, role: sorting,
     profile: [{length_m: 35.8, gradient_permille: 1.5}, {gradient_permille: 0.6}],
     retarders: [{name: III-48, at_m: 25, length_m: 10.8}]}
  # The departure park
  - {name: D1, A: 305.straight, B: 306.straight, length_m: 950, y_m: 127.2, role: departure}
  - {name: D2, A: 305.branch, B: 306.branch, length_m: 948.3, y_m: 121.9, role: departure}
  - {name: D3, A: 307.straight, B: 308.straight, length_m: 947.4, y_m: 116.6, role: departure}
  - {name: D4, A: 307.branch, B: 308.branch, length_m: 946.9, y_m: 111.3, role: departure}
  - {name: D5, A: 311.straight, B: 312.straight, length_m: 946.9, y_m: 106, role: departure}
  - {name: D6, A: 311.branch, B: 312.branch, length_m: 947.3, y_m: 100.7, role: departure}
  - {name: D7, A: 313.straight, B: 314.straight, length_m: 948.2, y_m: 95.4, role: departure}
  - {name: D8, A: 313.branch, B: 314.branch, length_m: 949.6, y_m: 90.1, role: departure}
  # The trimming leads: each reaches every sorting and departure track
  - {name: Trim 1, A: 410.straight, length_m: 900, y_m: 2.7}
  - {name: Trim 2, A: 412.toe, length_m: 900, y_m: -2.7}
  - {name: L1, B: 418.branch, length_m: 40, y_m: 9.3}
  - {name: L2, B: 418.straight, length_m: 40, y_m: 4}
  - {name: L3, B: 416.straight, length_m: 40, y_m: -1.3}
links:
  # The main line
  - {A: 3.toe, B: 5.toe, main: true}
  # The receiving park
  - {A: 1.branch, B: 101.branch, length_m: 420}
  - {A: 95.toe, B: 97.branch}
  - {A: 97.toe, B: 101.straight}
  - {A: 101.toe, B: 103.toe}
  - {A: 107.straight, B: 109.toe}
  - {A: 107.branch, B: 111.toe}
  - {A: 105.straight, B: 107.toe}
  - {A: 113.straight, B: 115.toe}
  - {A: 113.branch, B: 117.toe}
  - {A: 105.branch, B: 113.toe}
  - {A: 103.straight, B: 105.toe}
  - {A: 110.toe, B: 108.straight}
  - {A: 112.toe, B: 108.branch}
  - {A: 108.toe, B: 106.straight}
  - {A: 116.toe, B: 114.straight}
  - {A: 118.toe, B: 114.branch}
  - {A: 114.toe, B: 106.branch}
  - {A: 106.toe, B: 104.straight}
  - {A: 104.toe, B: 102.toe}
  - {A: 102.branch, B: 3.branch, length_m: 380}
  # The hump, and its bypass for wagons that may not be rolled
  - {A: 102.straight, B: 197.toe}
  - {name: Bypass west, A: 197.branch, B: 198.a, length_m: 105, gradient_permille: 7.4}
  - {name: Bypass east, A: 198.b, B: 199.branch, length_m: 106, gradient_permille: 7.4}
  - {A: 199.toe, B: 201.toe, gradient_permille: 10}
  # From the hump to the four bundles, each with its second retarder
  - {A: 207.straight, B: 209.toe, gradient_permille: 1.5}
  - {A: 207.branch, B: 211.toe, gradient_permille: 1.5}
  - {A: 205.straight, B: 207.toe, gradient_permille: 1.5}
  - {A: 213.straight, B: 215.toe, gradient_permille: 1.5}
  - {A: 213.branch, B: 217.toe, gradient_permille: 1.5}
  - {A: 205.branch, B: 213.toe, gradient_permille: 1.5}
  - {A: 203.straight, B: 205.toe, length_m: 55.84,
     profile: [{gradient_permille: 10}, {length_m: 30, gradient_permille: 7}], curve_deg: 44.8,
     retarders: [{name: II-1, at_m: 28.34, length_m: 25, height_m: 2.4}]}
  - {A: 221.straight, B: 223.toe, gradient_permille: 1.5}
  - {A: 221.branch, B: 225.toe, gradient_permille: 1.5}
  - {A: 219.straight, B: 221.toe, gradient_permille: 1.5}
  - {A: 227.straight, B: 229.toe, gradient_permille: 1.5}
  - {A: 227.branch, B: 231.toe, gradient_permille: 1.5}
  - {A: 219.branch, B: 227.toe, gradient_permille: 1.5}
  - {A: 203.branch, B: 219.toe, length_m: 55.84,
     profile: [{gradient_permille: 10}, {length_m: 30, gradient_permille: 7}], curve_deg: 15.7,
     retarders: [{name: II-2, at_m: 28.34, length_m: 25, height_m: 2.4}]}
  - {A: 201.straight, B: 203.toe, gradient_permille: 10}
  - {A: 237.straight, B: 239.toe, gradient_permille: 1.5}
  - {A: 237.branch, B: 241.toe, gradient_permille: 1.5}
  - {A: 235.straight, B: 237.toe, gradient_permille: 1.5}
  - {A: 243.straight, B: 245.toe, gradient_permille: 1.5}
  - {A: 243.branch, B: 247.toe, gradient_permille: 1.5}
  - {A: 235.branch, B: 243.toe, gradient_permille: 1.5}
  - {A: 233.straight, B: 235.toe, length_m: 55.84,
     profile: [{gradient_permille: 10}, {length_m: 30, gradient_permille: 7}], curve_deg: 15.7,
     retarders: [{name: II-3, at_m: 28.34, length_m: 25, height_m: 2.4}]}
  - {A: 251.straight, B: 253.toe, gradient_permille: 1.5}
  - {A: 251.branch, B: 255.toe, gradient_permille: 1.5}
  - {A: 249.straight, B: 251.toe, gradient_permille: 1.5}
  - {A: 257.straight, B: 259.toe, gradient_permille: 1.5}
  - {A: 257.branch, B: 261.toe, gradient_permille: 1.5}
  - {A: 249.branch, B: 257.toe, gradient_permille: 1.5}
  - {A: 233.branch, B: 249.toe, length_m: 55.84,
     profile: [{gradient_permille: 10}, {length_m: 30, gradient_permille: 7}], curve_deg: 44.8,
     retarders: [{name: II-4, at_m: 28.34, length_m: 25, height_m: 2.4}]}
  - {A: 201.branch, B: 233.toe, gradient_permille: 10}
  # The far throat of the sorting park
  - {A: 208.toe, B: 206.straight}
  - {A: 210.toe, B: 206.branch}
  - {A: 206.toe, B: 204.straight}
  - {A: 214.toe, B: 212.straight}
  - {A: 216.toe, B: 212.branch}
  - {A: 212.toe, B: 204.branch}
  - {A: 204.toe, B: 202.straight}
  - {A: 222.toe, B: 220.straight}
  - {A: 224.toe, B: 220.branch}
  - {A: 220.toe, B: 218.straight}
  - {A: 228.toe, B: 226.straight}
  - {A: 230.toe, B: 226.branch}
  - {A: 226.toe, B: 218.branch}
  - {A: 218.toe, B: 202.branch}
  - {A: 238.toe, B: 236.straight}
  - {A: 240.toe, B: 236.branch}
  - {A: 236.toe, B: 234.straight}
  - {A: 244.toe, B: 242.straight}
  - {A: 246.toe, B: 242.branch}
  - {A: 242.toe, B: 234.branch}
  - {A: 234.toe, B: 232.straight}
  - {A: 252.toe, B: 250.straight}
  - {A: 254.toe, B: 250.branch}
  - {A: 250.toe, B: 248.straight}
  - {A: 258.toe, B: 256.straight}
  - {A: 260.toe, B: 256.branch}
  - {A: 256.toe, B: 248.branch}
  - {A: 248.toe, B: 232.branch}
  # The departure park
  - {A: 303.straight, B: 305.toe}
  - {A: 303.branch, B: 307.toe}
  - {A: 301.straight, B: 303.toe}
  - {A: 309.straight, B: 311.toe}
  - {A: 309.branch, B: 313.toe}
  - {A: 301.branch, B: 309.toe}
  - {A: 5.branch, B: 301.toe, length_m: 70}
  - {A: 306.toe, B: 304.straight}
  - {A: 308.toe, B: 304.branch}
  - {A: 304.toe, B: 302.straight}
  - {A: 312.toe, B: 310.straight}
  - {A: 314.toe, B: 310.branch}
  - {A: 310.toe, B: 302.branch}
  # The trimming leads: each reaches every sorting and departure track
  - {A: 202.toe, B: 392.a, length_m: 16}
  - {A: 392.b, B: 404.straight, length_m: 338}
  - {A: 232.toe, B: 394.a, length_m: 16}
  - {A: 394.b, B: 414.straight, length_m: 230}
  - {A: 414.toe, B: 402.toe}
  - {A: 302.toe, B: 396.a, length_m: 16}
  - {A: 396.b, B: 398.a, length_m: 168.7}
  - {A: 398.b, B: 408.toe, length_m: 16}
  - {A: 402.branch, B: 404.branch}
  - {A: 404.toe, B: 406.straight}
  - {A: 408.branch, B: 406.branch}
  - {A: 406.toe, B: 410.toe}
  - {A: 410.branch, B: 412.branch}
  - {A: 402.straight, B: 412.straight, length_m: 199.3}
  - {A: 408.straight, B: 2.branch, length_m: 420}
  - {A: 416.toe, B: 414.branch}
  - {A: 418.toe, B: 416.branch}
