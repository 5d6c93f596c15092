"""The form that the Calculator opens on: beta from three rates. Rates here are in percent, as typed."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from betacore.models.capm import expected_return, implied_beta
from betacore.outputs import readings
from betacore.outputs.figures import capm, rankings
from betacore.outputs.figures.style import fixed_margins
from betacore.outputs.readings import Card
from betacore.outputs.rounding import number, percent, rounded
from betacore.ui.calculator import answers
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import chart, panel
from betacore.ui.widgets.percent import ON_FORM, number_input, percent_input, require_filled
from betacore.ui.widgets.rates import market_return_input, risk_free_input, typical

ASSET_RETURN = 12.0
EXAMPLE_RATES = {"market_return": 10.0, "risk_free": 4.0}
EXAMPLES = {"Growth stock": 15.0, "Fast-growth stock": 18.0, "Utility": 6.0, "Higher-return utility": 7.5}


class Rates(NamedTuple):
    asset: float
    market: float
    risk_free: float

    @property
    def fractions(self) -> tuple[float, float, float]:
        return self.asset / 100, self.market / 100, self.risk_free / 100


def draw() -> None:
    rates = inputs()
    with st.container(), elements.or_say_why(elements.refuse):
        require_filled(*rates)
        warnings(rates)
        answer(rates, implied_beta(*rates.fractions))
    examples()
    with elements.side_by_side():
        charts(rates)
        return_from_beta(rates)


def asset_return_input(hint_below: float = 1.0) -> float:
    about = f"What you expect of the asset in a year. {typical('asset return')}"
    return percent_input(
        "Expected asset return", "asset_return", ASSET_RETURN, hint_below=hint_below, help=about, **ON_FORM
    )


def beta_input() -> float:
    return number_input("Known beta", "beta", 1.2, -100.0, 100.0, **ON_FORM)


def inputs() -> Rates:
    with st.grid(3, min_column_width=170):
        # The warnings below these inputs give the hint.
        return Rates(asset_return_input(0), market_return_input(hint_below=0, **ON_FORM), risk_free_input(0, **ON_FORM))


def examples() -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("Examples, with market 10 and risk-free 4:", width="content")
        for label, value in EXAMPLES.items():
            answers.example_button(f"{label}, {value:g}%", EXAMPLE_RATES | {"asset_return": value})


def warnings(rates: Rates) -> None:
    with st.container():
        for warning in readings.rate_warnings(dict(zip(readings.TYPICAL, rates, strict=True))):
            elements.warn(warning)


def answer(rates: Rates, beta: float) -> None:
    asset, market, risk_free = rates.fractions
    kind, _ = answers.textbook_kind(beta)
    elements.cards(
        [
            Card("Beta", number(beta), kind, "The asset's premium divided by the market's.", leads=True),
            Card("Asset risk premium", percent(asset - risk_free), "Above the risk-free rate"),
            Card("Market risk premium", percent(market - risk_free), "Above the risk-free rate"),
        ]
    )
    answers.meaning(beta)
    ri, rm, rf = map(answers.rate, rates)
    st.latex(rf"\beta = \frac{{R_i - R_f}}{{R_m - R_f}} = \frac{{{ri} - {rf}}}{{{rm} - {rf}}} = {answers.result(beta)}")


def charts(rates: Rates) -> None:
    """One at a time, since each takes as long to redraw as the rest of the form."""
    views = {"The two premiums": premiums, "Security market line": market_line, "Nearby rates": sensitivity}
    box = st.container(border=True, height="stretch")
    with box, elements.open_tab(views, "calculator.chart", in_link=False) as draw, elements.or_say_why():
        require_filled(*rates)
        draw(*rates.fractions)


def premiums(asset: float, market: float, risk_free: float) -> None:
    chart(capm.premiums(asset - risk_free, market - risk_free), "Risk premiums")


def market_line(asset: float, market: float, risk_free: float) -> None:
    point = pd.DataFrame({"beta": implied_beta(asset, market, risk_free), "annual_return": asset}, ["Your asset"])
    chart(capm.security_market_line(point, market, risk_free, "Your asset"), "Security market line")


def sensitivity(asset: float, market: float, risk_free: float) -> None:
    grid = capm.sensitivity_table(asset, market, risk_free)
    figure = rankings.heat_map(grid.map(rounded), margin=fixed_margins(68, 48))
    chart(figure, "Beta by market return and risk-free rate", "How beta moves with the two rates.")
    elements.csv_button(grid.add_prefix("Market "), "Beta by rates")


def return_from_beta(rates: Rates) -> None:
    _, market, risk_free = rates.fractions
    with panel("The other way round: expected return and alpha"):
        st.caption("A separate question, for an asset whose beta you know.")
        with st.grid(2, min_column_width=150):
            beta = beta_input()
            actual = percent_input("Actual return", "actual_return", ASSET_RETURN, **ON_FORM) / 100
        require_filled(beta, actual, market, risk_free)
        required = expected_return(beta, market, risk_free)
        elements.cards([answers.expected_card(beta, market, risk_free), answers.alpha_card(actual, required)])
        answers.verdict(actual, required)
        st.caption(
            "Alpha is the part of a return that market risk does not explain. Both use the market return and "
            "risk-free rate above."
        )
