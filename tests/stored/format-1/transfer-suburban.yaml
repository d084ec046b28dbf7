# An invented example: wagons come in groups, mostly by day, and suburban trains take the peak hours.
format: 1
kind: accumulation
name: Groups and closed peak hours (invented)
wagons_per_day: 140
batch_wagons: 6
hourly_profile: [1, 1, 1, 1, 1, 2, 3, 3, 4, 5, 5, 5, 4, 4, 5, 5, 4, 3, 3, 3, 2, 2, 1, 1]
train_wagons: 45
policy: rigid
slot_times: ["05:30", "11:00", "15:30", "21:00"]
closed_hours: ["06:30-09:00", "17:00-19:30"]
days: 1095
engine: agents
costs: {currency: USD, per_wagon_hour: 1.5, per_train: 120}
reliability_target: 0.9
