"""A train's account of the time that it has lost, by cause, root cause and station."""

from station_abm.line.record import AHEAD, SLOWED, Delay
from station_abm.line.roots import ORDINARY, HeldSpell, Holdup, OpenWaits, root_shares

_LEAST_S = 1e-4  # a smaller loss is a rounding error


class DelayAccount:
    """Notes what holds a train at one station and on its way from there, and shares its lateness out."""

    def __init__(self, delays: list[Delay]) -> None:
        """What is settled is added to `delays`."""
        self.late_s = 0.0  # against running alone, as last settled
        self.holdup: Holdup | None = None  # what holds the train now
        self._since_s = 0.0  # when that began to
        self._spells: list[HeldSpell] = []
        self._delays = delays

    def hold(self, holdup: Holdup, now_s: float) -> None:
        """Note that from now on the train is held by this holdup."""
        if holdup == self.holdup:
            return
        if self.holdup:
            self.blame(self.holdup, self._since_s, now_s - self._since_s)
        self.holdup = holdup
        self._since_s = now_s

    def blame(self, holdup: Holdup, start_s: float, held_s: float) -> None:
        """Note that a holdup holds the train for so long."""
        if held_s > 0:
            self._spells.append(HeldSpell(holdup, start_s, held_s))

    def forget_holds(self) -> None:
        """Drop what has been noted since the account was last settled."""
        self._spells = []

    def settle(self, late_s: float, station: int, now_s: float) -> None:
        """End the wait, with the train now `late_s` late in all.

        Time lost in braking and starting again goes to the causes of the stop, so that they add up.
        """
        lost_s = late_s - self.late_s
        if lost_s > _LEAST_S:
            self._delays.extend(self.shared_out(lost_s, station, now_s, {}))
            self.late_s = late_s
        elif lost_s < -_LEAST_S:
            self.make_up(-lost_s)
        self.holdup = None
        self._spells = []

    def make_up(self, gained_s: float) -> None:
        """Take time that the train has made up off its delays, from each in proportion."""
        if self.late_s - gained_s <= _LEAST_S:
            self._delays.clear()
            self.late_s = 0.0
            return
        kept = 1 - gained_s / self.late_s
        self._delays[:] = [delay._replace(lost_s=delay.lost_s * kept) for delay in self._delays]
        self.late_s -= gained_s

    def shared_out(self, lost_s: float, station: int, now_s: float, waits: OpenWaits) -> list[Delay]:
        """The delays among which `lost_s` divides, if the wait ends now. Other trains are in `waits`."""
        spells = list(self._spells)
        if self.holdup and now_s > self._since_s:
            spells.append(HeldSpell(self.holdup, self._since_s, now_s - self._since_s))
        if not spells:
            return [self._aftermath(lost_s, station, now_s)]
        by_cause: dict[str, list[HeldSpell]] = {}
        for spell in spells:
            by_cause.setdefault(spell.holdup.cause, []).append(spell)
        total_s = sum(spell.held_s for spell in spells)
        delays = []
        for cause, its_spells in by_cause.items():
            held_s = sum(spell.held_s for spell in its_spells)
            roots = root_shares(its_spells, self._delays, waits)
            delays.append(Delay(now_s, cause, station, lost_s * held_s / total_s, roots))
        return delays

    def _aftermath(self, lost_s: float, station: int, now_s: float) -> Delay:
        """Nothing held the train, but it had not regained its speed after a signal or a speed limit."""
        if not self._delays:
            return Delay(now_s, AHEAD, station, lost_s, ORDINARY)
        last = self._delays[-1]
        cause = SLOWED if last.cause == SLOWED else AHEAD
        return Delay(now_s, cause, station, lost_s, last.roots)
