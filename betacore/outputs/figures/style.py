"""Colours and layout that read on light and dark backgrounds, and to colour-blind eyes (Okabe and Ito)."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from betacore.domain.notes import shorten

BLUE, ORANGE, GREEN, PINK, SKY, RED, GREY = (
    "#1b7fc4",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#84909c",
)
SERIES = (BLUE, ORANGE, GREEN, PINK, RED, SKY)
DASHES = ("solid", "dash", "dot")
HEIGHT = 360
MARGIN = {"l": 8, "r": 12, "t": 34, "b": 8}
# More points than these would slow the browser and add no detail.
MOST_POINTS, MOST_DOTS = 320, 300
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "displayModeBar": True,
    "modeBarButtons": [["resetScale2d", "toImage"]],
    "responsive": True,
}


def translucent(opacity: float, colour: str = BLUE) -> str:
    return "rgba({}, {}, {}, {})".format(*bytes.fromhex(colour[1:]), opacity)


def literal(text: object, most: int = 40) -> str:
    """Text that Plotly shows as it is: no tags, no template fields and no LaTeX."""
    escaped = html.escape(shorten(str(text), most), quote=False)
    return escaped.replace("%{", "%&#123;").replace("$", "&#36;")


def literals(texts: Iterable[object], most: int = 40) -> list[str]:
    return [literal(text, most) for text in texts]


def figure(
    traces: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], height: int = HEIGHT, **layout: Any
) -> go.Figure:
    """A figure with no template of its own: the dashboard's theme, or the report's, supplies one."""
    is_tight = "autoexpand" in layout.get("margin", {})
    defaults = {
        "template": {},
        "height": height,
        "margin": MARGIN,
        "legend": {"orientation": "h", "x": 0, "y": 0, "yref": "container", "yanchor": "bottom"},
        "xaxis": _axis(x, is_tight),
        "yaxis": _axis(y, is_tight),
    }
    # Checking each property takes longer than computing it. The tests check them instead.
    return go.Figure(traces, defaults | layout, _validate=False)


def fixed_margins(left: int, bottom: int, **others: int) -> dict[str, Any]:
    """For a chart that an input redraws. Each time that Plotly finds a margin too small, it draws everything again."""
    return MARGIN | {"l": left, "b": bottom, "autoexpand": False} | others


def _axis(settings: dict[str, Any], is_tight: bool) -> dict[str, Any]:
    axis = {"automargin": True, "zeroline": False} | settings
    if title := axis.pop("title", None):
        axis["title"] = {"text": title} | ({"standoff": 12} if is_tight else {})
    return axis


def line(x: Any, y: Any, name: str, colour: str, dash: str = "solid", width: float = 2, **more: Any) -> dict[str, Any]:
    style = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "name": name, "line": style} | more


def markers(
    x: Any, y: Any, name: str, colour: str, size: float = 9, symbol: str = "circle", **more: Any
) -> dict[str, Any]:
    style = {"color": colour, "size": size, "symbol": symbol}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "name": name, "marker": style} | more


def band(x: Any, low: Any, high: Any, name: str, colour: str = BLUE) -> list[dict[str, Any]]:
    colour = translucent(0.2, colour)
    quiet = {"hoverinfo": "skip", "legendgroup": name}
    return [
        line(x, low, name, colour, width=0, showlegend=False, **quiet),
        line(x, high, name, colour, width=0, fill="tonexty", fillcolor=colour, **quiet),
    ]


def upright_rule(x: float, colour: str = GREY, dash: str = "dot") -> dict[str, Any]:
    style = {"color": colour, "dash": dash, "width": 1.5}
    return {
        "type": "line",
        "x0": x,
        "x1": x,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "line": style,
        "layer": "below",
    }


def row_axis(names: Iterable[object]) -> dict[str, Any]:
    """A y axis of names, top down. Rows are numbered, so that names which look alike stay apart."""
    labels = literals(names, 34)
    rows = list(range(len(labels)))
    return {
        "tickvals": rows,
        "ticktext": labels,
        "range": [len(rows) - 0.4, -0.6],
        "showgrid": False,
        "ticks": "",
        "fixedrange": True,
    }


def uncrowded(x: pd.Series, y: pd.Series) -> list[str]:
    """Each point's label, left blank where it would run into another. The outermost points go first."""
    labels = [""] * len(x)
    placed: list[tuple[float, float]] = []
    width, height = max(x.max(), 1.5) - min(x.min(), 0), y.max() - min(y.min(), 0)
    for at in np.argsort(-np.hypot((x - x.median()) / width, (y - y.median()) / (height or 1)).to_numpy())[
        : 25 if len(x) < 50 else 8
    ]:
        reach = (0.05 + 0.012 * len(str(x.index[at]))) * width
        if all(abs(x.iloc[at] - a) > reach or abs(y.iloc[at] - b) > 0.05 * height for a, b in placed):
            labels[at] = literal(x.index[at], 24)
            placed.append((x.iloc[at], y.iloc[at]))
    return labels


def x_values(index: pd.Index) -> np.ndarray:
    return index.to_numpy("datetime64[D]").astype(str) if isinstance(index, pd.DatetimeIndex) else index.to_numpy()


def visible_dots(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The positions of the dots that show: one for each spot, since the rest would hide behind it."""
    if len(x) <= MOST_DOTS:
        return np.arange(len(x))
    outermost = [x.argmin(), x.argmax(), y.argmin(), y.argmax()]
    for spots in (160, 120, 90, 70, 55, 45, 36):
        across, up = (np.round((side - side.min()) / (np.ptp(side) or 1) * spots) for side in (x, y))
        positions = np.union1d(np.unique(across * 1000 + up, return_index=True)[1], outermost)
        if len(positions) <= MOST_DOTS:
            break
    return positions
