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
from station_abm.track.editing import crop, crossovers, gradients, humps, junctions, lengths, settings, tracks
from station_abm.track.editing.overruling import overrule
from station_abm.track.editing.scheme import Scheme, by_keys
from station_abm.track.form import GeneralForm
from station_abm.track.guesses import CHOICES, Guess
from station_abm.track.layout import Layout
from station_abm.track.short_throats import expand

_EDITS: list[Callable[..., str | None]] = [
    tracks.add_track,
    tracks.insert_turnout,
    crossovers.insert_crossover,
    lengths.lengthen,
    junctions.remove,
    junctions.set_crossing,
    junctions.join_end,
    settings.rename_rail,
    settings.rename_turnout,
    settings.set_rails,
    settings.set_turnouts,
    settings.set_layout,
    gradients.set_gradients,
    humps.lay_hump,
    crop.crop,
    crop.keep_connected,
]
EDITS = {edit.__name__: edit for edit in _EDITS}


@dataclass(frozen=True, eq=False)
class Design:
    """One version of a layout in the editor. No edit changes it."""

    form: GeneralForm
    layout: Layout
    guesses: tuple[Guess, ...] = ()
    made: str | None = None  # the rail that the last edit made or renamed

    @classmethod
    def of(cls, form: GeneralForm, guesses: tuple[Guess, ...] = (), made: str | None = None) -> "Design":
        """The design whose layout is built from this form."""
        return cls(form, build(form, lambda *keys: ""), guesses, made)

    @classmethod
    def put_together(cls, scheme: Scheme, made: str | None = None) -> "Design":
        """The design that a scheme makes once it has been edited."""
        return cls.of(scheme.form(), tuple(scheme.guesses), made)

    def taken_apart(self) -> Scheme:
        """Its rails and turnouts, for an edit to change."""
        return Scheme(self.form, self.layout, self.guesses)


class _NewLayout(Settings):
    throat: Literal["fan", "ladder", "hump"]
    tracks: Annotated[Whole, Field(ge=2, le=short_form.MAX_TRACKS)]
    length_m: Length
    lead_m: Length = 550
    lead: str = "Lead"  # its name


def started(typed: Mapping[str, Any]) -> Design:
    """A new fan, ladder or hump, from its `throat`, `tracks`, `length_m` and `lead_m` as they were typed."""
    new = validate(_NewLayout, typed, by_keys)
    keys: dict[str, Any] = {"hump": {}} if new.throat == "hump" else {"throat": new.throat}
    keys |= {
        "lead": {"name": new.lead, "length_m": new.lead_m},
        "tracks": [{"name": number, "length_m": new.length_m} for number in range(1, new.tracks + 1)],
    }
    short = validate(short_form.ShortForm, keys, by_keys)
    return Design.of(expand(short, by_keys))


def edited(design: Design, edit: str, typed: Mapping[str, Any]) -> Design:
    """The design after one of `EDITS`. `typed` holds the arguments of its function, as they were typed."""
    arguments = checked_arguments(edit, typed)
    scheme = design.taken_apart()
    made = EDITS[edit](scheme, **arguments)
    return Design.put_together(scheme, made)


def checked_arguments(edit: str, typed: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of one of `EDITS`, read from what was typed."""
    if edit not in EDITS:
        raise InputError(not_a_choice(edit[:60], EDITS))
    return dict(validate(_arguments(edit), typed, _field_name))


def _field_name(*keys: str | int) -> str:
    if keys == ("length_m",):
        return Text("Useful length, m")
    return by_keys(*keys)


def overruled(design: Design, index: int, choice: str) -> Design:
    """The design with another choice for one of the importer's guesses."""
    if not 0 <= index < len(design.guesses):
        raise InputError(Text("there is no guess {n}. `layout show` lists them.", n=index + 1))
    guess = design.guesses[index]
    if choice not in CHOICES[guess.kind]:
        raise InputError(not_a_choice(choice[:60], CHOICES[guess.kind]))
    if choice == guess.chosen:
        return replace(design, made=None)
    scheme = design.taken_apart()
    guess = overrule(scheme, guess, choice)
    scheme.guesses[index] = guess.model_copy(update={"overruled": choice})
    return Design.put_together(scheme)


@cache
def _arguments(edit: str) -> type[Settings]:
    """The schema of an edit's arguments, made from the annotations and defaults of its function."""
    fields: dict[str, Any] = {}
    for name, parameter in inspect.signature(EDITS[edit]).parameters.items():
        if name == "scheme":
            continue
        if parameter.default is parameter.empty:
            fields[name] = (parameter.annotation, ...)  # pydantic's mark for a required field
        else:
            fields[name] = (parameter.annotation, parameter.default)
    return create_model(edit, __base__=Settings, **fields)
