"""A train's account of the time that it has lost, by cause and station."""

from station_abm.line.record import AHEAD, TRAFFIC, Delay, RootCause

_LEAST_S = 1e-4  # a smaller loss is a rounding error

_Holds = dict[tuple[str, int], float]  # how long each cause has held the train at each station


class DelayAccount:
    """Notes what holds a train, and shares its lateness out among those causes."""

    def __init__(self, delays: list[Delay]) -> None:
        """What is settled is added to `delays`."""
        self.late_s = 0.0  # against running alone, as last settled
        self.cause = ""  # what holds the train now; empty while it doesn't wait
        self._noted_s = 0.0
        self._holds: _Holds = {}
        self._delays = delays

    def hold(self, cause: str, station: int, now_s: float) -> None:
        """Note that from now on the train is held by this cause."""
        if self.cause:
            self.blame(self.cause, station, now_s - self._noted_s)
        self.cause = cause
        self._noted_s = now_s

    def blame(self, cause: str, station: int, held_s: float) -> None:
        """Note that a cause holds the train for so long."""
        if held_s > 0:
            key = (cause, station)
            self._holds[key] = self._holds.get(key, 0.0) + held_s

    def forget_holds(self) -> None:
        """Drop what has been noted since the account was last settled."""
        self._holds = {}

    def settle(self, late_s: float, station: int, now_s: float) -> None:
        """End the wait, with the train now `late_s` late in all.

        Time lost in braking and starting again goes to the causes of the stop, so that they add up.
        """
        if self.cause:
            self.blame(self.cause, station, now_s - self._noted_s)
        lost_s = late_s - self.late_s
        if lost_s > _LEAST_S:
            self._delays.extend(_shared_out(lost_s, self._holds, station, now_s))
            self.late_s = late_s
        self.cause = ""
        self._holds = {}

    def unsettled(self, waited_s: float, station: int, now_s: float) -> list[Delay]:
        """The delays of a wait that is not over, and has lasted `waited_s`."""
        if not self.cause:
            return []
        holds = dict(self._holds)
        key = (self.cause, station)
        holds[key] = holds.get(key, 0.0) + now_s - self._noted_s
        return _shared_out(waited_s, holds, station, now_s)


def _shared_out(lost_s: float, holds: _Holds, station: int, now_s: float) -> list[Delay]:
    total_s = sum(holds.values())
    if lost_s and not total_s:  # it had not regained its speed after a signal
        return [Delay(now_s, AHEAD, station, lost_s, {RootCause(TRAFFIC): 1.0})]
    delays = []
    for (cause, held_at), held_s in holds.items():
        if held_s:
            delays.append(Delay(now_s, cause, held_at, lost_s * held_s / total_s, {RootCause(TRAFFIC): 1.0}))
    return delays
