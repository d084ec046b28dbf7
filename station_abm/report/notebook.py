"""A run's report, to be played in a notebook's cell."""

import html
from dataclasses import dataclass, field

from station_abm.report.export import report_page
from station_abm.scenario import Run


@dataclass(frozen=True)
class InlineReport:
    """Jupyter shows it when it is the last value of a cell."""

    page: str = field(repr=False)
    height_px: int

    def _repr_html_(self) -> str:
        """A frame of its own keeps the player's styles and keys apart from the notebook's."""
        style = f"width: 100%; height: {self.height_px}px; border: 0"
        return f'<iframe style="{style}" srcdoc="{html.escape(self.page)}"></iframe>'


def show(run: Run, language: str = "en", height_px: int = 640) -> InlineReport:
    """The run's animation and results, as `run --out` saves them in `report.html`."""
    return InlineReport(report_page(run, language), int(height_px))
