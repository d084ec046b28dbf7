"""The port station for 30 days with each of 20 seeds: audited, with no wagon lost and nothing stuck."""

import station_abm
from station_abm.files.source import examples_folder

DAYS, SEEDS = 30, 20


def faults(seed: int) -> list[str]:
    run = station_abm.simulate(
        examples_folder() / "port-station/day.yaml", seed=seed, overrides={"days": DAYS}
    )
    kpis, jobs, found = run.kpis, run.tables["jobs"], run.audit()
    if kpis["wagons_in"] != kpis["wagons_out"] + kpis["wagons_on_hand"]:
        found.append("the wagons don't add up")
    if (jobs.end_s.fillna(run.duration_s) - jobs.start_s).max() > 6 * 3600 or kpis["trains_outside"] > 2:
        found.append("the work is stuck")
    print(
        f"seed {seed}: {kpis['wagons_in']} in, {kpis['wagons_on_hand']} on hand, "
        f"dwell {kpis['dwell_h']:.2f} h; {found[:3] or 'sound'}",
        flush=True,
    )
    return found


if __name__ == "__main__":
    raise SystemExit(bool([fault for seed in range(SEEDS) for fault in faults(seed)]))
