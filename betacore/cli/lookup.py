"""betacore lookup: the built-in directory's betas."""

import argparse

import pandas as pd

from betacore.cli.printing import add_format, csv_output
from betacore.domain.notes import Note
from betacore.errors import BetaError
from betacore.outputs.readings import interval, number, percent
from betacore.outputs.text_files import json_document, note_lines, records
from betacore.reference.directory import directory
from betacore.reference.securities.search import rows_of, stranger

SUMMARY = "print the betas of symbols worldwide, from the built-in directory"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("symbols", nargs="+", metavar="SYMBOL", help="such as NVDA, BRK.B or SAP.DE")
    add_format(parser)


def run(options: argparse.Namespace) -> str:
    known = directory()
    table = rows_of(options.symbols)
    strangers = [Note(stranger(symbol), alarm=True) for symbol in table.index[table["forecast"].isna()]]
    if len(strangers) == len(table):
        raise BetaError(" ".join(strangers))
    cautions = [Note(caution, alarm=True) for caution in table["caution"].dropna() if caution]
    listed = table["listed_as"].dropna()
    notes = [Note(f"From {known.basis(listed)}."), *known.age_warnings(listed), *strangers, *cautions]
    if options.format == "json":
        return json_document(notes, assets=records(table))
    if options.format == "csv":
        return csv_output(table, notes)
    return "\n".join([_text(table.dropna(subset="forecast")), "", *note_lines(notes)])


def _text(table: pd.DataFrame) -> str:
    rows = [
        {
            "Forecast": number(row.forecast),
            "80% range": interval(row.forecast_low, row.forecast_high),
            "Five-year": number(row.beta_yahoo),
            "One-year": number(row.beta_daily),
            "Volatility": percent(row.volatility, 1),
            "Against": row.market,
            "Prices to": f"{row.as_of:%Y-%m-%d}",
            "Name": row.name,
        }
        for row in table.itertuples()
    ]
    return pd.DataFrame(rows, list(table["listed_as"])).to_string()
