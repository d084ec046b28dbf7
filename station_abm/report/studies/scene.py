"""The same train on several layouts, as the player needs it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.files.document import Document
from station_abm.files.source import File, Uploads
from station_abm.report.shunting_words import clock
from station_abm.report.sorting.scene import scene
from station_abm.scenario import Draft
from station_abm.scenario.sorting import SortingRun
from station_abm.studies import layouts
from station_abm.studies.study import Variant
from station_abm.texts import Text, joined, say

MODULE = "compare/abreast.js"
PLAYER = "AbreastPlayer"
MAX_SHOWN = 6
_NOTHING = Uploads({"wagons.csv": b"wagon,track,destination\n", "plan.csv": b"action,track,wagons\n"})


class Picture(NamedTuple):
    """One variant as the player shows it."""

    name: str
    run: SortingRun
    is_still: bool = False  # the layout alone
    reason: str = ""  # why its work could not be run


def pictures(
    variants: Sequence[Variant], plans: bool = True, on_progress: ProgressCallback | None = None
) -> list[Picture]:
    """The first replication; of a sweep, at its two ends. Without `plans`, nothing waits for the planner."""
    first = variants[0]
    if first.draft.settings.kind not in layouts.YARD_KINDS:
        return []
    chosen = variants[:MAX_SHOWN]
    if first.point:
        chosen = list(dict.fromkeys([first, variants[-1]]))
    shown = []
    for variant in chosen:
        with suppress(InputError):  # a layout with no track at all
            shown.append(_picture(variant, plans, on_progress))
    if all(picture.is_still and not picture.reason for picture in shown):
        return _each_layout_once(shown)
    return shown


def _each_layout_once(shown: Sequence[Picture]) -> list[Picture]:
    by_layout: dict[bytes, Picture] = {}
    for picture in shown:
        by_layout.setdefault(picture.run.prepared.files["layout"].data, picture)
    return list(by_layout.values())


def _picture(variant: Variant, plans: bool, on_progress: ProgressCallback | None) -> Picture:
    settings = variant.draft.settings
    needs_planner = getattr(settings, "method", "") == "best"
    if settings.kind != "sorting" or (needs_planner and not plans):
        return _still(variant)
    try:
        run = cast(SortingRun, variant.draft.prepared(on_progress).run())
    except InputError as error:
        return _still(variant, error.message)
    planned = run.prepared.planned
    if planned and planned.is_stopped:
        return _still(variant)
    return Picture(variant.name, run)


def _still(variant: Variant, reason: str = "") -> Picture:
    return Picture(variant.name, _idle(variant.draft), is_still=True, reason=reason)


def _idle(draft: Draft) -> SortingRun:
    """A run in which nothing happens."""
    layout = layouts.track_layout(draft)
    assert layout
    tracks = [*layout.leads, *layout.tracks]
    data = {
        "kind": "sorting",
        "clearance_m": getattr(draft.settings, "clearance_m", None),
        "wagons": "wagons.csv",
        "plan": "plan.csv",
        "locomotives": [{"name": "-", "track": track, "length_m": 1} for track in tracks[:1]],
    }
    idle = Draft(Document("", data), File("", b"", _NOTHING))
    on_layout = idle.changed(files={"layout": layouts.layout_file(draft)})
    return cast(SortingRun, on_layout.prepared().run())


def abreast(shown: Sequence[Picture], language: str) -> dict[str, Any]:
    """The scene that plays several pictures on one clock."""
    if all(picture.is_still for picture in shown):
        sentence = Text("At one scale.")
    else:
        sentence = Text("The first replication, on one clock and at one scale.")
    credits = dict.fromkeys(picture.run.trace.layout.credit for picture in shown)  # a pane has no room
    return {
        "panes": [_pane(picture, language) for picture in shown],
        "sentence": say(joined(sentence, *credits), language),
    }


def _pane(picture: Picture, language: str) -> dict[str, Any]:
    pane = scene(picture.run, language)
    pane["name"] = say(picture.name, language)
    pane["total"] = ""
    pane["credit"] = ""
    if picture.is_still:
        pane["rails"] = [rail | {"used": True} for rail in pane["rails"]]
        pane["vehicles"] = []
        pane["ending"] = say(picture.reason, language)
    elif not picture.run.failure:
        pane["total"] = clock(picture.run.duration_s)
    return pane
