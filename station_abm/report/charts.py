"""One look for every chart."""

import textwrap
from collections.abc import Sequence
from typing import Any

RETARDER_COLOUR = "#a3400b"  # as in client/yard/hump_marks.js
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#1c2733", "#8d99a6", "#7b5e00"]
_TITLE_LETTERS = 46  # in a line, since plotly cuts off a title that is wider than its chart


def figure(title: str, x_title: str, y_title: str, traces: Sequence[dict[str, Any]] = ()) -> Any:
    """A plotly figure with these titles and traces."""
    import plotly.graph_objects as go

    title_lines = textwrap.wrap(title, _TITLE_LETTERS, break_long_words=False)
    axis = {"gridcolor": "#e6eaee", "zerolinecolor": "#9aa5b1", "automargin": True}
    layout = {
        "template": "none",
        "title": {"text": "<br>".join(title_lines), "x": 0.01, "font": {"size": 15}},
        "xaxis": axis | {"title": {"text": x_title}},
        "yaxis": axis | {"title": {"text": y_title}, "rangemode": "tozero"},
        "colorway": COLOURS,
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": "#1c2733"},
        "margin": {"l": 60, "r": 20, "t": 20 + 24 * len(title_lines), "b": 50},
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "font": {"size": 12},
        },
        "height": 440,
    }
    return go.Figure(list(traces), layout)


def line(name: str, x: Sequence[float], y: Any, **style: Any) -> dict[str, Any]:
    """A trace that joins its points. `style` holds the line's `dash`, `width` or `color`."""
    return {"type": "scatter", "mode": "lines", "name": name, "x": list(x), "y": list(y), "line": style}


def dots(name: str, x: Any, y: Any, **style: Any) -> dict[str, Any]:
    """A trace of separate points. `style` holds the marker's `symbol`, `size` or `color`."""
    return {"type": "scatter", "mode": "markers", "name": name, "x": list(x), "y": list(y), "marker": style}


def bar_chart(title: str, y_title: str, bars: list[dict[str, Any]], mode: str = "group") -> Any:
    """A figure with a series of bars for each of `bars`, side by side or, in the mode `stack`, stacked."""
    chart = figure(title, "", y_title, [{"type": "bar", **series} for series in bars])
    return chart.update_layout(barmode=mode, xaxis_type="category", showlegend=len(bars) > 1, margin_b=90)
