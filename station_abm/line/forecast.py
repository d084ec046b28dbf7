"""When a train is expected at the stations ahead of it."""

from station_abm.line.lone import LoneRun
from station_abm.line.plan import Category, Stretch
from station_abm.line.train import Train


class ExpectedTrain:
    """A train that runs on as it would alone, making up lateness where it would wait for a booked time.

    Stations are named by their step, which is that of the stretch that leaves them.
    """

    def __init__(self, category: Category, length_m: float, lone: LoneRun, offered_s: float) -> None:
        self.category = category
        self.priority = category.priority
        self.length_m = length_m
        self.direction = lone.working.direction
        self.offered_s = offered_s
        self.train: Train | None = None  # once it has come
        self.first_step = lone.stretches[0].step
        self.last_step = lone.stretches[-1].step + 1
        self.next_step = self.first_step  # the station at which it next asks for its way
        self.not_before_s = offered_s  # when what holds it there is known to end
        self.lacks_a_track = False  # it waits for one at the next station, and nobody knows for how long
        self._lone = lone
        self._late_s = 0.0  # when it next asks

    def expect(self, step: int, asks_s: float) -> None:
        """Count on its asking for its way from this station at this time."""
        self.next_step = step
        self._late_s = max(asks_s - self.offered_s - self._lone.asks_s[step - self.first_step], 0.0)

    def update(self, now_s: float) -> None:
        """Take account of where the train is now."""
        train = self.train
        if train:
            self.expect(train.next_step, max(train.ready_s, self.not_before_s, now_s))

    @property
    def has_entered(self) -> bool:
        """Whether it has been given a track at its first station."""
        return self.train is not None and self.train.journey.entered_s is not None

    def needs_track_at(self, step: int) -> bool:
        """Whether it is yet to be given a track at this station."""
        if step == self.first_step:
            return not self.has_entered
        return self.next_step < step <= self.last_step

    def needs_stretch(self, step: int) -> bool:
        """Whether it is yet to be given this stretch."""
        return self.next_step <= step < self.last_step

    def wants_track_s(self, step: int) -> float:
        """When a track must be free for it at a station."""
        if step == self.first_step:
            return self.offered_s
        return self.asks_s(step - 1)

    def asks_s(self, step: int) -> float:
        """When it will ask for its way from a station."""
        index = step - self.first_step
        return self.offered_s + self._lone.asks_s[index] + self._late_after_s(index)

    def halts_s(self, step: int) -> float:
        """When it would stand at a station after its first."""
        index = step - self.first_step
        return self.offered_s + self._lone.halts_s[index] + self._late_after_s(index - 1)

    def wants_last_block_s(self, stretch: Stretch) -> float:
        """When the last block of a stretch must be clear, if the train is not to brake for it."""
        index = stretch.step - self.first_step
        brakes_s = self.offered_s + self._lone.brakes_s[index + 1] + self._late_after_s(index)
        speed_ms = self.category.speeds_ms[self.direction][stretch.step]
        return brakes_s - (stretch.end_m - stretch.signals_m[-2]) / speed_ms

    def _late_after_s(self, index: int) -> float:
        slack_s = self._lone.slack_s
        made_up_s = slack_s[index] - slack_s[self.next_step - self.first_step]
        if made_up_s <= 0:
            return self._late_s
        return max(self._late_s - made_up_s, 0.0)
