"""The same train on several layouts, as the player needs it."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple, cast

from station_abm.core.progress import ProgressCallback
from station_abm.errors import InputError
from station_abm.files.document import Document
from station_abm.files.source import File, Uploads
from station_abm.report.sorting.scene import scene
from station_abm.report.sorting.words import clock
from station_abm.scenario import Draft
from station_abm.scenario.sorting import SortingRun
from station_abm.studies import layouts
from station_abm.studies.study import Variant
from station_abm.texts import Text, joined, say

PLAYER = "compare/abreast.js", "AbreastPlayer"
MAX_SHOWN = 6
_NOTHING = Uploads({"wagons.csv": b"wagon,track,destination\n", "plan.csv": b"action,track,wagons\n"})


class Picture(NamedTuple):
    name: str
    run: SortingRun
    is_still: bool = False  # the layout alone
    reason: str = ""


def pictures(
    variants: Sequence[Variant], plans: bool = True, on_progress: ProgressCallback | None = None
) -> list[Picture]:
    """The first replication; of a sweep, at its two ends. Without `plans`, nothing waits for the planner."""
    if variants[0].draft.settings.kind not in layouts.YARD_KINDS:
        return []
    shown = list(dict.fromkeys([variants[0], variants[-1]])) if variants[0].point else variants[:MAX_SHOWN]
    found = []
    for variant in shown:
        with suppress(InputError):  # a layout with no track at all
            found.append(_picture(variant, plans, on_progress))
    if all(picture.is_still and not picture.reason for picture in found):  # each layout once
        return list(
            {picture.run.prepared.files["layout"].data: picture for picture in reversed(found)}.values()
        )[::-1]
    return found


def _picture(variant: Variant, plans: bool, on_progress: ProgressCallback | None) -> Picture:
    settings, reason = variant.draft.settings, ""
    if settings.kind == "sorting" and (plans or getattr(settings, "method", "") != "best"):
        try:
            run = variant.draft.prepared(on_progress).run()
            if not (planned := cast(SortingRun, run).prepared.planned) or not planned.is_stopped:
                return Picture(variant.name, cast(SortingRun, run))
        except InputError as error:
            reason = error.message
    return Picture(variant.name, _idle(variant.draft), is_still=True, reason=reason)


def _idle(draft: Draft) -> SortingRun:
    """A run in which nothing happens."""
    layout = layouts.track_layout(draft)
    assert layout
    data = {
        "kind": "sorting",
        "clearance_m": getattr(draft.settings, "clearance_m", None),
        "wagons": "wagons.csv",
        "plan": "plan.csv",
        "locomotives": [
            {"name": "-", "track": t, "length_m": 1} for t in [*layout.leads, *layout.tracks][:1]
        ],
    }
    idle = Draft(Document("", data), File("", b"", _NOTHING))
    return cast(SortingRun, idle.changed(files={"layout": layouts.layout_file(draft)}).prepared().run())


def abreast(shown: Sequence[Picture], language: str) -> dict[str, Any]:
    def pane(picture: Picture) -> dict[str, Any]:
        data: dict[str, Any] = scene(picture.run, language) | {
            "name": say(picture.name, language),
            "total": "",
            "credit": "",
        }
        if picture.is_still:
            rails = [rail | {"used": True} for rail in data["rails"]]
            return data | {"rails": rails, "vehicles": [], "ending": say(picture.reason, language)}
        return data | {"total": "" if picture.run.failure else clock(picture.run.duration_s)}

    moves = any(not picture.is_still for picture in shown)
    said = Text("The first replication, on one clock and at one scale.") if moves else Text("At one scale.")
    credits = dict.fromkeys(picture.run.trace.layout.credit for picture in shown)  # a pane has no room
    return {"panes": [*map(pane, shown)], "sentence": say(joined(said, *credits), language)}
