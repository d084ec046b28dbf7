"""A layout by itself: the editor's picture, and files to take away."""

from collections.abc import Callable

from station_abm.report.layouts.printout import as_svg
from station_abm.report.signal_plan import route_table_sheet
from station_abm.track.exports import as_dxf, as_geojson
from station_abm.track.form import GeneralForm
from station_abm.track.layout import Layout
from station_abm.track.writing import as_yaml

Export = Callable[[GeneralForm, Layout, str], bytes]  # the last argument is the language

# By the file's suffix.
EXPORTS: dict[str, Export] = {
    "yaml": lambda form, layout, language: as_yaml(form),
    "dxf": lambda form, layout, language: as_dxf(form, layout),
    "geojson": lambda form, layout, language: as_geojson(form, layout),
    "svg": as_svg,
    "html": lambda form, layout, language: route_table_sheet(layout).html(language).encode(),
    "xlsx": lambda form, layout, language: route_table_sheet(layout).xlsx(language),
}
