"""Past falls, the target beside them, and the trades."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.routes.trades import RECOMMENDED, ROUTES, Trades, open_routes, plan_trades
from betacore.errors import BetaError, UnreachableTarget
from betacore.outputs.figures import rankings
from betacore.outputs.portfolio import readings
from betacore.outputs.portfolio.report import portfolio_report
from betacore.outputs.readings import number
from betacore.ui.portfolio import accounts, kept, other_routes
from betacore.ui.portfolio.state import Workspace, bound
from betacore.ui.widgets import elements
from betacore.ui.widgets.elements import Column, chart, panel, plain
from betacore.ui.widgets.memory import remember

Planner = Callable[[str], Trades]
ORDER_COLUMNS = {
    "action": Column("Action", None),
    "units": Column("Shares", "localized", "Or contracts"),
    "amount": Column("Amount", "%,.2f"),
    "account": Column("Account", None),
    "name": Column("Name", None),
    "price": Column("Price", "%,.2f"),
    "gain": Column("Taxable gain", "%,.0f", "At the average cost in your file"),
    "weight_before": Column("Before %", "%.1f"),
    "weight_after": Column("After %", "%.1f"),
}


def _with_settings(work: Workspace, today: Assessment) -> Assessment:
    return replace(today, portfolio=replace(work.portfolio, currency=today.currency))


def _aim(work: Workspace, today: Assessment) -> float | None:
    """A beta that reads as the target has reached it."""
    target = work.portfolio.target
    return today.beta if target is not None and round(today.beta, 2) == target else target


def report(work: Workspace, today: Assessment) -> str:
    """For a download, which cannot reach the session's memory."""
    now, target, trades, why = _with_settings(work, today), _aim(work, today), None, ""
    try:
        if target is not None:
            trades = plan_trades(now, target, route=work.route, instruments=work.instruments)
    except BetaError as error:
        why = str(error)
    source = "Example holdings" if work.is_example else work.origin or "Typed holdings"
    return portfolio_report(now, trades, why, source)


@st.fragment
def show(work: Workspace, assessed: Assessment) -> None:
    """A fragment, so that trying a target redraws nothing else."""
    today, portfolio, target = _with_settings(work, assessed), work.portfolio, _aim(work, assessed)
    kept.keep(work, "answer")
    other_routes.read_instruments(work, today)
    limits = portfolio.allow_shorts, portfolio.least_percent, portfolio.greatest_percent, *portfolio.accounts.items()

    def plan(route: str) -> Trades:
        return remember(
            f"trades.{route}",
            (assessed, target, limits, work.instruments),
            lambda: plan_trades(today, target or 0.0, route=route, instruments=work.instruments),
        )

    trades, problem = None, None
    try:
        trades = None if target is None else plan(work.route)
    except BetaError as error:
        problem = error
    with elements.side_by_side():
        with panel("What it would have lost in past falls"):
            figure = rankings.falls(readings.falls_table(assessed, trades))
            chart(figure, "Past falls", readings.falls_caption(assessed), facts=[readings.beta_sentence(today)])
        with st.container(border=True, height="stretch", key="trades"):
            _target(work, today, trades, problem, plan)
            if has_accounts := target is not None or portfolio.account_names != [""]:
                st.caption(plain(accounts.summary(portfolio)))
    with st.container():
        if trades:
            elements.alarms(trades.notes, most=2)
            _orders(today, trades)
    if target is not None:
        other_routes.show(work, today, trades, plan)
    if has_accounts:
        accounts.show(work)


def _target(
    work: Workspace, today: Assessment, trades: Trades | None, problem: BetaError | None, plan: Planner
) -> None:
    st.markdown("**What beta do you want?**")
    about = "1 moves as much as the market, and 0.5 half as much."
    st.number_input(
        "Target beta", -20.0, 20.0, None, 0.05, "%g", width=200, placeholder="Such as 0.7", **bound("target")
    )
    if isinstance(problem, UnreachableTarget) and work.route == RECOMMENDED:
        _out_of_reach(work, today, problem, plan)
    elif problem:
        st.markdown(f":orange[{plain(problem)}]")
    elif trades:
        st.subheader(plain(readings.trade_sentence(trades, today)), anchor=False)
        if len(trades.table) or trades.new_money:
            st.markdown(f"**{ROUTES[trades.route].label}.** {plain(trades.reason)}")
            st.markdown(plain(readings.afterwards(trades, today)))
    else:
        st.markdown(f"Type a target to see the trades that reach it. {about}")


def _out_of_reach(work: Workspace, today: Assessment, problem: UnreachableTarget, plan: Planner) -> None:
    nearest = round(min(max(work.portfolio.target or 0.0, problem.lowest), problem.highest), 2)
    can_move = nearest != round(today.beta, 2)
    how_far = f"get only as far as {number(nearest)}" if can_move else "cannot bring it nearer"
    st.subheader(f"Careful trades {how_far}.", anchor=False)
    st.markdown(plain(problem.remedy))
    with st.container(horizontal=True):
        if can_move:
            st.button(f"Aim for {number(nearest)}", type="primary", on_click=work.change, kwargs={"target": nearest})
        for route, drawback in open_routes(plan).items():
            about = ROUTES[route].about_with(drawback)
            st.button(f"See {ROUTES[route].label}", help=plain(about), on_click=other_routes.choose, args=(work, route))


def _orders(today: Assessment, trades: Trades) -> None:
    if trades.table.empty:
        return
    table = trades.table.set_index("symbol")
    table["gain"] = table["gain"].mask(table["account"].map(today.portfolio.is_sheltered))
    columns = {key: column for key, column in ORDER_COLUMNS.items() if table[key].replace("", None).notna().any()}
    if "account" in columns:
        table["account"] = table["account"].map(readings.account_name)
    if any(today.called(symbol) != symbol for symbol in table.index):
        columns.pop("name", None)
    elements.table(table.rename(today.called), columns, "Trade list", blank="–", download=False)
    left, right = st.columns([6, 1])
    left.caption(plain(" ".join(note for note in trades.notes if not note.alarm)))
    in_file = {key: ORDER_COLUMNS[key] for key in trades.table.columns.drop("symbol")}
    with right:
        elements.csv_button(elements.labelled(table, in_file).round(4), "Trade list", "Trade list")
