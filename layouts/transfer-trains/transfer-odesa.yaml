# The flow, the train and the cargo of the Odesa study (Matsiuk et al., 2019), over its 150 months.
# The study prices no train, so the default of costs.per_train, an assumption, is used.
format: 1
kind: accumulation
name: The Odesa study, 450 wagons a day
wagons_per_day: 450
train_wagons: 50
policy: flexible
slots_per_day: 9
days: 4500
engine: arrays
costs: {currency: USD, load_t: 60, value_per_t: 185, interest_pct: 18}
