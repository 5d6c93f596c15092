"""What the Calculator's forms share: how a beta, its working and an example are shown."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from betacore.errors import BetaError
from betacore.models.capm import expected_return
from betacore.outputs.readings import IN_LINE, MARKET_MOVE, Card, band
from betacore.outputs.rounding import is_short, number, percent, rounded
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import IN_LINK
from betacore.ui.widgets.percent import ON_FORM, percent_input, require_filled
from betacore.ui.widgets.rates import MARKET_RETURN, RISK_FREE, market_return_input, risk_free_input

# Outside these sizes, one input is probably in percent and another a fraction.
SMALLEST_BETA, LARGEST_BETA = 0.03, 10.0
RETURN, PREMIUM = "Return", "Premium"
MOST_TERMS = 6
PLACES = {4: "four", 5: "five", 6: "six", 9: "nine"}


def term(value: float, unit: str = "") -> str:
    """A number in a LaTeX formula, in brackets when negative."""
    digits, _, power = f"{round(value, 12):z.6g}".partition("e")
    text = (rf"{digits} \cdot 10^{{{int(power)}}}" if power else digits) + unit
    return f"({text})" if digits.startswith("-") else text


def rate(value: float) -> str:
    """A rate in percent, in a LaTeX formula."""
    return term(value, r"\%")


def result(value: float, unit: str = "") -> str:
    """The end of a LaTeX formula: the figure to two places, after the exact one when that is short."""
    shown = number(value) + unit
    return (rf"{number(value, most=4)}{unit} \approx {shown}" if is_short(value) else shown).replace(",", "{,}")


def total(terms: list[str]) -> str:
    """A sum in LaTeX, cut short when it is long."""
    return " + ".join(terms if len(terms) <= MOST_TERMS else [*terms[: MOST_TERMS - 1], r"\dots"])


def beta_card(beta: float, label: str = "Beta") -> Card:
    """1.39496 gets five places, since 1.3950 would make 1.39 look misrounded."""
    places = next((at for at in PLACES if rounded(rounded(beta, at)) == rounded(beta)), max(PLACES))
    return Card(label, number(beta), f"{number(beta, places)} to {PLACES[places]} places", leads=True)


def textbook_kind(beta: float) -> tuple[str, str]:
    """An exact beta's name and meaning. Only an estimate needs a band around 0 and 1."""
    beta = rounded(beta, 4)
    if beta < 0:
        return "Inverse", "Its beta is below 0: it tends to move against the market."
    if beta == 0:
        return "No market risk", "Its beta is 0: the market says nothing about its moves."
    if beta < 1:
        return "Defensive", "Its beta is below 1: it has less systematic risk than the market."
    if beta == 1:
        return "In line with the market", "Its beta is 1: it has the market's systematic risk."
    return "Aggressive", "Its beta is above 1: it has more systematic risk than the market."


def meaning(beta: float) -> None:
    name, text = textbook_kind(beta)
    if band(beta) is IN_LINE and rounded(beta, 4) != 1:
        text += " The gap is small: it is about the market's."
    rise, fall = (percent(beta * move, 1, sign="+") for move in (MARKET_MOVE, -MARKET_MOVE))
    st.markdown(f"**{name}.** {text} A 10% market rise implies about {rise}, and a 10% fall about {fall}.")


@contextmanager
def or_blank_cards(*labels: str) -> Iterator[None]:
    """A table is often wrong while it is being typed in. Its cards then keep their place."""
    try:
        yield
    except BetaError as error:
        elements.cards([Card(label, "–") for label in labels])
        elements.refuse(error)


def check_units(ratio: float, inputs: str) -> None:
    """`ratio` is of two inputs that are normally of one size."""
    if ratio and not SMALLEST_BETA <= abs(ratio) <= LARGEST_BETA:
        elements.warn(f"{inputs} are far apart in size. Check that one is not in percent and the other a fraction.")


def _exactly(value: float) -> str:
    return f" = {percent(value, most=4)}" if is_short(100 * value) else ""


def alpha_card(actual: float, required: float, name: str = "Actual") -> Card:
    working = f"{name} {percent(actual, 0, 4)} less required {percent(required, 0, 4)}{_exactly(actual - required)}"
    return Card("Alpha", percent(actual - required, sign="+"), working)


def verdict(actual: float, required: float, name: str = "an actual") -> None:
    """It names the return that it judges, which may be left from the last question."""
    if rounded(actual - required, 4) == 0:
        word, place = "Fairly priced", "on the security market line"
    elif actual > required:
        word, place = "Underpriced", "above the security market line: it returns more than its beta calls for"
    else:
        word, place = "Overpriced", "below the security market line: it returns less than its beta calls for"
    st.markdown(f"**{word}, at {name} return of {percent(actual, 0, 4)}.** It lies {place}.")


def expected_card(beta: float, market: float, risk_free: float, label: str = "Expected return") -> Card:
    """The rates are fractions."""
    expected = expected_return(beta, market, risk_free)
    working = f"{percent(risk_free, 0, 4)} + {number(beta, 0, 4)} × {percent(market - risk_free, 0, 4)}"
    return Card(label, percent(expected), working + _exactly(expected))


def market_is_a_premium() -> bool:
    options = [RETURN, PREMIUM]
    chosen = st.segmented_control("Market given as", options, default=RETURN, required=True, key="market_as", **IN_LINK)
    return chosen == PREMIUM


def premium_input() -> float:
    about = "The market's return less the risk-free rate."
    return percent_input("Market risk premium", "market_premium", MARKET_RETURN - RISK_FREE, help=about, **ON_FORM)


def capm_panel(beta: float | None) -> None:
    """The usual second part of the question. Its inputs stay while there is no beta."""
    with elements.panel("The required return: what this beta calls for"):
        as_premium = market_is_a_premium()
        with st.grid(2, min_column_width=190):
            market = (premium_input() if as_premium else market_return_input(**ON_FORM)) / 100
            risk_free = risk_free_input(**ON_FORM) / 100
        if as_premium:
            market += risk_free
        if beta is not None:
            require_filled(beta, market, risk_free)
            elements.cards([expected_card(beta, market, risk_free)])


def example_button(label: str, values: Mapping[str, object]) -> None:
    st.button(label, on_click=st.session_state.update, args=(values,))
