"""The CAPM, solved for whichever of its four terms is unknown. Rates here are in percent, as typed."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from betacore.models.capm import expected_return, implied_beta, implied_market_return, implied_risk_free
from betacore.outputs.figures import capm
from betacore.outputs.readings import Card
from betacore.outputs.rounding import percent
from betacore.ui.calculator import answers
from betacore.ui.calculator.answers import rate, term
from betacore.ui.calculator.three_rates import asset_return_input, beta_input
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import IN_LINK
from betacore.ui.widgets.percent import ON_FORM, percent_input, require_filled
from betacore.ui.widgets.rates import market_return_input, risk_free_input

ASSET, BETA, MARKET, RATE = UNKNOWNS = "Asset return", "Beta", "Market return", "Risk-free rate"
ACTUAL = "compared_return"
EXAMPLE = {"beta": 1.5, "asset_return": 13.0, "market_return": 10.0, "market_premium": 6.0, "risk_free": 4.0}


class Solution(NamedTuple):
    """All four terms, and the LaTeX that leads to the unknown one."""

    beta: float
    asset: float
    market: float
    risk_free: float
    working: str


def draw() -> None:
    with st.container(horizontal=True, gap="medium", vertical_alignment="bottom"):
        unknown = st.segmented_control("Solve for", UNKNOWNS, default=ASSET, required=True, key="solve", **IN_LINK)
        as_premium = unknown != MARKET and answers.market_is_a_premium()
        answers.example_button("Example", EXAMPLE | {ACTUAL: 14.5 if unknown == ASSET else None})
    beta = asset = market = risk_free = 0.0
    with st.grid(4, min_column_width=150):
        if unknown != BETA:
            beta = beta_input()
        if unknown != ASSET:
            asset = asset_return_input()
        if unknown != MARKET:
            market = answers.premium_input() if as_premium else market_return_input(**ON_FORM)
        if unknown != RATE:
            risk_free = risk_free_input(**ON_FORM)
        actual = _actual_input() if unknown == ASSET else None
    with elements.or_say_why(elements.refuse):
        require_filled(beta, asset, market, risk_free)
        solve = _from_premium if as_premium else _from_market_return
        _answer(unknown, solve(unknown, beta, asset, market, risk_free), actual)


def _actual_input() -> float | None:
    """Only a required return that was solved for can be set against an actual one."""
    about = "A return that was earned, or that you forecast. It gives alpha."
    return percent_input("Actual return", ACTUAL, None, placeholder="Optional", help=about, **IN_LINK)


def _from_market_return(unknown: str, beta: float, asset: float, market: float, risk_free: float) -> Solution:
    b, ri, rm, rf = term(beta), rate(asset), rate(market), rate(risk_free)
    if unknown == BETA:
        beta = implied_beta(asset / 100, market / 100, risk_free / 100)
        working = rf"\beta = \frac{{R_i - R_f}}{{R_m - R_f}} = \frac{{{ri} - {rf}}}{{{rm} - {rf}}}"
    elif unknown == ASSET:
        asset = 100 * expected_return(beta, market / 100, risk_free / 100)
        working = rf"R_i = R_f + \beta (R_m - R_f) = {rf} + {b} \times ({rm} - {rf})"
    elif unknown == MARKET:
        market = implied_market_return(asset, beta, risk_free)
        working = rf"R_m = R_f + \frac{{R_i - R_f}}{{\beta}} = {rf} + \frac{{{ri} - {rf}}}{{{b}}}"
    else:
        risk_free = implied_risk_free(asset, beta, market)
        working = rf"R_f = \frac{{R_i - \beta R_m}}{{1 - \beta}} = \frac{{{ri} - {b} \times {rm}}}{{1 - {b}}}"
    return Solution(beta, asset, market, risk_free, working)


def _from_premium(unknown: str, beta: float, asset: float, premium: float, risk_free: float) -> Solution:
    b, ri, mrp, rf = term(beta), rate(asset), rate(premium), rate(risk_free)
    if unknown == RATE:
        risk_free = asset - beta * premium
    working = {
        BETA: rf"\beta = \frac{{R_i - R_f}}{{\text{{premium}}}} = \frac{{{ri} - {rf}}}{{{mrp}}}",
        ASSET: rf"R_i = R_f + \beta \times \text{{premium}} = {rf} + {b} \times {mrp}",
        RATE: rf"R_f = R_i - \beta \times \text{{premium}} = {ri} - {b} \times {mrp}",
    }[unknown]
    if unknown == RATE:
        return Solution(beta, asset, risk_free + premium, risk_free, working)
    return _from_market_return(unknown, beta, asset, risk_free + premium, risk_free)._replace(working=working)


def _answer(unknown: str, solved: Solution, actual: float | None) -> None:
    asset, market, risk_free = solved.asset / 100, solved.market / 100, solved.risk_free / 100
    first = {
        BETA: answers.beta_card(solved.beta),
        ASSET: Card("Expected return", percent(asset), "What the CAPM requires of the asset"),
        MARKET: Card("Market return", percent(market), "At which the CAPM holds"),
        RATE: Card("Risk-free rate", percent(risk_free), "At which the CAPM holds"),
    }[unknown]
    cards = [
        first._replace(leads=True),
        Card("Asset risk premium", percent(asset - risk_free), "Above the risk-free rate"),
        Card("Market risk premium", percent(market - risk_free), f"A market return of {percent(market)}"),
    ]
    if actual is not None:
        cards.append(answers.alpha_card(actual / 100, asset))
    if market < risk_free:
        elements.warn("The market return is below the risk-free rate, so a higher beta means a lower return.")
    elements.cards(cards)
    if actual is None:
        answers.meaning(solved.beta)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            answers.verdict(actual / 100, asset)
            answers.example_button("Clear the actual return", {ACTUAL: None})
    value = {BETA: solved.beta, ASSET: solved.asset, MARKET: solved.market, RATE: solved.risk_free}[unknown]
    unit = "" if unknown == BETA else r"\%"
    st.latex(f"{solved.working} = {answers.result(value, unit)}")
    with elements.panel("The security market line"):
        name, shown = ("Your asset", asset) if actual is None else ("Actual return", actual / 100)
        point = pd.DataFrame({"beta": solved.beta, "annual_return": shown}, [name])
        elements.chart(capm.security_market_line(point, market, risk_free, name), "Security market line")
