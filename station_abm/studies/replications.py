"""One scenario, run again and again with other seeds."""

from station_abm.core.chance import stream
from station_abm.scenario import Draft


def seeded(draft: Draft, replication: int) -> Draft:
    """The scenario with a replication's seed. Variants with one seed see the same chance in each."""
    if replication == 0:
        return draft
    return draft.changed({"seed": seed_of(draft, replication)})


def seed_of(draft: Draft, replication: int) -> int:
    """The seed of a replication. Replication 0 is the scenario's own run."""
    own_seed = draft.settings.seed
    if replication == 0:
        return own_seed
    return int(stream(own_seed, "replication", str(replication)).integers(2**53))
