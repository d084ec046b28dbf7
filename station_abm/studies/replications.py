"""One scenario, run again and again with other seeds."""

from station_abm.core.chance import stream
from station_abm.scenario import Draft


def seeded(draft: Draft, replication: int) -> Draft:
    """Replication 0 is the scenario's own run. Variants with one seed see the same chance in each."""
    if not replication:
        return draft
    return draft.changed(
        {"seed": int(stream(draft.settings.seed, "replication", str(replication)).integers(2**53))}
    )
