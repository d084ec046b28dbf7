# An invented example: four weeks of arrivals, replayed from a log.
format: 1
kind: accumulation
name: Four weeks from a log (invented)
wagons: transfer-arrivals.csv
train_wagons: 40
policy: norm
engine: agents
costs: {currency: USD, per_wagon_hour: 2, per_train: 60}
reliability_target: 0.8
