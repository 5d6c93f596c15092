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


def _with_settings(workspace: Workspace, assessment: Assessment) -> Assessment:
    return replace(assessment, portfolio=replace(workspace.portfolio, currency=assessment.currency))


def _aim(workspace: Workspace, assessment: Assessment) -> float | None:
    """A beta that reads as the target has reached it."""
    target = workspace.portfolio.target
    return assessment.beta if target is not None and round(assessment.beta, 2) == target else target


def report(workspace: Workspace, assessment: Assessment) -> str:
    """For a download, which cannot reach the session's memory."""
    now, target, trades, why = _with_settings(workspace, assessment), _aim(workspace, assessment), None, ""
    try:
        if target is not None:
            trades = plan_trades(now, target, route=workspace.route, instruments=workspace.instruments)
    except BetaError as error:
        why = str(error)
    source = "Example holdings" if workspace.is_example else workspace.origin or "Typed holdings"
    return portfolio_report(now, trades, why, source)


@st.fragment
def show(workspace: Workspace, assessed: Assessment) -> None:
    """A fragment, so that trying a target redraws nothing else."""
    portfolio, target = workspace.portfolio, _aim(workspace, assessed)
    limits = portfolio.allow_shorts, portfolio.least_percent, portfolio.greatest_percent, *portfolio.accounts.items()
    # One object for every target, since it keeps what it has worked out.
    assessment = remember("limited", (assessed, limits), lambda: _with_settings(workspace, assessed))
    other_routes.read_instruments(workspace, assessment)

    def plan(route: str) -> Trades:
        return remember(
            f"trades.{route}",
            (assessment, target, workspace.instruments),
            lambda: plan_trades(assessment, target or 0.0, route=route, instruments=workspace.instruments),
        )

    trades, problem = None, None
    try:
        trades = None if target is None else plan(workspace.route)
    except BetaError as error:
        problem = error
    kept.keep(workspace, "answer")
    with elements.side_by_side():
        with panel("What it would have lost in past falls"):
            figure = rankings.falls(readings.falls_table(assessed, trades))
            caption = remember("falls caption", assessed, lambda: readings.falls_caption(assessed))
            chart(figure, "Past falls", caption, facts=[readings.beta_sentence(assessment)])
        with st.container(border=True, height="stretch", key="trades"):
            _target(workspace, assessment, trades, problem, plan)
            if has_accounts := target is not None or portfolio.account_names != [""]:
                st.caption(plain(accounts.summary(portfolio)))
    with st.container():
        if trades:
            elements.alarms(trades.notes, most=2)
            _orders(assessment, trades)
    if target is not None:
        other_routes.show(workspace, assessment, trades, plan)
    if has_accounts:
        accounts.show(workspace)


def _target(
    workspace: Workspace, assessment: Assessment, trades: Trades | None, problem: BetaError | None, plan: Planner
) -> None:
    st.markdown("**What beta do you want?**")
    about = "1 moves as much as the market, and 0.5 half as much."
    st.number_input(
        "Target beta", -20.0, 20.0, None, 0.05, "%g", width=200, placeholder="Such as 0.7", **bound("target")
    )
    if isinstance(problem, UnreachableTarget) and workspace.route == RECOMMENDED:
        _out_of_reach(workspace, assessment, problem, plan)
    elif problem:
        st.markdown(f":orange[{plain(problem)}]")
    elif trades:
        st.subheader(plain(readings.trade_sentence(trades, assessment)), anchor=False)
        if len(trades.table) or trades.new_money:
            st.markdown(f"**{ROUTES[trades.route].label}.** {plain(trades.reason)}")
            st.markdown(plain(readings.afterwards(trades, assessment)))
    else:
        st.markdown(f"Type a target to see the trades that reach it. {about}")


def _out_of_reach(workspace: Workspace, assessment: Assessment, problem: UnreachableTarget, plan: Planner) -> None:
    nearest = round(min(max(workspace.portfolio.target or 0.0, problem.lowest), problem.highest), 2)
    can_move = nearest != round(assessment.beta, 2)
    how_far = f"get only as far as {number(nearest)}" if can_move else "cannot bring it nearer"
    st.subheader(f"Careful trades {how_far}.", anchor=False)
    st.markdown(plain(problem.remedy))
    with st.container(horizontal=True):
        if can_move:
            st.button(
                f"Aim for {number(nearest)}", type="primary", on_click=workspace.change, kwargs={"target": nearest}
            )
        for route, drawback in open_routes(plan).items():
            about = ROUTES[route].about_with(drawback)
            st.button(
                f"See {ROUTES[route].label}", help=plain(about), on_click=other_routes.choose, args=(workspace, route)
            )


def _orders(assessment: Assessment, trades: Trades) -> None:
    if trades.table.empty:
        return
    table = trades.table.set_index("symbol")
    table["gain"] = table["gain"].mask(table["account"].map(assessment.portfolio.is_sheltered))
    columns = {key: column for key, column in ORDER_COLUMNS.items() if table[key].replace("", None).notna().any()}
    if "account" in columns:
        table["account"] = table["account"].map(readings.account_name)
    if any(assessment.called(symbol) != symbol for symbol in table.index):
        columns.pop("name", None)
    elements.table(table.rename(assessment.called), columns, "Trade list", blank="–", download=False)
    left, right = st.columns([6, 1])
    left.caption(plain(" ".join(note for note in trades.notes if not note.alarm)))
    in_file = {key: ORDER_COLUMNS[key] for key in trades.table.columns.drop("symbol")}
    with right:
        elements.csv_button(elements.labelled(table, in_file).round(4), "Trade list", "Trade list")
