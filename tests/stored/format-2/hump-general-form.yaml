# An invented hump.
format: 1
lead: Hump
turnouts: [{name: 1}]
tracks:
  - name: Hump
    B: 1.toe
    length_m: 500
    profile:
      - {gradient_permille: 0}                  # it takes the rest: 380 m
      - {length_m: 60, gradient_permille: -10}
      - {length_m: 30, gradient_permille: 40}
      - {length_m: 30, gradient_permille: 12}
    crest: {towards: B}
    retarders: [{at_m: 475, height_m: 1.4}]
  - {name: 1, A: 1.straight, length_m: 800, measured_from: end, curve_deg: 5, retarders: [{at_m: 20}]}
  - {name: 2, A: 1.branch, length_m: 800, gradient_permille: 0.6}
