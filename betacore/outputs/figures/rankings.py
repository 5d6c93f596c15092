"""Figures that rank or lay out a table of betas."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from betacore.outputs import readings
from betacore.outputs.figures.style import (
    BLUE,
    GREY,
    MARGIN,
    ORANGE,
    figure,
    fixed_margins,
    literal,
    literals,
    markers,
    row_axis,
    translucent,
    upright_rule,
)

MOST_NAMED_ROWS = 100
ROW_HEIGHT = 22


def intervals(table: pd.DataFrame, marked: tuple[str, float] | None = None) -> go.Figure:
    """A dot for each row's beta, top down, with a bar for its interval where the table has one.

    `marked` is a name and a beta to draw across the rows. A long table runs left to right instead.
    """
    beta, rows = table["beta"].to_numpy(), np.arange(len(table))
    ends = table.reindex(columns=["beta_robust_low", "beta_robust_high"]).to_numpy()
    spans = [f" ({readings.interval(*pair)})" if np.isfinite(pair).all() else "" for pair in ends]
    hover: dict[str, Any] = {
        "text": [
            f"{name}: {readings.number(b)}{span}"
            for name, b, span in zip(literals(table.index, 60), beta, spans, strict=True)
        ],
        "hovertemplate": "%{text}<extra></extra>",
    }
    bars = {
        "array": ends[:, 1] - beta,
        "arrayminus": beta - ends[:, 0],
        "width": 0,
        "color": BLUE,
        "thickness": 2,
    }
    if len(table) > MOST_NAMED_ROWS:
        bars |= {"thickness": 1, "color": translucent(0.35)}
        dots = markers(rows + 1, beta, "", BLUE, 4, error_y=bars, **hover)
        return figure([dots], {"title": "Rank; hover for the name"}, {"title": "Beta"}, 440, showlegend=False)
    shapes, notes = [upright_rule(1)], []
    if marked:
        shapes.append(upright_rule(marked[1], ORANGE, "solid"))
        notes.append(_flag(*marked))
    return figure(
        [markers(beta, rows, "", BLUE, 9, error_x=bars, **hover)],
        {"title": "Beta", "showgrid": True},
        row_axis(table.index),
        max(280, 120 + ROW_HEIGHT * len(table)),
        margin=MARGIN | {"t": 54 if marked else MARGIN["t"]},
        shapes=shapes,
        annotations=notes,
        showlegend=False,
    )


def heat_map(table: pd.DataFrame, height: int = 300, margin: dict[str, Any] = MARGIN) -> go.Figure:
    """A grid of betas with its figures written in. The tint is translucent, so the theme's text stays legible."""
    values = table.to_numpy(dtype=float)
    low, high = np.nanquantile(values, [0.05, 0.95])
    cells = {
        "type": "heatmap",
        "z": values,
        "zmin": low,
        "zmax": max(high, low + 0.2),
        "colorscale": [[0, translucent(0.08)], [1, translucent(0.55)]],
        "showscale": False,
        "xgap": 3,
        "ygap": 3,
        "hoverinfo": "skip",
    }
    down, across = np.indices(values.shape).reshape(2, -1)
    texts = ["–" if np.isnan(value) else readings.number(value) for value in values.flat]
    figures = markers(across, down, "", GREY, mode="text", text=texts, textfont={"size": 14}, hoverinfo="skip")
    columns = {
        "tickvals": list(range(table.shape[1])),
        "ticktext": literals(table.columns),
        "range": [-0.5, table.shape[1] - 0.5],
        "showgrid": False,
        "ticks": "",
    }
    return figure(
        [cells, figures],
        columns | {"title": table.columns.name, "fixedrange": True},
        row_axis(table.index) | {"title": table.index.name},
        height,
        showlegend=False,
        margin=margin,
    )


