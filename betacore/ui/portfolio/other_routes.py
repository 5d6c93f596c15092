"""Every route side by side, the limits on them, and the evidence on the chosen one."""

import math
from collections.abc import Callable

import pandas as pd
import streamlit as st

from betacore.analysis.portfolio import editing
from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.betas import holding_betas
from betacore.analysis.portfolio.routes import backtest
from betacore.analysis.portfolio.routes.route import FUTURES, HEDGE_BETAS, Instrument, Instruments
from betacore.analysis.portfolio.routes.trades import ROUTES, Trades
from betacore.domain.notes import counted
from betacore.domain.portfolio import CASH, make_positions
from betacore.errors import BetaError
from betacore.outputs.figures import rankings
from betacore.outputs.portfolio.readings import money
from betacore.outputs.readings import interval, number
from betacore.reference.directory import directory
from betacore.reference.securities.resolver import meant
from betacore.ui.portfolio.state import Workspace, bound
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import KEPT, Column, chart, panel, plain
from betacore.ui.widgets.memory import remember

CHOICE, OPEN = "portfolio.route", "portfolio.routes"
E_MINI_MICRO = 5.0
COLUMNS = {
    "trades": Column("Trades", "%d"),
    "turnover": Column("Turnover %", "%.1f", "The larger of all buys and all sales, as a share of the portfolio"),
    "volatility": Column("Volatility %", "%.1f", "Afterwards"),
    "gain": Column("Taxable gain", "%,.0f"),
    "about": Column("What it does", None),
}


def read_instruments(workspace: Workspace, assessment: Assessment) -> None:
    """Their inputs are drawn below the answer that uses them."""
    state = st.session_state
    name, beta = (state.get("new.name") or "").strip(), state.get("new.beta")
    if beta is None:
        name, beta = _from_directory(name, assessment)
    kind = state.get("hedge.kind", Instruments().hedge.name)
    price = state.get(f"hedge.price.{kind}")
    size = state.get("hedge.multiplier", E_MINI_MICRO) if kind == FUTURES else 1
    workspace.instruments = Instruments(
        Instrument(name, beta, state.get("new.price")),
        Instrument(kind, HEDGE_BETAS[kind], price and price * size),
    )


def _from_directory(text: str, assessment: Assessment) -> tuple[str, float]:
    if not (security := meant(text, assessment.currency)).exposure:
        return text, math.nan
    name = security.symbol or text
    row = make_positions(["new"]).set_index("symbol")
    return name, holding_betas(row, None, {"new": security}, assessment.benchmark, assessment.portfolio.estimates).at[
        "new", "beta"
    ]


def choose(workspace: Workspace, route: str) -> None:
    workspace.route, st.session_state[OPEN] = route, True


def show(workspace: Workspace, assessment: Assessment, chosen: Trades | None, plan: Callable[[str], Trades]) -> None:
    label = "Other routes (such as selling nothing) and limits"
    box = st.expander(label, key=OPEN, icon=":material/alt_route:", on_change="rerun")
    if not box.open:
        return
    with box:
        st.session_state[CHOICE] = workspace.route
        st.pills(
            "Route",
            list(ROUTES),
            format_func=lambda route: ROUTES[route].label,
            required=True,
            key=CHOICE,
            on_change=lambda: setattr(workspace, "route", st.session_state[CHOICE]),
            wrap=True,
        )
        in_money = f", in {assessment.currency}" if assessment.currency else ""
        if workspace.route == "add_asset":
            _new_asset_inputs(workspace.instruments.new_asset, in_money)
        if workspace.route == "hedge":
            _hedge_inputs(in_money)
        sections = {
            "Compare routes": lambda: _compare(plan, assessment.currency),
            "Limits": lambda: _limits(workspace, assessment),
            "Before and after": lambda: _before_and_after(chosen),
            "Did it work a year ago?": lambda: _did_it_work(workspace, assessment, chosen),
        }
        with elements.open_tab(sections, "portfolio.tab", in_link=False) as draw, elements.or_say_why():
            draw()


def _compare(plan: Callable[[str], Trades], currency: str) -> None:
    rows, problems = {}, []
    for route, way in ROUTES.items():
        try:
            trades = plan(route)
        except BetaError as error:
            problems.append(f"**{way.label}:** {plain(error)}")
            continue
        about = way.about_with(trades.drawback)
        if trades.new_money >= 0.5:
            about += f"; you pay in {money(trades.new_money, currency)}"
        rows[way.label] = len(trades.table), trades.turnover, trades.volatility, trades.taxable_gain, about
    if rows:
        table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="route"), list(COLUMNS))
        columns = {key: column for key, column in COLUMNS.items() if key != "gain" or table[key].fillna(0).any()}
        elements.table(table, columns, "Routes", blank="–")
    if problems:
        with st.popover(f"{counted(len(problems), 'route')} cannot reach it", type="tertiary"):
            st.markdown("\n\n".join(problems))


