"""A portfolio and its trades on one printable page."""

from html import escape

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.routes.trades import ROUTES, Trades
from betacore.domain.notes import shorten
from betacore.outputs.html_page import alarms, card_grid, document, remarks, section
from betacore.outputs.portfolio import readings
from betacore.outputs.readings import number, percent

MOST_HOLDINGS = 12


def portfolio_report(assessment: Assessment, trades: Trades | None, why: str, source: str) -> str:
    """`why` says why there are no trades, where there are none."""
    notes = [*assessment.notes, *(trades.notes if trades else ())]
    answer = f"{readings.beta_sentence(assessment)} {readings.trade_sentence(trades, assessment) if trades else why}"
    opening = f"<p><b>{escape(answer)}</b> {escape(readings.meaning(assessment))}</p>"
    parts = [opening, alarms(notes), card_grid(readings.today_cards(assessment))]
    if trades and len(trades.table):
        words = escape(f"{trades.reason} {readings.afterwards(trades, assessment)}")
        parts.append(
            section(
                f"Trades: {ROUTES[trades.route].label.lower()}",
                f'{_orders(assessment, trades)}<p class="quiet">{words}</p>',
            )
        )
    falls = (
        readings.falls_table(assessment, trades).map(lambda move: percent(move, 0)).rename_axis("Fall").reset_index()
    )
    parts += [
        section(
            "Past falls", f'{_table(dict(falls))}<p class="quiet">{escape(readings.falls_caption(assessment))}</p>'
        ),
        section("Holdings", f'{_holdings(assessment)}<p class="quiet">{escape(readings.basis(assessment))}</p>'),
        section("Options", _options(assessment)) if len(assessment.options) else "",
        remarks(notes),
    ]
    return document("Portfolio beta", parts, source)


def _table(columns: dict[str, pd.Series]) -> str:
    return pd.DataFrame(columns).to_html(index=False, border=0, na_rep="", classes="figures")


def _orders(assessment: Assessment, trades: Trades) -> str:
    """A table for each account, to take to its broker."""
    parts = []
    for account, orders in trades.table.groupby("account", sort=False):
        tax = "sheltered" if assessment.portfolio.is_sheltered(account) else "taxable"
        parts += [f"<p><b>{escape(account)}</b> ({tax})</p>" if account else "", _order_rows(assessment, orders)]
    return "".join(parts)


def _order_rows(assessment: Assessment, orders: pd.DataFrame) -> str:
    return _table(
        {
            "Order": orders["action"] + " " + orders["symbol"].map(assessment.called),
            "Name": orders["name"].map(lambda name: shorten(name, 30)),
            "Shares": orders["units"].map(readings.units, "ignore"),
            "Price": orders["price"].map(number, "ignore"),
            "Amount": orders["amount"].map(number),
            "Weight after": orders["weight_after"].map(lambda weight: percent(weight, 1)),
        }
    )


def _holdings(assessment: Assessment) -> str:
    """The largest, and the rest in one row, so that it fits the page."""
    table = assessment.rows.assign(part=assessment.exposures * assessment.counted_betas)
    table = table.sort_values("weight", key=np.abs, ascending=False)
    if len(rest := table.iloc[MOST_HOLDINGS:]) > 1:
        total = rest[["weight", "value", "part"]].sum().to_frame(f"{len(rest)} others").T
        table = pd.concat([table.iloc[:MOST_HOLDINGS], total])
    return _table(
        {
            "Holding": table.index.to_series().map(assessment.called),
            "Value": table["value"].map(lambda value: number(value, 0)),
            "Weight": table["weight"].map(lambda weight: percent(weight, 1)),
            "Beta": table["beta"].map(number, "ignore"),
            "Adds": table["part"].map(number),
            "Beta from": table["source"],
        }
    )


def _options(assessment: Assessment) -> str:
    options = assessment.options
    figures = {"Value": options["value"], "Exposure": options["exposure"]}
    rounded = {label: money.map(lambda amount: number(amount, 0)) for label, money in figures.items()}
    return _table({"Contract": options["option"], "Delta": options["delta"].map(number)} | rounded)
