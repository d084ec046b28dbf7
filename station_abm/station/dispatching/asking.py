"""Puts the dispatcher's decisions to whoever answers them."""

from collections.abc import Callable, Mapping, Sequence

from station_abm.core.decision import Decision
from station_abm.core.model import Process
from station_abm.errors import InputError
from station_abm.station.agents.state import StationState
from station_abm.station.policies import WAIT, Offer, View
from station_abm.texts import Text

_ASK_AGAIN_S = 600  # after the answer `wait`, unless something happens sooner


class Asker:
    """`wake` has the dispatcher look again at a time, and `trains_outside` counts those that wait."""

    def __init__(
        self, state: StationState, wake: Callable[[float], None], trains_outside: Callable[[], int]
    ) -> None:
        self._state = state
        self._wake = wake
        self._trains_outside = trains_outside

    def ask(
        self,
        kind: str,
        subjects: Sequence[str],
        options: Sequence[str],
        refused: Mapping[str, str],
        offers: Mapping[str, Offer] | None = None,
    ) -> Process[str]:
        """One of the options. Nobody is asked where there is only one."""
        if len(options) == 1:
            return options[0]
        model = self._state.model
        view = self._view(offers or {})
        answer = yield model.ask(Decision(model.now_s, kind, tuple(subjects), view, tuple(options), refused))
        if answer not in options:
            cause = Text(
                "the policy answered “{answer}”. Choose from: {options}.", answer=str(answer), options=options
            )
            raise InputError(cause)
        if answer == WAIT:
            self._wake((model.now_s // _ASK_AGAIN_S + 1) * _ASK_AGAIN_S)
        return answer

    def _view(self, offers: Mapping[str, Offer]) -> View:
        state = self._state
        return View(
            now_s=state.model.now_s,
            wagons_on={track: state.live.counts[track] for track in state.plan.work_tracks},
            holds=state.plan.capacities,
            staged=state.stock.staged.copy(),
            trains_outside=self._trains_outside(),
            free_receiving=sum(map(state.is_free, state.plan.receiving)),
            offers=offers,
        )
