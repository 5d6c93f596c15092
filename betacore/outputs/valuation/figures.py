"""The Valuation page's figures."""

from collections.abc import Container
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from betacore.analysis.valuation.bottom_up import BottomUp
from betacore.analysis.valuation.peer_group import PeerGroup
from betacore.analysis.valuation.work import PEERS_MEAN, PEERS_MEDIAN, Industry
from betacore.outputs.figures.style import BLUE, GREY, ORANGE, figure, line, markers, row_axis, translucent
from betacore.outputs.rounding import number, percent


def peer_spread(peers: PeerGroup, used: Container[str], industry: Industry | None) -> go.Figure:
    """Each peer before and after unlevering, against their averages. One that is `used` is drawn solid."""
    table = peers.table.sort_values("cash_corrected", ascending=False)
    rows, ends, mean = list(range(len(table))), [-0.6, len(table) - 0.4], peers.averages[PEERS_MEAN]
    hover: dict[str, Any] = {"hovertemplate": "%{x:.2f}"}
    traces = [
        markers(table["beta"], rows, "Equity beta", GREY, 9, "circle-open", **hover),
        markers(table["cash_corrected"], rows, "Unlevered, cash-corrected", BLUE, 10, **hover),
    ]
    for average, label in ((PEERS_MEDIAN, "Median"), (PEERS_MEAN, "Mean, ± its shaded error")):
        name, dash, width = (f"{label} (used)", "solid", 2.5) if average in used else (label, "dot", 1)
        traces.append(line([peers.averages[average]] * 2, ends, name, BLUE, dash, width=width, hoverinfo="skip"))
    if industry:
        traces.append(
            line([industry.unlevered_beta] * 2, ends, "Damodaran's industry", ORANGE, "dash", hoverinfo="skip")
        )
    error = {"type": "rect", "x0": mean - peers.standard_error, "x1": mean + peers.standard_error, "layer": "below"}
    error |= {"y0": 0, "y1": 1, "yref": "paper", "fillcolor": translucent(0.15), "line": {"width": 0}}
    return figure(traces, {"title": "Beta"}, row_axis(table.index), 170 + 26 * len(table), shapes=[error])


def peers_over_time(history: pd.Series, used: float) -> go.Figure:
    ends = history.index[[0, -1]]
    traces = [
        line(history.index, history, "Peers' median", BLUE, hovertemplate="%{y:.2f}"),
        line(ends, [used] * 2, "Used here", ORANGE, "dash", hoverinfo="skip"),
    ]
    return figure(traces, {}, {"title": "Unlevered beta", "rangemode": "tozero"}, 260)


def sensitivity_in_percent(result: BottomUp) -> pd.DataFrame:
    grid = 100 * result.sensitivity()
    grid.index = pd.Index(map(number, grid.index), name="Unlevered beta")
    grid.columns = pd.Index([percent(ratio, 1).replace(".0%", "%") for ratio in grid.columns], name="D/E")
    return grid
