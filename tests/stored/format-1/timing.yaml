format: 1
model: kinematic
coefficients: {locomotive_s_per_kmh: 1.12745, wagon_s_per_kmh: 0.159277}
