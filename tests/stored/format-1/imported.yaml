format: 1
name: de
lead: [West, East]
origin: [0.007815298, -0.000173639]

# A turnout takes the dimensions that it doesn't give from `turnout`.
turnouts:
  - {name: 1, post_m: 52}
  - {name: 2, control: hand, post_m: 52}
  - {name: 3, post_m: 52}
  - {name: 4, control: hand, post_m: 52}
  - {name: 5, post_m: 52}
  - {name: 6, control: hand, post_m: 52}
  - {name: 7, post_m: 52}
  - {name: 8, control: hand, post_m: 52}

# Rails on which wagons can stand. Each end is a turnout's port, a buffer, or open.
tracks:
  - {name: 1, A: 1.straight, B: 2.straight,
     points: [[-569.995, 19.2], [-554.995, 19.2], [168.931, 19.2], [183.931, 19.2]]}
  - {name: 2, A: 3.branch, B: 4.branch,
     points: [[-527.667, 16.094], [-512.767, 14.4], [-512.763, 14.4], [126.699, 14.4],
              [126.703, 14.4], [141.603, 16.094]]}
  - {name: 3, A: 5.branch, B: 6.branch,
     points: [[-485.432, 11.293], [-470.535, 9.6], [-470.528, 9.6], [84.464, 9.6],
              [84.471, 9.6], [99.368, 11.293]]}
  - {name: 4, A: 7.branch, B: 8.branch, gradient_permille: 1.5,
     points: [[-443.196, 6.493], [-428.3, 4.8], [-428.292, 4.8], [42.228, 4.8],
              [42.236, 4.8], [57.132, 6.493]]}
  - {name: 5, A: 7.straight, B: 8.straight, speed_kmh: 15,
     points: [[-443.196, 6.493], [-428.3, 4.8], [-428.292, 4.8], [-386.064, 0],
              [0, 0], [42.228, 4.8], [42.236, 4.8], [57.132, 6.493]]}
  - {name: East, A: 2.toe, B: buffer,
     points: [[183.931, 19.2], [483.931, 19.2]]}
  - {name: West, A: buffer, B: 1.toe,
     points: [[-869.995, 19.2], [-569.995, 19.2]]}

# All other rails.
links:
  - {name: "1.branch ~ 3.toe", A: 1.branch, B: 3.toe,
     points: [[-569.995, 19.2], [-554.995, 19.2], [-527.667, 16.094]]}
  - {name: "4.toe ~ 2.branch", A: 4.toe, B: 2.branch,
     points: [[141.603, 16.094], [168.931, 19.2], [183.931, 19.2]]}
  - {name: "3.straight ~ 5.toe", A: 3.straight, B: 5.toe,
     points: [[-527.667, 16.094], [-512.767, 14.4], [-512.763, 14.4], [-485.432, 11.293]]}
  - {name: "6.toe ~ 4.straight", A: 6.toe, B: 4.straight,
     points: [[99.368, 11.293], [126.699, 14.4], [126.703, 14.4], [141.603, 16.094]]}
  - {name: "5.straight ~ 7.toe", A: 5.straight, B: 7.toe,
     points: [[-485.432, 11.293], [-470.535, 9.6], [-470.528, 9.6], [-443.196, 6.493]]}
  - {name: "8.toe ~ 6.straight", A: 8.toe, B: 6.straight,
     points: [[57.132, 6.493], [84.464, 9.6], [84.471, 9.6], [99.368, 11.293]]}
