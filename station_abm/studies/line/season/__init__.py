"""Plans a season: finds the days and hours for a list of works.

`slots` lists when each window may start. `prices` says what a closure would cost there, from short runs
(`probes`) and from rules of thumb (`estimates`). `search` picks the cheapest set,
and `check` runs it in full.
"""