def _limits(workspace: Workspace, assessment: Assessment) -> None:
    locked, key = list(assessment.rows.index[assessment.rows["locked"]]), f"portfolio.locks.{workspace.revision}"
    chosen = st.multiselect(
        "Never trade", assessment.table.index, locked, assessment.called, key=key, placeholder="Choose holdings to lock"
    )
    if set(chosen) != set(locked):
        locks = {symbol: symbol in chosen for symbol in assessment.rows.index}
        workspace.change(positions=editing.with_values(workspace.portfolio.positions, "locked", locks))
        st.rerun()
    with st.grid(3, min_column_width=170, vertical_alignment="bottom"):
        for name, label in (("least_percent", "Minimum"), ("greatest_percent", "Maximum")):
            with st.container(gap="xxsmall"):
                typed = st.number_input(
                    f"{label} weight of each (%)",
                    value=None,
                    step=1.0,
                    format="%g",
                    placeholder="No limit",
                    **bound(name),
                )
                if typed and abs(typed) < 1:
                    st.caption(f":orange[This is {typed:g}%. If you meant {100 * typed:g}%, type {100 * typed:g}.]")
        st.toggle("Allow new shorts when rebalancing", **bound("allow_shorts"))
    st.caption("For one holding's own minimum or maximum, turn on Limits, locks and proxies under the table.")


def _new_asset_inputs(asset: Instrument, in_money: str) -> None:
    with st.grid(3, min_column_width=170):
        st.text_input("New asset", placeholder="A symbol, or any name", max_chars=40, key="new.name", **KEPT)
        st.number_input("Its beta", -10.0, 10.0, None, 0.1, "%g", key="new.beta", placeholder="The directory's", **KEPT)
        st.number_input(
            f"Its price{in_money}",
            0.0,
            value=None,
            format="%g",
            key="new.price",
            placeholder="For whole shares",
            **KEPT,
        )
    if st.session_state.get("new.beta") is None and math.isfinite(asset.beta):
        name = directory().table["name"].get(asset.name) or asset.name
        st.caption(plain(f"{name} has a beta of {number(asset.beta)}, by the built-in directory."))


def _hedge_inputs(in_money: str) -> None:
    with st.grid(3, min_column_width=170):
        kind = st.selectbox(
            "Hedge with",
            list(HEDGE_BETAS),
            key="hedge.kind",
            help="On your market's index. For the S&P 500: SPY, or SH for an inverse fund.",
            **KEPT,
        )
        label, hint = (
            ("Index level", "For whole contracts")
            if kind == FUTURES
            else (f"The fund's price{in_money}", "For whole shares")
        )
        st.number_input(label, 0.0, value=None, format="%g", key=f"hedge.price.{kind}", placeholder=hint, **KEPT)
        if kind == FUTURES:
            about = "What a point is worth: 5 US dollars for a Micro E-mini S&P 500 contract, 50 for an E-mini."
            st.number_input(
                f"Contract multiplier{in_money}",
                0.01,
                value=E_MINI_MICRO,
                format="%g",
                key="hedge.multiplier",
                help=about,
                required=True,
                **KEPT,
            )


def _reached(trades: Trades | None) -> Trades:
    if trades is None:
        raise BetaError("This route does not reach the target. Choose another.")
    return trades


def _before_and_after(trades: Trades | None) -> None:
    table = _reached(trades).weights
    weights = table[["before", "after"]].rename(columns=str.title).round(6)
    weights = weights[weights.any(axis=1)]
    with elements.side_by_side():
        with panel("Weights"):
            chart(rankings.bars(weights, "Weight", ".0%"), "Weights before and after")
        with panel("Contributions to beta"):
            parts = weights.mul(table["beta"][weights.index], axis=0).drop(CASH, errors="ignore")
            chart(rankings.bars(parts, "Weight × beta", ".2f"), "Contributions before and after")


def _did_it_work(workspace: Workspace, assessment: Assessment, chosen: Trades | None) -> None:
    history, trades = assessment.history, _reached(chosen)
    if history is None:
        raise BetaError("The test needs the holdings' prices, which the directory lacks. Fetch or upload them.")
    then = remember("year ago", history, lambda: backtest.year_ago(history))
    result = remember(
        "hindsight",
        trades,
        lambda: backtest.hindsight(assessment, then, trades.route, trades.target, workspace.instruments),
    )
    st.markdown(
        f"Built on {then.cutoff} from today's weights and the prices known then, this route aimed at "
        f"**{number(trades.target)}** and delivered **{number(result.delivered)}** over the next year "
        f"(95% interval {interval(result.low, result.high)}). Left alone, the portfolio had {number(result.untouched)}."
    )
    st.caption(
        "Weights are held constant, every beta is an estimate from prices, and a hedge is taken to deliver its stated "
        "beta. One year is one trial."
    )
