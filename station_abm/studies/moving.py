"""Takes a scenario to another layout, whose leads and tracks may have other names."""

from collections.abc import Sequence
from typing import Any

from station_abm.errors import InputError
from station_abm.files.source import File
from station_abm.scenario import Draft
from station_abm.scenario.sorting.fitting import likely_lead
from station_abm.studies import layouts
from station_abm.studies.layouts import Changed
from station_abm.studies.roles import matched_by_role, with_names_of
from station_abm.texts import Text
from station_abm.track.build import no_such_track
from station_abm.track.layout import Layout


def moved_to(draft: Draft, file: File) -> Changed:
    """The same task on another layout. If it can't be done by the tracks' names, their roles count."""
    moved = draft.changed(files={"layout": file})
    layouts.layout_file(moved)  # which refuses a kind that has none
    own_layout = _own_layout(draft)
    if draft.settings.kind not in layouts.YARD_KINDS:
        return moved, []
    by_name = _on_its_own_leads(moved, own_layout)
    if own_layout is None:
        return by_name
    other_leads = _leads(moved, own_layout)
    own_leads = [lead for lead in _leads(draft, own_layout) if lead in own_layout.tracks]
    matches = matched_by_role(own_layout, own_leads, layouts.yard_layout(moved), other_leads)
    renamed = {own: other for own, other in matches.items() if own != other}
    if set(renamed) <= set(own_leads) and draft.settings.kind == "sorting":
        return by_name
    problems = refusals(by_name[0]) if renamed else ()
    if not problems:
        return by_name
    opened = layouts.opened_layout(moved)
    by_role = layouts.with_form(moved, with_names_of(opened.form, opened.layout, matches))
    if draft.settings.kind == "sorting" and own_leads:
        by_role = by_role.changed({"lead": [lead for lead in own_leads if lead in matches]})
    problems_left = refusals(by_role)
    if missing_tracks(problems_left, own_layout) or (
        problems_left and not missing_tracks(problems, own_layout)
    ):
        return by_name
    pairs = [f"{other} → {own}" for own, other in renamed.items()]
    return by_role, [
        Text("its tracks are matched by role, and go by the scenario's names: {pairs}.", pairs=pairs)
    ]


def refusals(draft: Draft) -> Sequence[str]:
    """Why a scenario can't be run. It is empty if it can."""
    try:
        draft.prepared(lambda _: False)  # a planner stops at its first plan
    except InputError as error:
        return error.problems
    return ()


def missing_tracks(problems: Sequence[str], layout: Layout) -> list[str]:
    """Those of a yard's problems that are about a track which is not there."""
    no_track = no_such_track("", layout).values["part0"].template
    return [problem for problem in problems if _says(problem, no_track)]


def _says(text: Any, template: str) -> bool:
    if not isinstance(text, Text):
        return False
    return text.template == template or any(_says(part, template) for part in text.values.values())


def _own_layout(draft: Draft) -> Layout | None:
    try:
        return layouts.track_layout(draft)
    except InputError:  # the scenario's own layout need not be there
        return None


def _on_its_own_leads(moved: Draft, own_layout: Layout | None) -> Changed:
    """Leads have any names, so in a sorting a locomotive on one goes to that of the new layout."""
    if moved.settings.kind != "sorting":
        return moved, []
    settings: Any = moved.settings
    old_leads = settings.lead or (own_layout.leads if own_layout else ())
    new_leads = _leads(moved, own_layout)
    new_lead_for = {old: new for old, new in zip(old_leads, new_leads, strict=False) if old not in new_leads}
    if not new_lead_for:
        if new_leads and not settings.lead and not layouts.yard_layout(moved).leads:
            return moved.changed({"lead": list(new_leads)}), []
        return moved, []
    values: dict[str, Any] = {"lead": list(new_leads)}
    for index, locomotive in enumerate(settings.locomotives):
        values[f"locomotives.{index}.track"] = new_lead_for.get(locomotive.track, locomotive.track)
    note = Text("the lead is track {leads}.", leads=list(new_lead_for.values()))
    return moved.changed(values), [note]


def _leads(draft: Draft, own_layout: Layout | None) -> Sequence[str]:
    """The first of these that the layout has: the leads that the scenario names, its own, those of the
    scenario's own layout, and in a sorting a likely one.
    """
    layout = layouts.yard_layout(draft)
    candidates = [getattr(draft.settings, "lead", None), layout.leads, own_layout.leads if own_layout else ()]
    for leads in candidates:
        if leads and all(lead in layout.tracks for lead in leads):
            return leads
    if draft.settings.kind == "sorting" and layout.tracks:
        return [likely_lead(layout)]
    return ()
