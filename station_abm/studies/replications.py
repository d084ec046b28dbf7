"""One scenario, run again and again with other seeds."""

from station_abm.core.chance import stream
from station_abm.scenario import Draft


def seeded(draft: Draft, replication: int) -> Draft:
    """Replication 0 is the scenario's own run. Variants with one seed see the same chance in each."""
    return draft.changed({"seed": seed_of(draft, replication)}) if replication else draft


def seed_of(draft: Draft, replication: int) -> int:
    own = draft.settings.seed
    return int(stream(own, "replication", str(replication)).integers(2**53)) if replication else own