def bars(table: pd.DataFrame, title: str, number_format: str, most: int = 15) -> go.Figure:
    """A group of bars for each of the largest rows; the rest are added up. The last column stands out."""
    table = table.loc[table.abs().max(axis=1).sort_values(ascending=False).index]
    if len(table) > most + 1:
        rest = table.iloc[most:].sum().rename(f"{len(table) - most} others")
        table = pd.concat([table.iloc[:most], rest.to_frame().T])
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": table[column],
            "y": np.arange(len(table)),
            "name": column,
            "marker": {"color": colour},
            "customdata": literals(table.index),
            "hovertemplate": f"%{{customdata}}: %{{x:{number_format}}}",
        }
        for column, colour in zip(table.columns, [GREY, BLUE][-table.shape[1] :], strict=True)
    ]
    axis = {"title": title, "tickformat": number_format, "zeroline": True, "showgrid": True}
    return figure(traces, axis, row_axis(table.index), max(200, 130 + 30 * len(table)), showlegend=table.shape[1] > 1)


def falls(table: pd.DataFrame) -> go.Figure:
    """A group of bars for each fall. The first column is the market's."""
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": table[column].to_numpy(),
            "y": np.arange(len(table)),
            "name": literal(column),
            "marker": {"color": colour},
            "text": [readings.percent(move, 0).replace("-", "−") for move in table[column]],
            "textposition": "outside",
            "constraintext": "none",
            "textfont": {"size": 11},
            "hovertemplate": "%{fullData.name}: %{text}<extra></extra>",
        }
        for column, colour in zip(table, (translucent(0.6, GREY), BLUE, ORANGE), strict=False)
    ]
    low, high = min(table.min(axis=None), 0), max(table.max(axis=None), 0)
    room = 0.2 * (high - low)
    x = {"visible": False, "range": [low - room, high + (room if high else 0)]}
    y = row_axis(table.index) | {"side": "right"}
    y["ticktext"] = [name.replace(", ", "<br>") for name in y["ticktext"]]
    height = 110 + 12 * (len(traces) + 1) * len(table)
    return figure(traces, x, y, height, bargap=0.18, margin=fixed_margins(8, 44, t=22, r=92))


def beta_against_volatility(table: pd.DataFrame) -> go.Figure:
    dots = markers(
        table["beta"],
        table["volatility"],
        "",
        BLUE,
        mode="markers+text",
        text=literals(table.index),
        textposition="top center",
        hovertemplate="%{text}<br>Beta %{x:.2f}<br>Volatility %{y:.0%}<extra></extra>",
        cliponaxis=False,
    )
    return figure(
        [dots],
        {"title": "Beta", "zeroline": True},
        {"title": "Volatility a year", "tickformat": ".0%"},
        showlegend=False,
    )


def distribution(betas: pd.Series, marked: tuple[str, float]) -> go.Figure:
    """How many of a group have each beta, with one symbol marked. The outer 1% are left off."""
    low, high = betas.quantile([0.005, 0.995])
    counts, edges = np.histogram(betas, 32, (low, max(high, low + 0.02)))
    columns = {
        "type": "bar",
        "x": (edges[1:] + edges[:-1]) / 2,
        "y": counts,
        "marker": {"color": translucent(0.55)},
        "hovertemplate": "%{y} near %{x:.2f}<extra></extra>",
    }
    rule = upright_rule(marked[1], ORANGE, "solid") | {"layer": "above"}
    axes = {"title": "Forecast beta"}, {"title": "Symbols"}
    margin = fixed_margins(58, 50, t=54)
    return figure([columns], *axes, 290, shapes=[rule], annotations=[_flag(*marked)], bargap=0.08, margin=margin)


def _flag(name: str, beta: float) -> dict[str, Any]:
    label = f"<b>{literal(name, 20)} {readings.number(beta)}</b>"
    return {"x": beta, "y": 1, "yref": "paper", "yanchor": "bottom", "text": label, "showarrow": False}
