"""betacore portfolio: a portfolio's beta, and the trades that reach a target."""

import argparse

import numpy as np
import pandas as pd

from betacore.analysis.portfolio.assessment import Assessment
from betacore.analysis.portfolio.from_files import assess_portfolio
from betacore.analysis.portfolio.routes.trades import RECOMMENDED, ROUTES, Trades, open_routes, plan_trades
from betacore.cli.printing import add_format, csv_output
from betacore.domain.derivatives import OPTION_TYPES
from betacore.domain.notes import Note, listing
from betacore.domain.portfolio import ESTIMATES
from betacore.errors import BetaError, UnreachableTarget
from betacore.inputs.series.loading import load
from betacore.outputs.portfolio import readings
from betacore.outputs.readings import interval, number, percent
from betacore.outputs.text_files import json_document, note_lines, records

SUMMARY = "print a portfolio's beta, and the trades that reach a target"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("holdings", metavar="HOLDINGS", help="a broker's export, a list, or a saved portfolio")
    parser.add_argument("--prices", nargs="+", metavar="FILE", help="default: the built-in directory's betas")
    parser.add_argument(
        "--market", metavar="NAME", help="the index among those prices, or any index or symbol in the directory"
    )
    parser.add_argument("--currency", metavar="CODE", help="default: the file's main one")
    parser.add_argument("--estimates", choices=ESTIMATES, help="default: a saved portfolio's own, or the forecast")
    parser.add_argument("--target", type=float, metavar="BETA", help="default: a saved portfolio's own, or no trades")
    parser.add_argument("--route", choices=ROUTES, help="default: the recommended one")
    add_format(parser)


def run(options: argparse.Namespace) -> str:
    dataset = load(*options.prices) if options.prices else None
    settings = {key: getattr(options, key) for key in ("market", "currency", "estimates")}
    assessment = assess_portfolio(options.holdings, dataset, **settings)
    trades, notes = _trades(assessment, options)
    if options.format == "csv":
        return csv_output(trades.table if trades else assessment.table, notes)
    if options.format == "table":
        return _text(assessment, trades, notes)
    return json_document(
        notes,
        **{
            key: getattr(assessment, key) for key in ("beta", "beta_low", "beta_high", "volatility", "covered", "value")
        },
        currency=assessment.currency or None,
        holdings=records(assessment.table),
        route=trades and trades.route,
        trades=records(trades.table) if trades else [],
        beta_after=trades and trades.beta,
        cash_after=trades and trades.cash,
        new_money=trades and trades.new_money,
        market=assessment.market,
        estimated=assessment.estimated,
        taxable_gain=trades and trades.taxable_gain,
        falls=records(assessment.falls),
        options=records(assessment.options[[*OPTION_TYPES, "exposure"]]),
    )


def _trades(assessment: Assessment, options: argparse.Namespace) -> tuple[Trades | None, list[Note]]:
    target = options.target if options.target is not None or np.isnan(assessment.beta) else assessment.portfolio.target
    if target is None:
        if options.route:
            raise BetaError("A route needs a target beta.", flag="--target")
        return None, assessment.notes
    notes = []
    try:
        trades = plan_trades(assessment, target, route=options.route or RECOMMENDED)
    except UnreachableTarget as error:
        if options.route or not (others := open_routes(lambda route: plan_trades(assessment, target, route=route))):
            raise
        trades = plan_trades(assessment, float(np.clip(target, error.lowest, error.highest)), route=RECOMMENDED)
        text = f"The recommended trades get only to {number(trades.beta)}. To reach {number(target)}, choose a route"
        names = [f"{route} (would {drawback})" if drawback else route for route, drawback in others.items()]
        notes.append(Note(f"{text}: {listing(names)}.", alarm=True, flag="--route"))
    if trades.route == RECOMMENDED and trades.reason:
        notes.append(Note(f"Recommended. {trades.reason}", flag="--route"))
    return trades, [*assessment.notes, *notes, *trades.notes]


def _text(assessment: Assessment, trades: Trades | None, notes: list[Note]) -> str:
    table, parts = assessment.table, []
    if np.isfinite(assessment.beta):
        ends = f"{readings.range_name(assessment)} is {interval(assessment.beta_low, assessment.beta_high)}"
        parts.append(
            f"{readings.beta_sentence(assessment)} Its {ends}, and its volatility {percent(assessment.volatility, 1)}."
        )
        parts.append(" ".join(filter(None, [readings.meaning(assessment), readings.worst_fall(assessment)])))
    shown = {
        "Weight": table["weight"].map(lambda weight: percent(weight, 1)),
        "Value": table["value"].map(lambda value: number(value, 0)),
        "Beta": table["beta"].map(number),
        "From": table["source"],
    }
    parts.append(pd.DataFrame(shown).rename(assessment.called).rename_axis(None).to_string())
    if trades:
        orders = trades.table.set_index("symbol").rename(assessment.called).rename_axis(None)
        shown = {"Account": orders["account"]} if orders["account"].any() else {}
        shown |= {
            "Action": orders["action"],
            "Shares": orders["units"].map(readings.units, "ignore"),
            "Amount": orders["amount"].map(number),
        }
        parts += [
            readings.trade_sentence(trades, assessment),
            pd.DataFrame(shown).to_string(na_rep="") if len(orders) else "",
        ]
        parts.append(readings.afterwards(trades, assessment))
    return "\n\n".join(filter(None, [*parts, "\n".join(note_lines(notes))]))
