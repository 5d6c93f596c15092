"""The one table of holdings: what the visitor enters, beside what it comes to."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from betacore.analysis.portfolio import editing
from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.betas import LIKE
from betacore.analysis.portfolio.money import in_currency, last_prices, on_basis
from betacore.analysis.portfolio.price_history import PriceHistory
from betacore.domain.codes import is_code
from betacore.domain.portfolio import CASH, ESTIMATES, POSITION_TYPES, Basis, Portfolio, make_positions
from betacore.errors import BetaError
from betacore.reference.exchange_rates import live_currencies
from betacore.reference.sector_tables import reference_betas
from betacore.ui.portfolio import options, questions
from betacore.ui.portfolio.state import Workspace, bound
from betacore.ui.widgets import elements
from betacore.ui.widgets.browser.mounting import mount
from betacore.ui.widgets.elements import KEPT

AMOUNTS = {Basis.WEIGHT: "Weight %", Basis.VALUE: "Value", Basis.SHARES: "Shares"}
REMAINDERS = {"scale": "Scale them to 100%", "cash": "Call the rest cash"}
NUMBER, TEXT = st.column_config.NumberColumn, st.column_config.TextColumn
BLANK_ROWS, PROBLEM, REMOVED = 1, "portfolio.problem", "portfolio.removed"
ABOUT_BETA = (
    "Type over it to use your own, and clear it to go back. A forecast leans on the last year, so it is near or below "
    "0 for a holding that has lately gone its own way."
)
# A blank table has room for a pasted list.
ROWS_WHEN_EMPTY = 12


def show(workspace: Workspace, assessment: Assessment | None, loaded: PriceHistory | None) -> None:
    _settings(workspace, loaded)
    with st.container():
        if problem := st.session_state.pop(PROBLEM, ""):
            elements.refuse(problem)
    with st.container(key="editor-holdings"):
        _editor(workspace, assessment, st.session_state.get("portfolio.all_columns", False))
    mount("steady_tables", "steady-holdings")
    st.caption(
        "Type in a blank row to add one. CASH is cash, a negative amount is a short, and 0 is a candidate to buy."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle("Limits, locks and proxies", key="portfolio.all_columns", **KEPT)
        if assessment:
            elements.csv_button(assessment.table, "Holdings")
        with st.popover("Clear", type="tertiary", icon=":material/delete:"):
            empty = Portfolio(make_positions([]), Basis.VALUE)
            st.button("Remove every holding", on_click=workspace.open, args=(empty, []))
        if assessment and len(
            unloaded := assessment.rows.index[assessment.rows["from_directory"] & assessment.rows["held"]]
        ):
            questions.fetch_offer(workspace, assessment, list(unloaded), "directory")
    if len(workspace.portfolio.options):
        options.show(workspace, assessment)


def _settings(workspace: Workspace, loaded: PriceHistory | None) -> None:
    portfolio = workspace.portfolio

    def restate(basis: Basis) -> None:
        try:
            prices = last_prices(portfolio, loaded.histories if loaded else {})[0]["price"].to_dict()
            _replace(workspace, on_basis(portfolio, basis, prices))
        except BetaError as error:
            st.session_state[PROBLEM] = str(error)

    def convert(code: str) -> None:
        try:
            converted, rate_notes = in_currency(portfolio, code)
            workspace.notes = workspace.notes + rate_notes
            _replace(workspace, converted)
        except BetaError as error:
            st.session_state[PROBLEM] = str(error)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Amounts are", list(Basis), format_func=AMOUNTS.__getitem__, required=True, **bound("basis", restate)
        )
        about = "Forecast: next year's beta. Historical: from your prices as the sidebar sets, or else five-year."
        st.segmented_control("Betas", ESTIMATES, format_func=str.title, required=True, help=about, **bound("estimates"))
        if portfolio.basis is Basis.WEIGHT:
            st.number_input(
                "Portfolio value",
                min_value=1e-9,
                step=10_000.0,
                format="%.0f",
                required=True,
                width=160,
                **bound("total"),
            )
        codes = list(dict.fromkeys([portfolio.currency, "USD", "EUR", "GBP", *live_currencies(), ""]))
        st.selectbox(
            "Currency", codes, format_func=lambda code: code or "Not set", width=120, **bound("currency", convert)
        )
        if portfolio.weights_miss_whole and len(portfolio.positions):
            st.segmented_control(
                "The weights miss 100%",
                list(REMAINDERS),
                format_func=REMAINDERS.__getitem__,
                required=True,
                **bound("remainder"),
            )


def _replace(workspace: Workspace, portfolio: Portfolio) -> None:
    """The same holdings in other terms are still the example, if they were."""
    is_example = workspace.is_example
    workspace.change(**vars(portfolio))
    workspace.is_example = is_example


def shown_rows(positions: pd.DataFrame, assessment: Assessment | None) -> pd.DataFrame:
    """Each position with its results. Where no price, beta or likeness is typed, the cell shows the one in use."""
    symbols = positions["symbol"].str.strip()
    symbols = symbols.mask(symbols.str.upper() == CASH, CASH)
    figures = (
        assessment.rows
        if assessment
        else pd.DataFrame(columns=["weight", "price", "beta", "beta_yahoo", "source", "name"], dtype=float)
    )
    results = figures.reindex(symbols).set_axis(positions.index)
    share = (positions["amount"] / positions["amount"].groupby(symbols).transform("sum")).fillna(1)
    sources = results["source"].astype("str").str.partition(LIKE).reindex(columns=range(3))
    rows = positions.assign(
        price=positions["price"].fillna(results["price"]).mask(symbols == CASH),
        beta=positions["beta"].fillna(results["beta"].round(2) + 0.0),
        weight=100 * results["weight"] * share,
        beta_yahoo=results["beta_yahoo"].mask(symbols == CASH),
        name=positions["name"].mask(positions["name"] == "", results["name"].astype("str")).mask(symbols == CASH),
        source=sources[0],
        ticker=positions["ticker"].mask(positions["ticker"] == "", sources[2]),
        remove=":material/close:",
    )
    blank = rows.reindex(range(len(rows) + (BLANK_ROWS if len(rows) else ROWS_WHEN_EMPTY)))
    return blank.assign(locked=np.append(rows["locked"], [False] * (len(blank) - len(rows))).astype(bool))


def _editor(workspace: Workspace, assessment: Assessment | None, all_columns: bool) -> None:
    positions, basis = workspace.portfolio.positions, workspace.portfolio.basis
    key = f"portfolio.editor.{workspace.editor_version}.{all_columns}"

    def edit() -> None:
        edits = {
            int(at): {column: value for column, value in cells.items() if column in POSITION_TYPES}
            for at, cells in st.session_state[key]["edited_rows"].items()
        }
        changed = editing.with_cells(workspace.portfolio.positions, edits)
        # The editor would go on showing a cleared cell as blank, and an edit on a row that has moved.
        settled = len(changed) == len(workspace.portfolio.positions) and not any(
            None in cells.values() or "symbol" in cells for cells in edits.values()
        )
        workspace.change(positions=changed, in_editor=settled)

    def remove() -> None:
        workspace.change(
            positions=workspace.portfolio.positions.drop(st.session_state[REMOVED]["row"], errors="ignore").reset_index(
                drop=True
            )
        )

    columns: dict[str, Any] = {
        "symbol": TEXT("Symbol or name"),  # not pinned: typing into a pinned cell is lost
        "amount": NUMBER(AMOUNTS[basis], format="%,.2f" if basis is not Basis.SHARES else "localized"),
        "weight": NUMBER("Scaled %" if basis is Basis.WEIGHT else "Weight %", format="%.1f", disabled=True),
        "beta": NUMBER("Beta", format="%.2f", help=ABOUT_BETA),
        "beta_yahoo": NUMBER("Five-year beta", format="%.2f", disabled=True),
        "source": TEXT("Beta from", disabled=True),
        "price": NUMBER(
            "Price", format="%,.2f", help="In the portfolio's currency. Needed for trades in whole shares."
        ),
    }
    if basis is Basis.WEIGHT and not workspace.portfolio.weights_miss_whole:
        del columns["weight"]
    like = TEXT("Is like", width=250, help="Type any symbol or name, such as VT or short-term bonds, to take its beta")
    first = {"symbol": columns["symbol"]}
    if assessment and assessment.rows["name"].any():
        name = {"name": TEXT("Name", disabled=True, width=180)}
        first = name | first if any(map(is_code, assessment.rows.index)) else first | name
    if positions["account"].any() or all_columns:
        first["account"] = TEXT("Account")
    columns = first | columns
    if not assessment or assessment.rows["beta_yahoo"].drop(CASH, errors="ignore").isna().all():
        del columns["beta_yahoo"]
    has_likeness = ((positions["ticker"] != "") & (positions["ticker"] != positions["symbol"])).any()
    if assessment and (assessment.estimated or assessment.covered < 1 or has_likeness):
        columns.pop("beta_yahoo", None)
        last = {"ticker": like, "source": columns.pop("source"), "price": columns.pop("price")}
        columns |= last
    if all_columns:
        columns = {key: column for key, column in columns.items() if key not in ("beta_yahoo", "source", "name")}
        columns |= {
            "least_percent": NUMBER("Min %", help="The minimum weight that a route may leave"),
            "greatest_percent": NUMBER("Max %", help="The maximum weight that a route may leave"),
            "locked": st.column_config.CheckboxColumn("Lock", help="Never trade it"),
            "reference": st.column_config.SelectboxColumn(
                "Proxy",
                options=list(reference_betas()),
                help="Take the beta of a sector, an industry or a kind of asset",
            ),
            "ticker": like,
        }
    columns["remove"] = st.column_config.ButtonColumn(
        "", width=40, type="tertiary", help="Remove", key=REMOVED, on_click=remove
    )
    rows = shown_rows(positions, assessment)[list(columns)]
    st.data_editor(
        rows,
        key=key,
        on_change=edit,
        column_config=columns,
        hide_index=True,
        placeholder="",
        height="content" if len(rows) <= 16 else 560,
        alt="Holdings",
    )
