"""The Learn page's lessons. Every figure in them is computed from the example or the reference tables."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from betacore.analysis.asset import comparison, outlook
from betacore.analysis.asset.estimate import Estimate, estimate
from betacore.domain.sharing import once
from betacore.models.capm import expected_return, implied_beta
from betacore.outputs import readings
from betacore.outputs.figures import capm, history, rankings
from betacore.outputs.readings import Card, number, percent
from betacore.reference.example import MARKET, example_dataset
from betacore.reference.sector_tables import sector_table
from betacore.ui.data.status import example_notice
from betacore.ui.widgets import elements
from betacore.ui.widgets.columns import BETA_WITH_INTERVAL, R_SQUARED
from betacore.ui.widgets.elements import KEPT, chart, panel, plain
from betacore.ui.widgets.rates import MARKET_RETURN, RISK_FREE

MARKET_RATE, SAFE_RATE = MARKET_RETURN / 100, RISK_FREE / 100


@once
def _example() -> Estimate:
    return estimate(example_dataset(), MARKET)


def _stock() -> str:
    name = st.selectbox("Try a stock", list(_example().table.index), key="learn.stock", width=200, **KEPT)
    example_notice()
    return name


def _lesson(title: str, text: str) -> None:
    st.subheader(title, anchor=False)
    st.markdown(text)


def _table_note(kind: str) -> str:
    first = sector_table(kind).iloc[0]
    return f"From the Sectors page: {first['months']} months to {first['end']}."


def basics() -> None:
    _lesson(
        "What beta is",
        "Beta is how far an asset tends to move when the market moves. At 1.5, a market fall of 10% goes with a fall "
        "of about 15%. Plot the asset's returns against the market's, and beta is the slope of the line through them.",
    )
    with elements.side_by_side():
        with panel("The slope is beta"):
            name = _stock()
            chart(
                history.scatter(_example().sample(name)),
                "The slope is beta",
                readings.meaning(name, MARKET, _example().table.loc[name]),
            )
        with panel("High or low?"):
            known = pd.concat([sector_table("sectors")["beta"], sector_table("assets")["beta"]])
            edges = ["", *(number(band.below, 1) for band in readings.BANDS[:-1]), ""]
            for band, low, high in zip(readings.BANDS, edges, edges[1:], strict=False):
                span = f"{low} to {high}" if low and high else f"below {high}" if high else f"from {low}"
                inside = known[known.map(readings.band) == band].sort_values()
                example = f"{inside.index[len(inside) // 2]} ({number(inside.iloc[len(inside) // 2])})"
                st.markdown(f"**{band.name.capitalize()}**, {span}. {band.meaning} For example: {plain(example)}.")
            st.markdown(
                "Textbooks call any beta above 1 **aggressive**, and any from 0 to 1 **defensive**. So 1.05 is "
                "aggressive, and also about the market's: a measured beta is rarely sure to within 0.2."
            )
    _lesson(
        "Negative beta",
        "An asset with a negative beta tends to rise when the market falls. It works like insurance, so the CAPM "
        "expects it to earn less than the risk-free rate. Inverse funds are built that way; a stock that shows one "
        "usually has an interval that includes 0.",
    )
    _lesson(
        "Is there a good beta?",
        "No: only one that suits its purpose. A higher beta should earn more over decades and will lose more in a "
        "crash. Pick the fall that you could sit through, and divide it by a bad market's: 20% in a 40% crash is a "
        "beta of 0.5.",
    )


def formula() -> None:
    _lesson(
        "The formula and the regression",
        "The CAPM formula, $(R_i - R_f) / (R_m - R_f)$, asks which beta would *justify* a return. The "
        "regression *measures* how the asset moved with the market. They agree only when alpha is 0: the formula "
        "books every bit of luck or skill as beta.",
    )
    name = _stock()
    row, sample = _example().table.loc[name], _example().sample(name)
    market = float(sample.market.mean()) * sample.frequency.per_year
    elements.cards(
        [
            Card("By regression", number(row["beta"]), f"From daily moves, {row['start'].year}–{row['end'].year}"),
            Card(
                "By the formula",
                number(implied_beta(row["annual_return"], market, 0)),
                f"{percent(row['annual_return'], 1)} ÷ {percent(market, 1)}, risk-free at 0",
            ),
            Card("Alpha a year", percent(row["alpha_annual"], 1), "What makes them differ"),
        ]
    )
    _lesson(
        "Beta and alpha",
        "Beta is the return that comes with market risk, which an index fund sells cheaply. Alpha is what is left "
        "over. Beta tends to persist; past alpha mostly does not.",
    )
    _lesson(
        "Beta and volatility",
        "Volatility is how much an asset moves. Beta counts only the part that moves with the market: it is "
        "correlation times the ratio of the two volatilities. Gold swings as much as stocks and has almost no beta.",
    )
    with panel("Volatile is not the same as high beta"):
        short_names = {"US stocks, whole market": "Stocks", "Inverse S&P 500": "Inverse", "Leveraged S&P 500, 3x": "3x"}
        shown = sector_table("assets").loc[["Gold", "Oil", "Bitcoin", "T-bills", *short_names]]
        chart(
            rankings.beta_against_volatility(shown.rename(index=short_names)),
            "Beta against volatility",
            _table_note("assets"),
        )


def rates() -> None:
    _lesson(
        "Choosing and finding a risk-free rate",
        "Use a government yield in the asset's own currency. For a beta from past returns, take the 3-month bill; "
        "for a valuation, the 10-year bond. In the US they are DTB3 and DGS10 on FRED, or ^IRX and ^TNX on Yahoo; "
        "elsewhere, look at the central bank's site. The choice barely moves a regression beta, but it moves alpha "
        "and the formula.",
    )
    _lesson(
        "Inflation and interest rates",
        "Inflation lifts the risk-free rate, and every expected return with it, so never mix real and nominal rates. "
        "If the market's return does not rise as much, the premium shrinks. Rate shocks also change real betas: "
        "bonds, utilities and property then fall together with stocks.",
    )
    _lesson(
        "A zero market premium",
        "The formula divides by the market premium. Near zero, beta explodes; at zero it is undefined, since the CAPM "
        "then expects the same return of every asset. Slide the rate toward the market's return to see it.",
    )
    rate = (
        st.slider(
            f"Risk-free rate (%), with the asset at 12 and the market at {MARKET_RETURN:g}",
            0.0,
            MARKET_RETURN,
            RISK_FREE,
            0.25,
            key="learn.rate",
            **KEPT,
        )
        / 100
    )
    with elements.or_say_why():
        elements.cards(
            [
                Card("Market premium", percent(MARKET_RATE - rate)),
                Card("Beta by the formula", number(implied_beta(0.12, MARKET_RATE, rate))),
            ]
        )
    _lesson(
        "Why a beta can look extreme",
        "Suspect the inputs first: a tiny premium, 0.1 typed for 10%, percent against fractions, an unadjusted split, "
        "dates a day apart, or a handful of returns. Then the asset: heavy debt, a leveraged fund, or one wild day. "
        "The Analysis page checks for these, and shows the days that move beta most.",
    )


def drivers() -> None:
    name = _stock()
    sample = _example().sample(name)
    with elements.side_by_side():
        with panel("Horizon and index"):
            st.markdown(
                "The window and the frequency change the answer. So does the index: a technology stock looks tamer "
                "against the Nasdaq than against the whole market."
            )
            grid = (
                comparison.window_grid(_example(), name)
                .rename(index=str.title)
                .rename_axis(index=None, columns="Years")
            )
            chart(rankings.heat_map(grid, 260), "Horizon")
        with panel("The business cycle and market turbulence"):
            st.markdown(
                "Cyclical firms' betas tend to rise into recessions. In a panic most stocks fall together, and "
                "betas bunch toward 1: look at 2020."
            )
            chart(
                history.rolling(outlook.rolling(sample, 126), _example().table.loc[name, "beta"], height=260),
                "Beta through time",
            )
        with panel("Sector"):
            st.markdown("What people can put off buying has a high beta. What they cannot has a low one.")
            chart(
                rankings.intervals(sector_table("sectors").sort_values("beta", ascending=False)),
                "Sector betas",
                _table_note("sectors"),
            )
        with panel("Leverage"):
            st.markdown("Lenders are paid first, so debt concentrates a firm's swings on its shareholders.")
            chart(
                capm.leverage_curve(0.8, 0.25, {"No debt": 0, "Half debt": 1}),
                "Leverage",
                "A business with an unlevered beta of 0.8, taxed at 25%.",
            )
    _lesson(
        "Mergers and industry events",
        "After a merger, beta is the value-weighted mix of both businesses, plus the effect of any new debt. While a "
        "cash bid is pending, the target's beta drops toward 0. Regulation, a price war or an oil shock can reset a "
        "whole industry's beta, and history from before the event then misleads.",
    )


def in_practice() -> None:
    assets = sector_table("assets")
    _lesson(
        "Portfolios",
        "A portfolio's beta is the weighted average of its holdings' betas. Diversifying removes specific risk, "
        "but never beta.",
    )
    stocks = (
        st.slider("Share in US stocks (%), with the rest in T-bills", 0, 100, 60, 5, key="learn.stocks", **KEPT) / 100
    )
    beta = stocks * assets.loc["US stocks, whole market", "beta"] + (1 - stocks) * assets.loc["T-bills", "beta"]
    elements.cards(
        [
            Card("Portfolio beta", number(beta)),
            Card("If the market falls 30%", percent(-0.3 * beta, 0)),
            Card(
                "CAPM expected return",
                percent(expected_return(beta, MARKET_RATE, SAFE_RATE), 1),
                f"Market {MARKET_RETURN:g}%, risk-free {RISK_FREE:g}%",
            ),
        ]
    )
    coin = assets.loc["Bitcoin"]
    _lesson(
        "Crypto",
        f"A bitcoin fund had a beta of {number(coin['beta'])}, with an interval of "
        f"{readings.interval(coin['beta_robust_low'], coin['beta_robust_high'])}. "
        f"The market explains only {percent(coin['r_squared'], 0)} of its moves, so beta misses most of its "
        f"{percent(coin['volatility'], 0)} volatility. Coins also trade on weekends, so Friday to Monday must count "
        "as one return.",
    )
    _lesson(
        "The limits of beta",
        "It is an estimate from the past, with an error, and it drifts. It treats rises and falls alike, and ignores "
        "every risk but the market's: fraud, default, or overpaying. And high-beta stocks have not earned as much "
        "more as the CAPM predicts. Read it with its interval and R².",
    )
    columns = BETA_WITH_INTERVAL | R_SQUARED
    elements.table(
        assets.loc[["Nasdaq-100", "Real estate", "Bitcoin", "Gold", "Oil"]], columns, "Beta with its interval"
    )
    st.caption(_table_note("assets"))


LESSONS: dict[str, Callable[[], None]] = {
    "Basics": basics,
    "CAPM, alpha and volatility": formula,
    "Rates": rates,
    "What changes beta": drivers,
    "In practice": in_practice,
}
