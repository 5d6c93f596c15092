"""Figures of returns and of beta through time."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from betacore.analysis.asset.outlook import REALISED
from betacore.analysis.asset.sample import Sample
from betacore.models.regression import fitted_band
from betacore.models.rows import extremes
from betacore.outputs.figures import style
from betacore.outputs.figures.style import (
    BLUE,
    GREY,
    ORANGE,
    band,
    figure,
    fixed_margins,
    line,
    literal,
    markers,
    x_values,
)
from betacore.outputs.readings import FIVE_YEAR, ONE_YEAR

BETA_HOVER = "%{y:.2f}"


def scatter(sample: Sample) -> go.Figure:
    y, x = sample.asset_excess, sample.market_excess
    at = np.linspace(x.min(), x.max(), 40)
    fitted, margin = fitted_band(y, x, at)
    ends, what = at[[0, -1]], "excess return" if sample.risk_free.any() else "return"
    crowded, shown = len(sample) > 400, style.visible_dots(x, y)
    dots = markers(
        x[shown].astype("float32"),
        y[shown].astype("float32"),
        "Returns",
        style.translucent(0.55 if crowded else 0.75),
        5 if crowded else 7,
        text=sample.labels_at(shown),
        hovertemplate="%{text}<br>Market %{x:.2%}<br>Asset %{y:.2%}<extra></extra>",
        showlegend=False,
    )
    traces = [
        dots,
        *band(at, fitted - margin, fitted + margin, "95% band", ORANGE),
        line(ends, ends, "Beta = 1", GREY, "dash", 1.5, hoverinfo="skip"),
        line(ends, fitted[[0, -1]], "Fitted line", ORANGE, width=2.5, hoverinfo="skip"),
    ]
    axis = {"tickformat": ".1~%", "zeroline": True}
    return figure(
        traces,
        {"title": f"Market's {what}", **axis},
        {"title": f"{literal(sample.name, 20)} {what}", **axis},
        400,
        margin=fixed_margins(64, 108),
    )


def rolling(table: pd.DataFrame, overall: float, label: str = "Whole period", height: int = 360) -> go.Figure:
    x = x_values(table.index)
    traces = [
        *band(x, table["beta_robust_low"], table["beta_robust_high"], "95% band"),
        line(x[[0, -1]], [overall] * 2, f"{label}, {overall:.2f}", ORANGE, "dash", hoverinfo="skip"),
        line(x, table["beta"], "Rolling beta", BLUE, hovertemplate=BETA_HOVER),
    ]
    return figure(traces, {}, {"title": "Beta"}, height, hovermode="x unified", margin=fixed_margins(54, 88))


def beta_over_time(five_year: pd.Series, one_year: pd.Series, row: pd.Series) -> go.Figure:
    """A directory row's two betas, and its forecast's range across the year that the forecast is for."""
    year = x_values(pd.DatetimeIndex([row["as_of"], row["as_of"] + pd.DateOffset(years=1)]))
    low, forecast, high = ([row[key]] * 2 for key in ("forecast_low", "forecast", "forecast_high"))
    traces = [
        line(x_values(betas.index), betas, name, colour, width=width, hovertemplate=BETA_HOVER)
        for betas, name, colour, width in ((five_year, FIVE_YEAR, BLUE, 2.5), (one_year, ONE_YEAR, GREY, 1.5))
        if len(betas)
    ]
    name = "Forecast, 80% range"
    edges = [edge | {"showlegend": False} for edge in band(year, low, high, name, ORANGE)]
    traces += [*edges, line(year, forecast, name, ORANGE, width=3, legendgroup=name, hovertemplate=BETA_HOVER)]
    span = [min(trace["x"][0] for trace in traces), year[-1]]
    traces.append(line(span, [1, 1], "The market", GREY, "dot", 1.5, hoverinfo="skip"))
    y = {"rangemode": "tozero", "zeroline": True}
    return figure(traces, {}, y, 340, hovermode="x unified", margin=fixed_margins(34, 90))


def rolling_together(tables: dict[str, pd.DataFrame], height: int = 400) -> go.Figure:
    traces = []
    for number, (name, table) in enumerate(tables.items()):
        x = x_values(table.index)
        turn, colour = divmod(number, len(style.SERIES))
        traces.append(
            line(
                x,
                table["beta"],
                literal(name),
                style.SERIES[colour],
                style.DASHES[turn % 3],
                hovertemplate=BETA_HOVER,
            )
        )
    return figure(traces, {}, {"title": "Beta"}, height, hovermode="x unified", showlegend=True)


@np.errstate(over="ignore", invalid="ignore")
def growth(sample: Sample, market: str) -> go.Figure:
    start = pd.DatetimeIndex(sample.begins[:1]) if sample.dated else sample.axis[:1] - 1
    returns = np.vstack([[0, 0], np.column_stack([sample.asset, sample.market])])
    values = pd.DataFrame(100 * np.cumprod(1 + returns, axis=0), start.append(sample.axis))
    values = values.iloc[np.union1d(*(extremes(values[side].to_numpy(), style.MOST_POINTS) for side in (0, 1)))]
    x = x_values(values.index)
    traces = [
        line(x, values[0], literal(sample.name), BLUE, hovertemplate="%{y:,.0f}"),
        line(x, values[1], literal(market), GREY, hovertemplate="%{y:,.0f}"),
    ]
    lowest, highest = values.min(axis=None), values.max(axis=None)
    logarithmic = lowest > 0 and highest > 30 * lowest
    axis = {"title": "Value, on a log scale", "type": "log", "dtick": 1} if logarithmic else {"title": "Value"}
    return figure(traces, {}, axis, 320, hovermode="x unified")


def track_record(record: pd.DataFrame) -> go.Figure:
    symbols = ("circle", "square", "triangle-up", "x", "diamond")
    traces = [
        markers(record.index, record[name], name, colour, 9, symbol, hovertemplate=BETA_HOVER)
        for name, colour, symbol in zip(record.columns.drop(REALISED), style.SERIES, symbols, strict=False)
    ]
    realised = line(
        record.index,
        record[REALISED],
        REALISED,
        GREY,
        width=3,
        mode="lines+markers",
        hovertemplate=BETA_HOVER,
    )
    years = {
        "title": "Said in",
        "tickvals": record.index,
        "ticktext": record.index.str[:4],
        "type": "category",
    }
    return figure([realised, *traces], years, {"title": "The following year's beta"}, 400, hovermode="x unified")
