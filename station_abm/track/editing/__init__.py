"""Changes to a layout, as pure functions from one `Design` to the next.

>>> from station_abm.track.editing import edited, started
>>> fan = started({"throat": "fan", "tracks": 4, "length_m": 850})
>>> list(edited(fan, "add_track", {"beside": "4"}).layout.tracks)
['1', '2', '3', '4', '5', 'Lead']
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field, create_model

from station_abm.errors import InputError, not_a_choice
from station_abm.files.schema import Settings, validate
from station_abm.files.values import Length, Whole
from station_abm.texts import Text
from station_abm.track import short_form
from station_abm.track.build import build
from station_abm.track.editing import crop, junctions, lengths, settings, tracks
from station_abm.track.editing.scheme import Scheme, by_keys
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import CHOICES, Guess
from station_abm.track.layout import Layout

_EDITS: list[Callable[..., str | None]] = [
    tracks.add_track,
    tracks.insert_turnout,
    tracks.insert_crossover,
    lengths.lengthen,
    junctions.remove,
    junctions.set_crossing,
    junctions.join_end,
    settings.rename_rail,
    settings.rename_turnout,
    settings.set_rails,
    settings.set_turnouts,
    settings.set_layout,
    crop.crop,
    crop.keep_connected,
]
EDITS = {edit.__name__: edit for edit in _EDITS}


@dataclass(frozen=True, eq=False)
class Design:
    form: GeneralForm
    layout: Layout
    guesses: tuple[Guess, ...] = ()
    made: str | None = None  # the rail that the last edit made or renamed

    @classmethod
    def of(cls, form: GeneralForm, guesses: tuple[Guess, ...] = (), made: str | None = None) -> "Design":
        return cls(form, build(form, lambda *keys: ""), guesses, made)


class _Start(Settings):
    throat: Literal["fan", "ladder"]
    tracks: Annotated[Whole, Field(ge=2, le=short_form.MAX_TRACKS)]
    length_m: Length
    lead_m: Length = 550


def started(given: Mapping[str, Any]) -> Design:
    """A new fan or ladder."""
    start = validate(_Start, given, by_keys)
    listed = [{"name": n + 1, "length_m": start.length_m} for n in range(start.tracks)]
    short = {"throat": start.throat, "lead": {"name": "Lead", "length_m": start.lead_m}, "tracks": listed}
    return Design.of(short_form.expand(validate(short_form.ShortForm, short, by_keys), by_keys))


def edited(design: Design, edit: str, given: Mapping[str, Any]) -> Design:
    """`given` holds the arguments of the function of that name in `EDITS`, as they were typed."""
    if edit not in EDITS:
        raise InputError(not_a_choice(edit[:60], EDITS))
    arguments = validate(_arguments(edit), given, by_keys)
    scheme = Scheme(design.form, design.layout, design.guesses)
    made = EDITS[edit](scheme, **dict(arguments))
    return Design.of(scheme.form(), tuple(scheme.guesses), made)


def overruled(design: Design, index: int, choice: str) -> Design:
    """With another choice for one of the importer's guesses."""
    if not 0 <= index < len(design.guesses):
        raise InputError(Text("there is no guess {n}. `layout show` lists them.", n=index + 1))
    guess = design.guesses[index]
    if choice not in CHOICES[guess.kind]:
        raise InputError(not_a_choice(choice[:60], CHOICES[guess.kind]))
    if choice == guess.chosen:
        return replace(design, made=None)
    scheme = Scheme(design.form, design.layout, design.guesses)
    scheme.guesses[index] = junctions.overrule(scheme, guess, choice).model_copy(update={"overruled": choice})
    return Design.of(scheme.form(), tuple(scheme.guesses))


@cache
def _arguments(edit: str) -> type[Settings]:
    _, *own = inspect.signature(EDITS[edit]).parameters.values()
    fields: dict[str, Any] = {p.name: (p.annotation, ... if p.default is p.empty else p.default) for p in own}
    return create_model(edit, __base__=Settings, **fields)
