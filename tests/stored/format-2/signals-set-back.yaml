# An invented loop whose signals stand back from their posts.
format: 1
name: Signals set back
turnouts:
  - {name: 1}
tracks:
  - {name: Main, A: open, B: 1.toe, length_m: 900, signal_b_m: 300}
  - {name: 1, A: 1.straight, length_m: 400, signal_a: exit, signal_a_m: 15}
  - {name: 2, A: 1.branch, length_m: 400}
