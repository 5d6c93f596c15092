"""Figures of the CAPM and of leverage."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from betacore.models.capm import NO_PREMIUM, expected_return, implied_beta
from betacore.models.leverage import relever
from betacore.models.textbook import Moments
from betacore.outputs import rounding
from betacore.outputs.figures.style import BLUE, GREY, ORANGE, figure, fixed_margins, line, literals, markers, uncrowded

RATE_STEPS = np.array([-0.02, -0.01, 0, 0.01, 0.02])


def premiums(asset_premium: float, market_premium: float) -> go.Figure:
    values = [asset_premium, market_premium]
    bars = {
        "type": "bar",
        "x": ["Asset", "Market"],
        "y": values,
        "text": [rounding.percent(value) for value in values],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": [BLUE, GREY]},
        "width": 0.5,
        "hoverinfo": "skip",
    }
    y = {"title": "Return above the risk-free rate", "tickformat": ".1~%", "zeroline": True}
    return figure([bars], {"fixedrange": True}, y | {"fixedrange": True}, margin=fixed_margins(68, 28))


def security_market_line(points: pd.DataFrame, market_return: float, risk_free: float, label: str) -> go.Figure:
    """`points` has a beta and an annual_return for each name."""
    betas = np.array([min(0, points["beta"].min()) - 0.1, max(1.5, points["beta"].max()) + 0.3])
    alone, anchors = len(points) == 1, ["Risk-free", "Market"]
    labelled: dict[str, Any] = {
        "mode": "markers+text",
        "cliponaxis": False,
        "hovertemplate": "%{customdata}<br>Beta %{x:.2f}<br>Return %{y:.2%}<extra></extra>",
    }
    assets = markers(points["beta"], points["annual_return"], label, BLUE, 13 if alone else 7, **labelled) | {
        "customdata": literals(points.index),
        "text": uncrowded(points["beta"], points["annual_return"]),
        "textposition": "top left" if alone else "top center",
    }
    given = markers([0, 1], [risk_free, market_return], "Risk-free and market", ORANGE, 11, "diamond", **labelled) | {
        "customdata": anchors,
        "text": anchors if alone else None,
        "textposition": "bottom right",
    }
    returns = [expected_return(beta, market_return, risk_free) for beta in betas]
    traces = [assets, line(betas, returns, "CAPM line", GREY, hoverinfo="skip"), given]
    y_axis = {"title": "Return a year", "tickformat": ".1~%"}
    if alone:
        return figure(traces, {"title": "Beta"}, y_axis, showlegend=False, margin=fixed_margins(68, 48))
    return figure(traces, {"title": "Beta"}, y_axis, 520)


def characteristic_line(moments: Moments, names: pd.Index) -> go.Figure:
    """A few returns, in percent, and the line whose slope is beta."""
    ends = np.array([min(0, moments.market.min()), max(0, moments.market.max())])
    hover = "%{customdata}<br>Market %{x:.2f}%<br>Asset %{y:.2f}%<extra></extra>"
    traces = [
        line(ends, moments.intercept + moments.beta * ends, "", ORANGE, hoverinfo="skip"),
        markers(moments.market, moments.asset, "", BLUE, 10, customdata=literals(names), hovertemplate=hover),
    ]
    axis = {"ticksuffix": "%", "zeroline": True}
    return figure(traces, axis | {"title": "Market return"}, axis | {"title": "Asset return"}, 320, showlegend=False)


def sensitivity_table(asset_return: float, market_return: float, risk_free: float) -> pd.DataFrame:
    """Beta at nearby rates: a row per risk-free rate and a column per market return."""
    rates, markets = risk_free + RATE_STEPS, market_return + RATE_STEPS
    across, down = np.meshgrid(markets, rates)
    cells = implied_beta(asset_return, np.where(np.abs(across - down) > NO_PREMIUM, across, np.nan), down)
    labels = [[f"{round(100 * value, 6):zg}%" for value in values] for values in (rates, markets)]
    return pd.DataFrame(cells, pd.Index(labels[0], name="Risk-free rate"), pd.Index(labels[1], name="Market return"))


def leverage_curve(unlevered: float, tax_rate: float, marked: dict[str, float], debt_beta: float = 0.0) -> go.Figure:
    """Beta against D/E, with a labelled point at each of the `marked` ratios."""
    ends, ratios = [min(0, *marked.values()), max(2.0, 1.2 * max(marked.values()))], list(marked.values())
    hover = "D/E %{x:.0%}<br>Beta %{y:.2f}<extra></extra>"
    traces = [
        line(ends, [relever(unlevered, ratio, tax_rate, debt_beta) for ratio in ends], "", BLUE, hoverinfo="skip"),
        markers(
            ratios,
            [relever(unlevered, ratio, tax_rate, debt_beta) for ratio in ratios],
            "",
            ORANGE,
            11,
            text=list(marked),
            mode="markers+text",
            textposition="bottom right",
            hovertemplate=hover,
            cliponaxis=False,
        ),
    ]
    return figure(
        traces,
        {"title": "Debt to equity", "tickformat": ".0%"},
        {"title": "Equity beta"},
        320,
        showlegend=False,
    )
